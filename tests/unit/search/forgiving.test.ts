import { expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { readTable } from "../../../src/catalog/table/read-table.ts";
import { Catalogue } from "../../../src/search/engine/catalogue.ts";
import { parseState } from "../../../src/search/state.ts";
import { toColumns } from "../../support/columns.ts";

function catalogueOf(columns, config = {}) {
  const cells = Object.values(columns);
  const rows = cells[0].map((_, row) => cells.map((own) => own[row] ?? "").join("\t"));
  const { table } = readTable(Buffer.from([Object.keys(columns).join("\t"), ...rows].join("\n")), "t.tsv");
  return new Catalogue(toColumns(table), parseConfig(JSON.stringify(config), "config.json").config);
}

async function ask(catalogue, search, link = "") {
  const { state, spelling } = await catalogue.spell({ ...parseState(link), search });
  const { cards, notes } = catalogue.search(state);
  return { rows: cards.map(({ index }) => index), spelling, notes };
}

const NAMES = [
  "10 µM",
  "TGF-β1",
  "TGFbeta",
  "Ki-67",
  "KI67",
  "5′UTR",
  "E12–E14",
  "NF-κB",
  "wild-type",
  "TGF-α",
  "+/-",
  "-/-",
  "day_3",
];
const names = catalogueOf({ path: NAMES.map((_, at) => `${"xyz"[at % 3]}.zarr`), note: NAMES });

test.each([
  ["10 uM", ["10 µM"]],
  ["10uM", ["10 µM"]],
  ["TGF-beta", ["TGF-β1", "TGFbeta"]],
  ["tgfβ", ["TGF-β1", "TGFbeta"]],
  ["TGFbeta1", ["TGF-β1"]],
  ["TGFb1", ["TGF-β1"]],
  ["Ki67", ["Ki-67", "KI67"]],
  ["Ki‑67", ["Ki-67", "KI67"]],
  ["note=ki67", ["Ki-67", "KI67"]],
  ["5'UTR", ["5′UTR"]],
  ["5’UTR", ["5′UTR"]],
  ["e12-e14", ["E12–E14"]],
  ["NFkB", ["NF-κB"]],
  ["NF-kB", ["NF-κB"]],
  ["NF-kappaB", ["NF-κB"]],
  ["wildtype", ["wild-type"]],
  ["day3", ["day_3"]],
  ["−/−", ["-/-"]],
])("%s finds what was typeset", async (typed, expected) => {
  expect((await ask(names, typed)).rows.map((row) => NAMES[row])).toEqual(expected);
});

const site = catalogueOf(
  {
    path: [
      "a/s.zarr",
      "a/s.zarr",
      "a/s.zarr",
      "b/a/s.zarr",
      "my data/p.zarr",
      "my data/p.zarr",
      "my data/p.zarr",
    ],
    group_path: ["/1", "/12", "/120", "/", "/B/2/0", "/B/20/0", "/B/2/1"],
    well: ["", "", "", "", "B2", "B20", "B2"],
    axes_order: Array(7).fill("zyx"),
    dimensions_voxels: [
      "1 ✕ 512 ✕ 512",
      "40 ✕ 2967 ✕ 2220",
      "1 ✕ 1512 ✕ 512",
      ...Array(4).fill("1 ✕ 64 ✕ 64"),
    ],
    id: [..."0123456"].map((digit) => `abcdef${digit.repeat(10)}`),
    kind: Array(7).fill("image"),
    thumbnail_url: [],
    page_url: [],
    plate_id: [],
    dose: ["10 µM", "110 µM", "0.10 µM", "5 µM", "1.5 µM"],
    markers: ["CD3; DAPI", "CD31; GFAP"],
    imaged: ["2024-01-15", "2024-01-05", "2015-01-01"],
    cells: ["12,500", "1,200.5"],
    voxel_sizes: ["", "1.00 μm ✕ 0.33 μm ✕ 0.33 μm"],
    dimensions: ["", "40.00 μm ✕ 964.28 μm ✕ 721.50 μm"],
    tissue: ["liver", "brain", "liver drift", "tubulin", "not treated"],
    z_planes: ["1", "999", "1000", "2500", "100", "101", "5"],
  },
  { filters: [{ column: "tissue", label: "Organ of origin" }] },
);

test.each([
  ["series 12", [1]],
  ["series 1", [0]],
  ["s.zarr · series 120", [2]],
  ["B2, field 1", [6]],
  ["512x512", [0]],
  ["2220 × 2967 × 40", [1]],
  ["40x", []],
  ["2,220 × 2,967", [1]],
  ["abcdef3333333333", [3]],
  ["https://lab.test/gallery/images/abcdef1111111111.html#x=4", [1]],
  ["https://lab.test/data/a/s.zarr/12", [1]],
  ["zarr://https://lab.test/data/b/a/s.zarr/|zarr2:", [3]],
  ["https://lab.test/data/my%20data/p.zarr/B/2", [4, 6]],
  ["/mnt/share/a/s.zarr", [0, 1, 2]],
  ["/mnt/other/s.zarr", []],
  ["D:\\Lab\\my data\\p.zarr", [4, 5, 6]],
  ['"\\\\server\\share\\my data\\p.zarr\\B\\20\\0"', [5]],
  ["b\\a", [3]],
  ["/mnt/share/my data", [4, 5, 6]],
  ["B2", [4, 6]],
  ["10 uM", [0]],
  ['"5 uM"', [3]],
  ["dose:5uM", [3]],
  ["dose>20uM", [1]],
  ["dose <= 100 nM", [2]],
  ["dose>1 ml", []],
  ["markers=CD3", [0]],
  ["15 January 2024", [0]],
  ["12500", [0]],
  ["0.325 um", [1]],
  ["pixel_size:300nm..0.325", [1]],
  ["stack", [1]],
  ["B02", [4, 6]],
  ["well:B2", [4, 6]],
  ["well=b02", [4, 6]],
  ["Organ of origin:liver", [0, 2]],
  ['"organ of origin"=liver', [0]],
  ["Tissue: brain", [1]],
  ["tissue: z_planes<5", [0]],
  ["z_planes>=1,000", [2, 3]],
  ["z_planes > 100", [1, 2, 3, 5]],
  ["z planes ≥ 1.000", [2, 3]],
  ["liver or brain", [0, 1, 2]],
  ["liver and drift", [2]],
  ["liver NOT drift", [0]],
  ["liver tissue!=liver", [2]],
  ["tub*", [3]],
  ["tissue=tub*", [3]],
  ["not treated", [4]],
])("%s finds its images", async (typed, rows) => {
  expect((await ask(site, typed)).rows).toEqual(rows);
});

test("a lower-case not offers the search that leaves the word out", async () => {
  const { spelling } = await ask(site, "liver not drift");
  expect(spelling.suggestions.map(({ search }) => search)).toEqual(["liver -drift"]);
});

test.each([
  [["0.5", "1.2", "900", "1500"], "1,000", [3]],
  [["0.5", "1.2", "900", "1500"], "1.000", [1, 2, 3]],
  [["0,5", "1,2", "900", "1500"], "1,000", [1, 2, 3]],
  [["0,5", "1,2", "900", "1.500,5"], "1.000", [3]],
  [["0.5", "1.2", "900", "1500"], "1,1", [1, 2, 3]],
  [["0.5", "1.2", "900", "1500"], "1.000,5", [3]],
])("among %j, a bound of %s is read as the column writes", async (dose, bound, rows) => {
  const catalogue = catalogueOf({ path: [..."abcd"], dose });
  expect((await ask(catalogue, `dose>=${bound}`)).rows).toEqual(rows);
  expect((await ask(catalogue, "", `range.dose=${bound}..`)).rows).toEqual(rows);
});
