import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { columnSourcesOf } from "../../../src/catalog/table/columns.ts";
import { csvPieces } from "../../../src/catalog/table/csv.ts";
import { build } from "../../../src/index.ts";
import { below } from "../../../src/pipeline/input/store-table.ts";
import { parseRows, siteRows } from "../../support/cli.ts";
import { put, scratch } from "../../support/stores.ts";

function lab(config: object) {
  const root = scratch();
  const site = join(root, "site");
  put(join(root, "config.json"), config);
  function run(lines: string[], options = {}) {
    put(join(root, "t.csv"), lines.join("\n"));
    return build({
      sources: [join(root, "t.csv")],
      output: site,
      config: join(root, "config.json"),
      ...options,
    });
  }
  return { site, run };
}

test.each([false, true])(
  "past the cap, only pages that were published stay (records lost: %s)",
  async (isLost) => {
    const { site, run } = lab({ maxImagePages: 2 });
    const lines = (...names: string[]) => [
      "path,thumbnail_url",
      ...names.map((name) => `${name}.zarr,https://x.invalid/t.jpg`),
    ];
    await run(lines("a", "b"));
    if (isLost) rmSync(join(site, ".zarrium"), { recursive: true });
    const { notes } = await run(lines("c", "a", "b"));
    const [c, a, b] = siteRows(site);
    expect([a, b].map((row) => row.page_url)).toEqual([`images/${a.id}.html`, `images/${b.id}.html`]);
    expect(c.page_url).toBe(`index.html?image=${c.id}`);
    expect([a, b, c].map(({ id }) => existsSync(join(site, `images/${id}.html`)))).toEqual([
      true,
      true,
      false,
    ]);
    expect(readdirSync(join(site, "details")).filter((name) => name.endsWith(".json"))).toHaveLength(16);
    expect(notes.join()).toContain("maxImagePages");
  },
);

test("BioFile Finder's table has absolute links, no blank path and no private column", async () => {
  const { site, run } = lab({ data: { omitColumns: ["donor"] } });
  const lines = [
    "path,group_path,thumbnail_url,file name,gene,donor",
    "a b.zarr,/0,t/a.jpg,x,PLK1,Kim",
    ",,t/b.jpg,y,PLK2,Kim",
  ];
  await run(lines, { siteUrl: "https://lab.invalid/g" });
  const [first, second] = parseRows(readFileSync(join(site, "bff.csv"), "utf8"));
  expect(first).toEqual({
    "File Path": "https://lab.invalid/g/data/a%20b.zarr/0",
    "File Name": "a b.zarr",
    Thumbnail: "https://lab.invalid/g/t/a.jpg",
    group_path: "/0",
    gene: "PLK1",
    kind: "image",
  });
  expect(second["File Path"]).toBe(`https://lab.invalid/g/${siteRows(site)[1].page_url}`);
});

test("BioFile Finder's table has no column name that it would refuse", async () => {
  const { site, run } = lab({});
  const names =
    'filename,file_path,thumb-nail,file_size,File Size,hidden_bff_uid,Data Source,"5"" dish",a_b,ab';
  await run([`path,thumbnail_url,${names}`, "a.zarr,t/a.jpg,1,2,3,4,5,6,7,8,9,10"]);
  const [row] = parseRows(readFileSync(join(site, "bff.csv"), "utf8"));
  expect(Object.keys(row).filter((name) => !["kind", "group_path"].includes(name))).toEqual([
    "File Path",
    "File Name",
    "Thumbnail",
    "file_size",
    "5” dish",
    "a_b",
    "ab",
  ]);
});

test("a CSV in pieces is the one that PapaParse writes", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a ,"\n\r\té\ufeff'), maxLength: 5 });
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell), { minLength: 1 }), ([columns, ...rows]) => {
      const pieces = csvPieces(columnSourcesOf({ columns, rows }), rows.keys());
      expect([...pieces].join("")).toBe(`${Papa.unparse([columns, ...rows], { newline: "\n" })}\n`);
    }),
    { seed: 1 },
  );
});

test("a base URL with a token is refused, from the config too, and one that is only read keeps it", async () => {
  const { run } = lab({ data: { baseUrl: "https://x.invalid/d?token=s3cret" } });
  await expect(run(["path", "a.zarr"])).rejects.toThrow(
    "https://x.invalid/d was given with a password or a ?query.",
  );
  expect(below("https://x.invalid/d?token=t", "a b.zarr")).toBe("https://x.invalid/d/a%20b.zarr?token=t");
});
