import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { build } from "../../../src/index.ts";
import { filesOf, siteRows, zarrium } from "../../support/cli.ts";
import { searchIn } from "../../support/published.ts";
import { put, scratch, writeGroup, writeImage, writePlate } from "../../support/stores.ts";

function lab() {
  const root = scratch();
  const site = join(root, "site");
  const run = (source: string, config?: object, options = {}) => {
    if (config) put(join(root, "config.json"), config);
    return build({
      sources: [join(root, source)],
      output: site,
      workers: 1,
      config: config && join(root, "config.json"),
      ...options,
    });
  };
  const leaks = (secret: string) => searchIn(site)(secret);
  return { root, site, run, leaks };
}

test("rows with a thumbnail are published in their order, without touching the store", async () => {
  const { root, site, run } = lab();
  put(join(root, "pics/b.jpg"), "GIF89a, the picture");
  put(join(root, "pics/secret.txt"), "no picture");
  // Nothing listens on port 1, so reading that store would fail.
  const rows = [
    "http://127.0.0.1:1/z.zarr?token=s3cret,http://127.0.0.1:1/z.jpg,7",
    "b.zarr,pics\\b.jpg,007",
    "a.zarr,pics/gone.jpg,1E5",
    "c.zarr,pics/secret.txt,x",
  ];
  put(join(root, "list.csv"), ["File Path,Thumbnail,id", ...rows].join("\n"));
  const { failures, warnings } = await run("list.csv", { display: { titleTemplate: "No. {id}" } });
  const [remote, copied, ...missing] = siteRows(site);
  expect(failures).toEqual([]);
  expect(remote).toMatchObject({
    path: "http://127.0.0.1:1/z.zarr",
    name: "z.zarr",
    thumbnail_url: "http://127.0.0.1:1/z.jpg",
  });
  expect(readFileSync(join(site, copied.thumbnail_url), "utf8")).toBe("GIF89a, the picture");
  expect(readFileSync(join(site, copied.page_url), "utf8")).toContain("No. 007");
  expect(missing.map((row) => [row.thumbnail_url, row["id (sheet)"]])).toEqual([
    ["pics/gone.jpg", "1E5"],
    ["pics/secret.txt", "x"],
  ]);
  expect(warnings.filter(({ message }) => message.includes("2 of its thumbnails"))).toHaveLength(1);
  expect(warnings.filter(({ message }) => message.includes("b.zarr, are not beside it"))).toHaveLength(1);
});

test("rows with no thumbnail are rendered, and no row vanishes", async () => {
  const { root, site, run } = lab();
  writeImage(join(root, "a.zarr"));
  writePlate(join(root, "p.zarr"), ["A/1", "A/2"]);
  put(
    join(root, "list.csv"),
    "path,group_path,note\na.zarr/,,one\np.zarr,,two\ngone.zarr,,three\n,,four\na.zarr,,five\np.zarr,/Z/9,six\n",
  );
  const { failures, data } = await run("list.csv");
  const rows = siteRows(site);
  expect(rows.map((row) => [row.note, row.kind, row.picture, !!row.thumbnail_url].join())).toEqual([
    "one,image,,true",
    "two,plate,,true",
    "two,field,,true",
    "two,field,,true",
    "three,image,failed,false",
    "four,image,,false",
    "five,image,,true",
    "six,image,failed,false",
  ]);
  expect(new Set(rows.map(({ id }) => id)).size).toBe(rows.length);
  expect(failures.map(({ path }) => path)).toEqual(["gone.zarr", "p.zarr"]);
  expect(data).toEqual([{ prefix: "", path: root }]);
});

test("absolute paths are published relative to their common folder", async () => {
  const { root, site, run, leaks } = lab();
  const stores = ["nas/x/a.zarr", "nas/y/b.zarr"].map((path) => writeImage(join(root, path)));
  put(join(root, "tables/list.csv"), ["path", ...stores].join("\n"));
  expect(await run("tables/list.csv")).toMatchObject({
    rendered: 2,
    data: [{ prefix: "", path: join(root, "nas") }],
  });
  expect(siteRows(site).map(({ path }) => path)).toEqual(["x/a.zarr", "y/b.zarr"]);
  expect(leaks(root)).toEqual([]);
});

test("a table whose paths lead nowhere, or that lacks the configured column, builds nothing", async () => {
  const { root, run } = lab();
  put(join(root, "list.csv"), "Sample,File Path x\nmouse 1,a\n");
  await expect(run("list.csv")).rejects.toThrow("names no image that can be read");
  await expect(run("list.csv", { data: { pathColumn: "Sampel" } })).rejects.toMatchObject({
    hint: 'Did you mean "Sample"?',
  });
});

test("an RO-Crate and a pattern give columns", async () => {
  const { root, site, run } = lab();
  const store = writeImage(join(root, "data/fly/20240119_SS00090.zarr"));
  put(join(store, "ro-crate-metadata.json"), {
    "@graph": [
      {
        "@id": "./",
        name: "Fly brain",
        description: "A brain",
        license: { "@id": "https://creativecommons.org/licenses/by/4.0/" },
      },
      { "@id": "#1", "@type": "biosample", organism_classification: { "@id": "NCBI:txid7227" } },
      { "@id": "#2", "@type": ["image_acquisition"], fbbi_id: { "@id": "obo:FBbi_00000251" } },
    ],
  });
  await run("data", undefined, { pattern: "{folder}/{date}_{line}.zarr" });
  expect(siteRows(site)[0]).toMatchObject({
    dataset_name: "Fly brain",
    description: "A brain",
    license: "https://creativecommons.org/licenses/by/4.0/",
    organism: "NCBI:txid7227",
    modality: "obo:FBbi_00000251",
    folder: "fly",
    date: "20240119",
    line: "SS00090",
  });
});

function writeSlide(folder: string) {
  const names = ["Jane Roe biopsy", "label image", "Macro Image"];
  writeGroup(folder, { "bioformats2raw.layout": 3 });
  const images = names.map(
    (name) => `<Image Name="${name}"><AcquisitionDate>2024-01-19T10:00:00</AcquisitionDate></Image>`,
  );
  put(join(folder, "OME/METADATA.ome.xml"), `<OME>${images.join("")}</OME>`);
  for (const series of names.keys()) writeImage(join(folder, String(series)));
}

test("an omitted column is in no file, even one published before, and a hidden one is", async () => {
  const { root, site, run, leaks } = lab();
  writeSlide(join(root, "data/s.zarr"));
  put(join(root, "sheet.csv"), "path,Patient,Ward\ns.zarr,P-4711,Ward-9\n");
  const metadata = [join(root, "sheet.csv")];
  await run("data", undefined, { metadata });
  expect(siteRows(site)[0]).toMatchObject({
    image_name: "Jane Roe biopsy",
    acquisition_date: "2024-01-19T10:00:00",
    Patient: "P-4711",
  });

  const config = {
    data: { omitColumns: ["patient", "image_name", "acquisition_date"] },
    display: { hideColumns: ["Ward"] },
    filters: [{ column: "Patient" }],
  };
  const { columns } = await run("data", config, { metadata });
  expect(["P-4711", "Patient", "Jane Roe", "2024-01-19"].flatMap(leaks)).toEqual([]);
  expect(columns).toContain("Ward");
  await expect(run("data", { data: { omitColumns: ["Pateint"] } }, { metadata })).rejects.toThrow(
    /Did you mean "Patient"/,
  );
  await expect(run("data", { data: { omitColumns: ["path"] } })).rejects.toThrow("needs");
});

test("the summary lists the columns and points out slide labels, and its own advice removes them", async () => {
  const { root, site } = lab();
  writeSlide(join(root, "data/s.zarr"));
  const { stderr } = await zarrium(["build", "data"], { cwd: root });
  expect(stderr).toMatch(/Published columns: path, name,.* acquisition_date/);
  expect(stderr).toMatch(/patient's name: s\.zarr\/1 .*s\.zarr\/2/);
  const pictures = siteRows(site)
    .slice(1)
    .map((row) => row.thumbnail_url);
  const advice = [...stderr.matchAll(/(--exclude) '(.+?)'/g)].flatMap((match) => match.slice(1));
  await zarrium(["build", "data", ...advice], { cwd: root });
  expect(siteRows(site).map((row) => row.group_path)).toEqual(["/0"]);
  expect(pictures.filter((path) => path in filesOf(site))).toEqual([]);
});

test("a store copied without its hidden files is named", async () => {
  const { root, run } = lab();
  writeImage(join(root, "data/a.zarr"));
  put(join(root, "data/b.zarr/0/0/0/0"), "chunk");
  expect((await run("data")).warnings).toMatchObject([
    { path: "b.zarr", message: expect.stringContaining("no metadata") },
  ]);
});

test.each([
  ["list.txt", "in/a.zarr\nin/b.zarr\n"],
  ["list.csv", "file_name,FilePath\na.zarr,in/a.zarr\nb.zarr,in/b.zarr\n"],
  ["list.csv", "Image,file_path\nin/a.zarr,raw/a.czi\nin/b.zarr,raw/b.czi\n"],
  ["list.json", '[{"n": 1, "Zarr URL": "in/a.zarr"}, {"n": 2, "Zarr URL": "in/b.zarr"}]'],
  ["list.csv.gz", gzipSync("path\nin/a.zarr\nin/b.zarr\n")],
])("the stores are found in %s (%#)", async (name, content) => {
  const { root, site, run } = lab();
  for (const store of ["a", "b"]) writeImage(join(root, `in/${store}.zarr`));
  writeFileSync(join(root, name), content);
  expect((await run(name)).failures).toEqual([]);
  expect(siteRows(site).map(({ path }) => path)).toEqual(["in/a.zarr", "in/b.zarr"]);
});

test("keepColumns chooses among the user's columns, and the rest are nowhere", async () => {
  const { root, site, run, leaks } = lab();
  writeImage(join(root, "a.zarr"));
  put(join(root, "list.csv"), "path,name,description,Drug,Drug (donor)\na.zarr,s3cret,s3cret,taxol,s3cret\n");
  put(join(root, "more.csv"), "Image,Count_Cells,s3cret,id\na,7,s3cret,x1\n");
  const config = {
    data: { keepColumns: ["drug", "Count_*", "id", "Dose"] },
    filters: [{ column: "s3cret" }],
  };
  const { warnings } = await run("list.csv", config, {
    metadata: [join(root, "more.csv")],
    pattern: "{n}.zarr",
  });
  const [row] = siteRows(site);
  expect(row).toMatchObject({ name: "a.zarr", Drug: "taxol", Count_Cells: "7", "id (sheet)": "x1", n: "a" });
  expect(row.dtype).toBeTruthy();
  expect(row.Image).toBeUndefined();
  expect(leaks("s3cret")).toEqual([]);
  expect(warnings.map(({ message }) => message).join()).toContain('names "Dose", which matches no column');
  await expect(run("list.csv", { data: { keepColumn: ["Drug"] } })).rejects.toThrow(
    'Did you mean "keepColumns"',
  );
});

test("the OME-XML's microscope and objective are columns, which yield their names and can be omitted", async () => {
  const { root, site, run, leaks } = lab();
  const store = join(root, "data/s.zarr");
  writeGroup(store, { "bioformats2raw.layout": 3 });
  const instrument = `<Instrument ID="I"><Microscope Manufacturer="Zeiss" Model="LSM 880"/>
    <Objective ID="O1" NominalMagnification="63.0" LensNA="1.399999" Immersion="Oil"/>
    <Objective ID="O2" Manufacturer="Nikon" Model="Nikon Plan Apo"/></Instrument>`;
  const images = ['<ObjectiveSettings ID="O1"/>', '<ObjectiveSettings ID="O2"/>', ""];
  const xml = images.map((settings) => `<Image>${settings}</Image>`).join("");
  put(join(store, "OME/METADATA.ome.xml"), `<OME>${instrument}${xml}</OME>`);
  for (const series of images.keys()) writeImage(join(store, String(series)));
  put(join(root, "sheet.csv"), "path,objective\ns.zarr,to count cells\n");
  await run("data", undefined, { metadata: [join(root, "sheet.csv")] });
  expect(siteRows(site)).toMatchObject(
    ["63×/1.4 oil", "Nikon Plan Apo", ""].map((lens) => ({
      microscope: "Zeiss LSM 880",
      objective: "to count cells",
      "objective (OME-XML)": lens,
    })),
  );
  await run("data", { data: { omitColumns: ["microscope", "objective"] } });
  expect(["Zeiss", "Nikon"].flatMap(leaks)).toEqual([]);
});
