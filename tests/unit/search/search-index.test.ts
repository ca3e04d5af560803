import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import type { ColumnTable, Entries } from "../../../src/catalog/table/columns.ts";
import { ZarriumError } from "../../../src/errors.ts";
import { idOf } from "../../../src/pipeline/model/images.ts";
import { Catalogue } from "../../../src/search/engine/catalogue.ts";
import { TableBuilder } from "../../../src/search/engine/table-builder.ts";
import { decodeIndex } from "../../../src/search/index-file/decode.ts";
import { encodeIndex } from "../../../src/search/index-file/encode.ts";
import { fold } from "../../../src/search/language/fold.ts";
import { readingsOf } from "../../../src/search/language/readings.ts";
import { type GalleryState, INITIAL_STATE } from "../../../src/search/state.ts";
import { toColumns } from "../../support/columns.ts";
import { type Cells, PlainScan, type Question, typed } from "../../support/plain-scan.ts";

const runs = (count: number) => ({ seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? count) });

const SEARCHED = ["path", "name", "title", "tissue", "probes", "depth", "day", "kind"];
const COLUMNS = [...SEARCHED, "id", "thumbnail_url", "page_url", "plate_id"];
const { config } = parseConfig(
  JSON.stringify({
    display: { titleColumn: "title", pageSize: 1000 },
    filters: [
      { column: "tissue" },
      { column: "probes", dataType: "csv" },
      { column: "depth" },
      { column: "day" },
    ],
  }),
  "config.json",
);

const LETTERS = [..."abAB012_éÉßµ細🔬", "e\u0301", "10", "007", "ss"];
const textOf = (units: string[], minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), minLength, maxLength });
const word = textOf(LETTERS, 1, 3);
const phrase = fc.tuple(word, word).map((words) => words.join(" "));
const tissue = fc.constantFrom("", " ", "ab", "Ab", " ab", "abé", "b 2", "b 10", "None");
const probe = fc.constantFrom("a", "ab", "B", "é1");

const anyRow = fc.record({
  name: textOf(LETTERS, 0, 8),
  folder: fc.constantFrom("a", "a", "a", "a", "b2"),
  title: textOf([...LETTERS, " ", "\t"], 0, 5),
  tissue,
  probes: fc.array(probe, { maxLength: 3 }).map((items) => items.join(", ")),
  depth: fc.oneof(
    { weight: 6, arbitrary: fc.integer({ min: -40, max: 90 }).map((value) => String(value / 2)) },
    { weight: 1, arbitrary: fc.constantFrom("", "n/a") },
  ),
  day: fc.option(fc.integer({ min: 18_000, max: 19_000 }), { nil: undefined }),
  isField: fc.boolean(),
  hasPage: fc.boolean(),
});

const anyRows = fc.array(anyRow, { maxLength: 120, size: "max" }).map((drawn) => {
  const rows = drawn.map(({ folder, day, isField, hasPage, ...cells }, at): Cells => {
    const id = idOf({ path: String(at), groupPath: "/" });
    return {
      ...cells,
      path: `${folder}/${cells.name}.zarr`,
      day: day ? new Date(day * 86_400_000).toISOString().slice(0, 10) : "",
      id,
      kind: isField ? "field" : "image",
      thumbnail_url: at % 30 === 7 ? "" : `ab012/${cells.name}.jpg`,
      page_url: hasPage ? `images/${id}.html` : `index.html?image=${id}`,
      plate_id: isField ? idOf({ path: "0", groupPath: "/" }) : "",
    };
  });
  // The first row makes `depth` a column of numbers.
  if (rows[0]) rows[0].depth = "1";
  return rows;
});

/** The titles get markup, which the scan never sees. */
function cellsOf(rows: Cells[]): string[][] {
  return rows.map((row, at) =>
    COLUMNS.map((name) => (name === "title" && at % 3 === 0 ? `<b>${row.title}</b>` : row[name])),
  );
}

const indexOf = (rows: Cells[]) => encodeIndex(toColumns({ columns: COLUMNS, rows: cellsOf(rows) }));

function allCells({ rowCount, columns }: ColumnTable<Entries>) {
  return Array.from({ length: rowCount }, (_, row) =>
    columns.map(({ values, codes }) => values.at(codes[row])),
  );
}

const textColumn = fc.constantFrom("path", "name", "title", "tissue", "probes");
const bounds = fc.tuple(fc.integer({ min: -25, max: 20 }), fc.integer({ min: 0, max: 50 }));
const { question } = fc.letrec<{ question: Question }>((tie) => ({
  question: fc.oneof(
    { maxDepth: 2 },
    fc.record({
      kind: fc.constant("word"),
      text: word,
      column: fc.option(textColumn, { nil: undefined, freq: 2 }),
    }),
    fc.record({ kind: fc.constant("phrase"), text: fc.oneof(word, phrase) }),
    fc.record({
      kind: fc.constant("equals"),
      column: textColumn,
      text: fc.oneof(word, probe, fc.constant("")),
    }),
    bounds.map(([min, max]): Question => ({ kind: "between", column: "depth", min, max })),
    fc.record({ kind: fc.constant("not"), part: tie("question") }),
    fc.record({
      kind: fc.constantFrom("all", "any", "any"),
      parts: fc.array(tie("question"), { minLength: 2, maxLength: 3 }),
    }),
  ),
}));

const anyAsking = fc.record({
  question: fc.option(question, { nil: undefined }),
  filters: fc.array(
    fc.oneof(
      fc.record({ column: fc.constant("tissue"), value: fc.constantFrom("ab", "Ab", "b", "b 2", "None") }),
      fc.record({ column: fc.constant("probes"), value: fc.oneof(probe, fc.constant("None")) }),
    ),
    { maxLength: 3 },
  ),
  range: fc.option(bounds, { nil: undefined, freq: 2 }),
  sort: fc.option(fc.record({ column: fc.constantFrom(...SEARCHED), isDescending: fc.boolean() }), {
    nil: undefined,
  }),
});

describe("the index", () => {
  test("gives back every cell, and is the same each time", () => {
    const cell = fc.oneof(
      fc.string({ unit: "grapheme", maxLength: 4 }),
      fc.constantFrom("\0", "\ufeffa", "$&"),
    );
    const odd = fc
      .array(fc.tuple(cell, cell), { maxLength: 300, size: "max" })
      .map((rows) => rows.map(([a, b], at) => [`name${a}${at}`, `$&/name${a}${at}.x`, b]));
    fc.assert(
      fc.property(fc.oneof(odd, anyRows.map(cellsOf)), (rows) => {
        const table = { columns: COLUMNS.slice(0, rows[0]?.length), rows };
        const bytes = encodeIndex(toColumns(table));
        expect(allCells(decodeIndex(bytes))).toEqual(rows);
        expect(Buffer.compare(bytes, encodeIndex(toColumns(structuredClone(table))))).toBe(0);
      }),
      runs(60),
    );
  });

  test.each([255, 256, 257, 65_536, 65_537])("holds a column of %i values that recur", (count) => {
    const rows = Array.from({ length: 2 * count }, (_, at) => [String(at % count)]);
    expect(allCells(decodeIndex(encodeIndex(toColumns({ columns: ["a"], rows })))).join()).toBe(rows.join());
  });

  test("holds a name once, though the path and the thumbnail repeat it", () => {
    const rows = Array.from({ length: 100 }, (_, at) => [`a/name${at}.zarr`, `name${at}`, `t/name${at}.jpg`]);
    const bytes = encodeIndex(toColumns({ columns: ["path", "name", "thumbnail"], rows }));
    expect(
      Buffer.from(bytes)
        .toString()
        .match(/name42/g),
    ).toHaveLength(1);
  });

  test("finds any part of a path, though it holds the path in pieces", () => {
    const name = textOf([..."ab/.É"], 0, 5);
    const frame = fc.constantFrom("a/#.ab", "a/#.ab", "b.#", "#/a", "é/ab/in/no/frame/at/all");
    const rows = fc.array(fc.tuple(name, frame), { minLength: 200, maxLength: 200 }).map((drawn) =>
      drawn.map(([own, frame], at) => {
        const name = at < 3 ? own : `${own}${at}abab-abab-${own}`;
        return [frame.replace("#", name), name];
      }),
    );
    const cuts = fc.array(fc.tuple(fc.nat(199), fc.nat(40), fc.nat(20), fc.constantFrom("", "", "a", ".")), {
      minLength: 20,
    });
    fc.assert(
      fc.property(rows, cuts, (rows, cuts) => {
        const bytes = encodeIndex(toColumns({ columns: ["path", "name"], rows }));
        expect(Buffer.from(bytes).toString()).toContain('"framed"');
        const catalogue = new Catalogue(decodeIndex(bytes), config);
        for (const [row, start, length, end] of cuts) {
          const text =
            fold(rows[start % 2 ? row : row % 3][0].slice(start >> 1, start + length) + end) || "a";
          const found = [...rows.keys()].filter((at) =>
            readingsOf(text).some((reading) => fold(rows[at][0]).includes(reading)),
          );
          expect([...catalogue.rowsOf({ ...INITIAL_STATE, search: `path:"${text}"` })], text).toEqual(found);
        }
      }),
      runs(40),
    );
  }, 600_000);

  test("finds, orders and counts as a plain scan does", () => {
    const seen = { some: 0, histograms: 0, framed: 0 };
    fc.assert(
      fc.property(anyRows, fc.array(anyAsking, { minLength: 6, maxLength: 6 }), (rows, askings) => {
        const bytes = indexOf(rows);
        seen.framed += Number(/"path".{0,60}"framed"/.test(Buffer.from(bytes).toString()));
        const builder = new TableBuilder();
        for (const cells of cellsOf(rows)) builder.add(cells);
        const catalogues = [decodeIndex(bytes), builder.table(COLUMNS)].map(
          (table) => new Catalogue(table, config),
        );
        const scan = new PlainScan(rows, SEARCHED, ["probes"]);
        for (const { question, filters, range, sort } of askings) {
          const ranges = range ? [{ column: "depth", min: String(range[0]), max: String(range[1]) }] : [];
          const state = { ...INITIAL_STATE, search: question ? typed(question) : "", filters, ranges, sort };
          const rowsIgnoring = (ignored?: string) =>
            rows.filter(
              (row) =>
                (!question || scan.answers(row, question)) &&
                (!range ||
                  ignored === "range depth" ||
                  scan.answers(row, { kind: "between", column: "depth", min: range[0], max: range[1] })) &&
                filters.every(
                  ({ column }) =>
                    ignored === `values ${column}` ||
                    filters.some((other) => other.column === column && scan.has(row, column, other.value)),
                ),
            );
          const isBrowsing = !question && !range && filters.length === 0;
          const found = rowsIgnoring().filter((row) => !(isBrowsing && row.plate_id));
          const ordered = sort ? scan.sorted(found, sort.column, sort.isDescending) : found;
          seen.some += Number(!isBrowsing && found.length > 0 && found.length < rows.length);

          const [results, fromCsv] = catalogues.map((catalogue) => catalogue.search(state));
          expect(JSON.stringify(fromCsv)).toBe(JSON.stringify(results));
          expect(results.cards.map(({ index }) => index)).toEqual(ordered.map((row) => rows.indexOf(row)));
          expect(results.cards.map(({ pageUrl }) => pageUrl)).toEqual(ordered.map((row) => row.page_url));
          expect(results.matches).toBe(found.length);
          for (const facet of results.facets) {
            const { column } = facet;
            const counted = rowsIgnoring(`${facet.kind} ${column}`);
            if (facet.kind === "values") {
              const counts: Record<string, number> = {};
              for (const row of counted) {
                const items = scan.items(row, column);
                for (const item of new Set(items.length > 0 ? items : ["None"]))
                  counts[item] = (counts[item] ?? 0) + 1;
              }
              const live = facet.values.filter(({ count }) => count > 0);
              expect(Object.fromEntries(live.map(({ value, count }) => [value, count]))).toEqual(counts);
              continue;
            }
            seen.histograms++;
            const cells = counted.map((row) => row[column]).filter((cell) => /\d/.test(cell));
            const isIn = (cell: string, min: string, max: string) =>
              column === "day"
                ? cell >= min && cell.slice(0, max.length) <= max
                : Number(cell) >= Number(min) && Number(cell) <= Number(max);
            expect(facet.bins.map(({ count }) => count)).toEqual(
              facet.bins.map(({ min, max }) => cells.filter((cell) => isIn(cell, min, max)).length),
            );
            expect(facet.bins.reduce((sum, { count }) => sum + count, 0)).toBe(cells.length);
          }
        }
      }),
      runs(100),
    );
    // Otherwise the tables and questions are too dull to show anything.
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
  }, 600_000);

  test("when damaged, is refused or still safe to search", () => {
    const [rows] = fc.sample(
      anyRows.filter(({ length }) => length > 60),
      { seed: 1, numRuns: 1 },
    );
    const good = Buffer.from(indexOf(rows));
    const headerEnd = 4 + good.readUInt32LE(0);
    const withByte = fc.tuple(fc.nat(good.length - 1), fc.nat(255)).map(([at, byte]) => good.with(at, byte));
    const cut = fc.nat(good.length - 1).map((length) => good.subarray(0, length));
    const oddValue = fc.oneof(
      fc.integer({ min: -1, max: 14 }),
      fc.constantFrom(1e9, 0.5, "ids", "framed"),
      fc.jsonValue(),
    );
    const withHeader = fc.tuple(fc.nat(100), oddValue).map(([place, value]) => {
      let count = 0;
      const header = JSON.parse(good.subarray(4, headerEnd).toString());
      const json = Buffer.from(JSON.stringify(header, (_, own) => (count++ === place ? value : own)));
      const length = Buffer.alloc(4);
      length.writeUInt32LE(json.length);
      return Buffer.concat([length, json, good.subarray(headerEnd)]);
    });
    const state: GalleryState = {
      ...INITIAL_STATE,
      search: "a OR 1",
      sort: { column: "path", isDescending: true },
    };
    const outcomes = new Set<string>();
    fc.assert(
      fc.property(fc.oneof(withByte, cut, withHeader, fc.uint8Array()), (bytes) => {
        let table: ColumnTable<Entries>;
        try {
          table = decodeIndex(bytes);
        } catch (error) {
          expect(error).toBeInstanceOf(ZarriumError);
          outcomes.add("refused");
          return;
        }
        expect(table.columns.every(({ values, codes }) => codes.every((code) => code < values.length))).toBe(
          true,
        );
        expect(new Catalogue(table, config).search(state).total).toBe(table.rowCount);
        outcomes.add("read");
      }),
      runs(800),
    );
    expect([...outcomes].sort()).toEqual(["read", "refused"]);
  }, 600_000);
});
