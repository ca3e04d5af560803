import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type BookType, utils, type WorkSheet, write } from "@e965/xlsx";
import { afterAll, expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { chooseFilters } from "../../../src/catalog/display/choose-filters.ts";
import { layoutOf } from "../../../src/catalog/site/layout.ts";
import { readTableFile } from "../../../src/pipeline/input/table-file.ts";
import { toColumns } from "../../support/columns.ts";
import { catalogsRoot, hasShared, projectRoot } from "../../support/shared.ts";

const folder = mkdtempSync(join(tmpdir(), "zarrium-tables-"));
afterAll(() => rmSync(folder, { recursive: true }));

function save(sheets: Record<string, WorkSheet>, bookType: BookType = "xlsx", date1904 = false) {
  const path = join(folder, `book.${bookType}`);
  const book = { SheetNames: Object.keys(sheets), Sheets: sheets, Workbook: { WBProps: { date1904 } } };
  writeFileSync(path, write(book, { type: "buffer", bookType }));
  return path;
}

const formatted = (v: number, z: string) => ({ t: "n", v, z });

test("a workbook's cells are read as shown, and dates as ISO", async () => {
  const cells = [
    [formatted(7, "000"), "007"],
    ["SEPT2", "SEPT2"],
    [0.1 + 0.2, "0.3"],
    [123456789012, "123456789012"],
    [formatted(0.256, "0.0%"), "25.6%"],
    [formatted(45310, "m/d/yy"), "2024-01-19"],
    [formatted(45310.75, "dd.mm.yyyy hh:mm"), "2024-01-19 18:00"],
    [formatted(1.5, "[h]:mm"), "36:00"],
    [true, "TRUE"],
  ];
  const sheet = utils.aoa_to_sheet([["Title"], [], ["path", "value"], ...cells.map(([cell]) => ["a", cell])]);
  const { table } = await readTableFile(save({ sheet }));
  expect(table.rows.map((row) => row[1])).toEqual(cells.map(([, text]) => text));
  expect(table.rowNumbers?.[0]).toBe(4);
  const mac = utils.aoa_to_sheet([["day"], [formatted(43848, "m/d/yy")]]);
  expect((await readTableFile(save({ mac }, "xlsx", true))).table.rows).toEqual([["2024-01-19"]]);
});

test("the sheet that was read is named, with what it hides; merged cells fill their rows", async () => {
  const data = utils.aoa_to_sheet([["path", "line"], ["a", "wt"], ["b"], ["c", "ko"]]);
  data["!merges"] = [utils.decode_range("B2:B3")];
  data["!cols"] = [{}, { hidden: true }];
  const path = save({ Notes: utils.aoa_to_sheet([["Read me"]]), data });
  const { table, warnings } = await readTableFile(path);
  expect(table.rows).toEqual([
    ["a", "wt"],
    ["b", "wt"],
    ["c", "ko"],
  ]);
  expect(warnings).toEqual([
    expect.stringContaining('"data" was read, and not "Notes"'),
    expect.stringContaining("column B"),
  ]);
});

test("other workbooks and broken ones are refused", async () => {
  const sheet = utils.aoa_to_sheet([["path"]]);
  await expect(readTableFile(save({ sheet }, "xls"))).rejects.toThrow(".xls files cannot be read");
  await expect(readTableFile(save({ sheet }, "ods"))).rejects.toThrow(".ods files cannot be read");
  writeFileSync(join(folder, "cut.xlsx"), "PK\x03\x04 cut short");
  await expect(readTableFile(join(folder, "cut.xlsx"))).rejects.toThrow("cannot be read as an xlsx workbook");
});

async function filtersOf(path: string) {
  const { table } = await readTableFile(path);
  const filters = chooseFilters(
    toColumns(table),
    layoutOf(table.columns, parseConfig("{}", "config").config),
  );
  return filters.map(({ column, separators }) => (separators ? `${column} (list)` : column));
}

test("filters are the columns that form groups", async () => {
  expect(await filtersOf(join(projectRoot, "examples/samples.csv"))).toEqual([
    "Specimen",
    "Technique",
    "Stains (list)",
    "Treatment",
  ]);
  const rows = Array.from(
    { length: 100 },
    (_, at) => `${at},species ${at % 5},${at % 5},${at % 30}.5,https://x.test/${at % 2}`,
  );
  writeFileSync(join(folder, "made.csv"), ["path,species,taxon,area,link", ...rows].join("\n"));
  expect(await filtersOf(join(folder, "made.csv"))).toEqual(["species"]);
});

test.skipIf(!hasShared)("filters of the public catalogues", async () => {
  expect(await filtersOf(join(catalogsRoot, "openorganelle.tsv"))).toEqual([
    "organism",
    "cell_type",
    "cell_subtype (list)",
    "treatment (list)",
  ]);
  expect(await filtersOf(join(catalogsRoot, "flyefish.csv"))).toEqual(
    expect.arrayContaining(["Driver line", "Zoom", "Probes (list)"]),
  );
});
