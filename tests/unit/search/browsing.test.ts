import { describe, expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { foldersOf } from "../../../src/catalog/display/folders.ts";
import { titleText } from "../../../src/catalog/display/title.ts";
import { statusOf } from "../../../src/components/gallery/results/tally.ts";
import { Catalogue } from "../../../src/search/engine/catalogue.ts";
import { itemAt } from "../../../src/search/engine/item-view.ts";
import type { FolderCounts } from "../../../src/search/results.ts";
import { parseState } from "../../../src/search/state.ts";
import { toColumns } from "../../support/columns.ts";

type Cells = Record<string, string>;

function galleryOf(cells: Cells[], config: object = {}) {
  const columns = [...new Set(cells.flatMap(Object.keys))];
  const rows = cells.map((row) => columns.map((name) => row[name] ?? ""));
  const catalogue = new Catalogue(
    toColumns({ columns, rows }),
    parseConfig(JSON.stringify(config), "c").config,
  );
  const search = (link = "") => catalogue.search(parseState(link));
  return {
    catalogue,
    search,
    found: (link: string) => search(link).cards.map(({ index }) => index),
    filters: () =>
      Object.fromEntries(
        search().facets.map((facet) => [
          facet.label,
          facet.kind === "range" ? "range" : facet.values.map(({ value, count }) => `${value} ${count}`),
        ]),
      ),
  };
}

const ofPaths = (...paths: string[]) => galleryOf(paths.map((path) => ({ path })));
/** Twelve rows, which take each column's values in turn. */
const cycling = (columns: Record<string, string[]>): Cells[] =>
  Array.from({ length: 12 }, (_, row) => ({
    path: `${row}.zarr`,
    ...Object.fromEntries(
      Object.entries(columns).map(([name, values]) => [name, values[row % values.length]]),
    ),
  }));
const built = (rows: Cells[]): Cells[] =>
  rows.map((row, at) => ({
    path: `${at}.zarr`,
    id: `id${at}`,
    kind: "image",
    thumbnail_url: "",
    page_url: "",
    plate_id: "",
    axes_order: "yx",
    dimensions_voxels: "8 ✕ 8",
    ...row,
  }));
const PLATE: Cells[] = [
  { path: "screens/p.zarr", kind: "plate", id: "p" },
  { path: "screens/p.zarr", kind: "field", plate_id: "p" },
  { path: "screens/p.zarr", kind: "field", plate_id: "p" },
];

function outline(node: FolderCounts | undefined, indent = ""): string[] {
  return (node?.children ?? []).flatMap((child) => [
    `${indent}${child.name} ${child.count}${child.isChosen ? " *" : ""}`,
    ...outline(child, `${indent}  `),
  ]);
}

describe("folders", () => {
  test.each([
    ["x.zarr", []],
    ["./a/b/x.ome.zarr/", ["a", "a/b"]],
    ["C:\\lab\\x.zarr", ["C:", "C:/lab"]],
    ["/data/plate.zarr/A/1/0", ["data"]],
    ["s3://bucket/a/x", ["bucket", "bucket/a"]],
    ["https://me:pw@host/a%20b/x.zarr?key=1/2", ["host", "host/a b"]],
  ])("of %s", (path, folders) => {
    expect(foldersOf(path).map(({ folder }) => folder)).toEqual(folders);
  });

  test("hold their images at any depth, and not those of a folder that starts alike", () => {
    const { found, search } = ofPaths("a/b/1.zarr", "a/b/c/2.zarr", "a\\b\\3.zarr", "a/bc/4.zarr", "5.zarr");
    expect(found("in.folder=a/b")).toEqual([0, 1, 2]);
    expect(found("in.folder=/a/b/c/&in.folder=a%5Cbc")).toEqual([1, 3]);
    expect(outline(search().folders)).toEqual(["a 4"]);
    expect(outline(search("in.folder=a/b&search=-1").folders)).toEqual([
      "a 3",
      "  b 2 *",
      "    c 1",
      "  bc 1",
    ]);
    expect(search("in.folder=gone").undo).toMatchObject([{ label: "Folder: gone", matches: 5 }]);
  });

  test("start where the paths part, and are absent where they never do", () => {
    const { search } = ofPaths("https://host/lab/day10/raw/1.zarr", "https://host/lab/day2/2.zarr");
    expect(outline(search().folders)).toEqual(["day2 1", "day10/raw 1"]);
    expect(search("in.folder=host/lab/day2").filters).toMatchObject([{ label: "Folder", text: "day2" }]);
    expect(ofPaths("a/b/1.zarr", "a/b/2.zarr/0").search().folders).toBeUndefined();
  });

  test("leave a plate folded", () => {
    const { found, search } = galleryOf(built([...PLATE, { path: "slides/s.zarr" }]));
    expect(found("in.folder=screens")).toEqual([0]);
    expect(outline(search("in.folder=slides").folders)).toEqual(["screens 1", "slides 1 *"]);
    expect(found("in.folder=screens&kind=field")).toEqual([1, 2]);
  });

  test("by the thousand are listed in part, with the chosen one, and can be found", async () => {
    const { catalogue, search } = ofPaths(...Array.from({ length: 10_000 }, (_, at) => `run${at}/x.zarr`));
    const { folders } = search("in.folder=run9000");
    expect([outline(folders).at(-1), folders?.unlisted]).toEqual(["run9000 1 *", 9_899]);
    const { values } = await catalogue.facetValues(parseState(""), "in.folder", "RUN7777");
    expect(values).toEqual([{ value: "run7777", count: 1 }]);
  });
});

describe("the chosen filters", () => {
  test("leave out what divides nothing", () => {
    const rows = cycling({
      day: ["2024-01-19T10:00", "2024-01-19T11:00", ""],
      archive: ["NCBITaxon", ""],
      stains: ["DAPI,GFP", "GFP,DAPI"],
      "Term Source 1 REF": ["NCBITaxon", "EFO"],
    });
    expect(galleryOf(rows).filters()).toEqual({});
  });

  test("split lists at semicolons, and sizes at nothing", () => {
    const { catalogue, filters, found } = galleryOf(
      cycling({
        stains: ["DAPI; GFP", "DAPI,RFP"],
        authors: ["Li, J.; Roy, A.", "Roy, A."],
        chunks: ["(1, 1, 256, 256)", "(1, 1, 64, 64)"],
      }),
    );
    expect(filters()).toEqual({
      Stains: ["DAPI 12", "GFP 6", "RFP 6"],
      Authors: ["Roy, A. 12", "Li, J. 6"],
      Chunks: ["(1, 1, 64, 64) 6", "(1, 1, 256, 256) 6"],
    });
    expect(found("stains=DAPI; GFP")).toHaveLength(6);
    const authors = itemAt(catalogue, 0)?.facts.find(({ column }) => column === "authors");
    expect(authors?.filterValues).toEqual(["Li, J.", "Roy, A."]);
  });

  test("give way to configured ones, which stay as they are", () => {
    const rows = cycling({ stains: ["a;b,c"], day: ["20240119"] });
    const { filters, search, found } = galleryOf(rows, {
      filters: [{ column: "day" }, { column: "stains", dataType: "csv" }],
    });
    expect(filters()).toEqual({ Day: ["20240119 12"], Stains: ["a;b 12", "c 12"] });
    expect(search().cards[0].context).toBe("19 Jan 2024 · a;b,c");
    expect(found('search="19 Jan 2024"')).toHaveLength(12);
  });

  test("have dates as a range, however few", () => {
    expect(galleryOf(cycling({ day: ["20240119", "20240301"] })).filters()).toEqual({ Day: "range" });
  });

  const images = built([
    { axes_order: "tczyx", dimensions_voxels: "1 ✕ 2 ✕ 1 ✕ 8 ✕ 8", channel_names: "0,Channel 1" },
    { axes_order: "zyx", dimensions_voxels: "5 ✕ 8 ✕ 8", channel_names: "DAPI", labels: "nuclei" },
    { axes_order: "tzyx", dimensions_voxels: "3 ✕ 5 ✕ 8 ✕ 8", channel_names: "488" },
    ...PLATE,
  ]);

  test("say what an image is, and name only the channels that have names", () => {
    const { filters, found } = galleryOf(images);
    expect(filters()).toEqual({
      "Image type": ["Plane 3", "Stack 2", "Has labels 1", "Plate 1", "Time-lapse 1"],
      Channels: ["488 1", "DAPI 1"],
    });
    expect(found("image.type=Stack")).toEqual([1, 2]);
    expect(found("search=image_type:time")).toEqual([2]);
    expect(found("axes_order=tczyx")).toEqual([0]);
    expect(found("channel_names=Channel 1")).toEqual([0]);
  });

  test("lend no word to a correction, which would then find nothing", async () => {
    const { state } = await galleryOf(images).catalogue.spell(parseState("search=stacks"));
    expect(state.search).toBe("stacks");
  });

  test("are none for a plate whose fields are alike", () => {
    expect(galleryOf(built(PLATE)).filters()).toEqual({});
  });

  test("take no name from a column", () => {
    const rows = images.map((row, at) => ({ ...row, "image.type": `t${at}`, "in.folder": `f${at}` }));
    const { found } = galleryOf(rows);
    expect([found("image.type=t1"), found("in.folder=f2")]).toEqual([[1], [2]]);
  });
});

test("voxel sizes are filtered and sorted as lengths, and those with no unit come after", () => {
  const sizes = ["10.00 μm", "", "1.00", "500.00 nm", "0.002 mm", "0.25", "4.00 nm"];
  const { found, filters, search } = galleryOf(
    built(sizes.map((size) => ({ voxel_sizes: size && `${size} ✕ ${size}` }))),
  );
  expect(found("sort.asc=voxel_sizes")).toEqual([6, 3, 4, 0, 5, 2, 1]);
  expect(found("sort.desc=voxel_sizes")).toEqual([0, 4, 3, 6, 2, 5, 1]);
  expect(filters()).toEqual({ "Pixel size in µm": "range" });
  expect(found("range.image.pixel_size=0.5..2")).toEqual([3, 4]);
  const [facet] = search().facets;
  for (const { min, max, count } of facet.kind === "range" ? facet.bins : [])
    expect(found(`range.image.pixel_size=${min}..${max}`)).toHaveLength(count);
});

test("a title drops a store's ending, and takes a manifest's File Name", () => {
  const { search } = galleryOf([
    { "File Path": "a/b.ome.zarr/", "File Name": "" },
    { "File Path": "https://host/lab/c.ozx", "File Name": "" },
    { "File Path": "d.zarr", "File Name": "<b>Liver</b> <3.ome.zarr.zip" },
  ]);
  expect(search().cards.map(({ title }) => titleText(title))).toEqual([
    "a/b",
    "https://host/lab/c",
    "Liver <3",
  ]);
});

test("the status counts cards, and says plates as plates", () => {
  const status = (rows: Cells[], link = "") => statusOf(galleryOf(built(rows)).search(link));
  expect(status([{}, {}])).toEqual(["2", " images"]);
  expect(status([{}, {}], "search=1.zarr")).toEqual(["1", " of 2 images"]);
  expect(status(PLATE)).toEqual(["1", " plate"]);
  expect(status(PLATE, "kind=field")).toEqual(["2", " images"]);
  expect(status([{}, {}, ...PLATE])).toEqual(["3", " results", "2 images and 1 plate"]);
});
