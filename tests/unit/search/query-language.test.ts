import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complete } from "../../../src/search/language/complete.ts";
import { fold } from "../../../src/search/language/fold.ts";
import { excerpt, markMatches } from "../../../src/search/language/highlight.ts";
import { parseQuery } from "../../../src/search/language/parse.ts";
import type { Query, SearchedColumn } from "../../../src/search/language/query.ts";
import { checkSpelling } from "../../../src/search/language/spelling.ts";
import { quoteIfNeeded } from "../../../src/search/language/tokens.ts";

const column = (name: string, values: string[], type: SearchedColumn["type"] = "text"): SearchedColumn => ({
  name,
  label: name.replace("_", " "),
  type,
  values: () => values.map((value, index) => [value, values.length - index]),
});
const columns = [
  column("tissue", ["retina", "hippocampus", "Épiderme", "dorsal root"]),
  column("gene", ["PLK1", "Nplp1", "synapsin1"]),
  column("Driver line", ["SS00090"]),
  column("z_planes", ["100"], "number"),
  column("date", ["2024-01-19"], "date"),
];
const runs = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };

function show(query: Query | undefined): string {
  if (!query) return "";
  if ("parts" in query) return `${query.kind}(${query.parts.map(show).join(", ")})`;
  if (query.kind === "not") return `not ${show(query.part)}`;
  if (query.kind === "place") return `at ${query.text}`;
  if (query.kind === "range") return `${query.column} range`;
  return `${query.column ?? "*"} ${query.kind === "text" ? "has" : "is"} ${query.text}`;
}

test.each([
  ["  Mouse ÉPI ", "all(* has mouse, * has epi)"],
  ['"dorsal root" “a b”', "all(* has dorsal root, * has a b)"],
  ["tissue:ret TISSUE=Retina", "all(tissue has ret, tissue is retina)"],
  ['"Driver line":SS000 driver_line="a b"', "all(Driver line has ss000, Driver line is a b)"],
  ['-word -"a b" -tissue:x tissue=""', "all(not * has word, not * has a b, not tissue has x, tissue is )"],
  ["a b OR c or", "any(all(* has a, * has b), all(* has c, * has or))"],
  ["a AND -(b OR (c d))", "all(* has a, not any(* has b, all(* has c, * has d)))"],
  [
    "NCBI:txid7227 Tg(kdrl:EGFP) -/- +/-",
    "all(* has ncbi:txid7227, * has tg(kdrl:egfp), * has -/-, * has +/-)",
  ],
  [
    "(Tg(x) OR Tg(y:z)) (GGGGS)3 w;UAS>GFP",
    "all(any(* has tg(x), * has tg(y:z)), * has (ggggs)3, * has w;uas>gfp)",
  ],
  ["z_planes:10 date:2024-0", "all(z_planes has 10, date has 2024-0)"],
  ['(a OR "b c', "any(* has a, * has b c)"],
  ['tissue: z_planes> - ( OR ""', ""],
])("%s", (text, tree) => expect(show(parseQuery(text, columns).query)).toBe(tree));

test.each([
  ["z_planes>100", [100.001], [100]],
  ["z_planes>0", [1e-9], [0]],
  ["z_planes<=-1,5", [-1.5], [-1.4]],
  ["z_planes=100.0", [100], [100.1]],
  ["z_planes:5..", [5, 1e9], [4.9]],
  ["date:2024-01..2024-06", ["2024-01-01", "2024-06-30T23:59:59Z"], ["2023-12-31", "2024-07-01"]],
  ["date>2024", ["2025-01-01"], ["2024-12-31T23:59:59.999Z"]],
  ["date<2024-03-05", ["2024-03-04T23:00Z"], ["2024-03-05"]],
  ["date:20240119", ["2024-01-19T12:00Z"], ["2024-01-20"]],
])("%s is a range", (text, inside, outside) => {
  const { query } = parseQuery(text, columns);
  const holds = (value: number | string) => {
    const number = typeof value === "string" ? Date.parse(value) : value;
    return query?.kind === "range" && query.min <= number && number <= query.max;
  };
  expect([...inside, ...outside].filter(holds)).toEqual(inside);
});

test.each([
  "tissue>5",
  "z_planes>many",
  "date:01/02/2024..",
  "a".repeat(5000),
  "a ".repeat(300),
  `${"( ".repeat(30)}a`,
])("what cannot be asked matches nothing, and says why: %#", (text) => {
  const { query, notes } = parseQuery(text, columns);
  expect([show(query), notes.length]).toEqual(["any()", 1]);
});

test("no text breaks the parser or the completions", () => {
  const piece = fc.constantFrom(
    ...'()"“-:=<> \n'.split(""),
    "OR",
    "..",
    "tissue",
    "date",
    "z_planes",
    "2024",
    "a",
    "é",
    "\ud83d",
  );
  const text = fc.oneof(
    fc.array(piece, { maxLength: 40 }).map((pieces) => pieces.join("")),
    fc.string({ unit: "binary" }),
  );
  const property = fc.asyncProperty(text, fc.nat(), async (typed, caret) => {
    expect(parseQuery(typed, columns).notes).toBeInstanceOf(Array);
    for (const choice of await complete(typed, caret % (typed.length + 1), columns, () => false))
      expect(choice.caret).toBeLessThanOrEqual(choice.search.length);
  });
  return fc.assert(property, runs);
});

test("any value, once quoted, stands for itself", () => {
  const property = fc.property(
    fc.string({ minLength: 1 }).filter((value) => value.trim() === value),
    (value) => {
      expect(parseQuery(`(tissue=${quoteIfNeeded(value)} )`, columns).query).toMatchObject({
        kind: "equals",
        column: "tissue",
        text: fold(value),
      });
    },
  );
  fc.assert(property, runs);
});

describe("spelling", () => {
  const all = columns.flatMap((own) => [...own.values()].map(([value]) => fold(value)));
  const check = (text: string) =>
    checkSpelling(text, columns, (term) => all.some((value) => value.includes(term.text)));

  test("a long word with no digit is corrected", async () => {
    expect(await check("retnia OR tissue:hipocampus -dorsel")).toEqual({
      search: "retina OR tissue:hippocampus -dorsel",
      corrections: [
        { typed: "retnia", meant: "retina" },
        { typed: "hipocampus", meant: "hippocampus" },
      ],
      suggestions: [],
    });
  });

  test.each([
    ["PLK2", "PLK1"],
    ["retna", "retina"],
    ["SS00091", "SS00090"],
    ["synapsim", "synapsin1"],
  ])("%s only gets a suggestion", async (typed, meant) => {
    expect(await check(typed)).toEqual({
      search: typed,
      corrections: [],
      suggestions: [{ typed, meant, search: meant }],
    });
  });

  test.each(["retin", '"retnia"', "gene:retnia", "zebrafish"])("%s is left alone", async (search) => {
    expect(await check(search)).toEqual({ search, corrections: [], suggestions: [] });
  });
});

test("names and values complete at the caret", async () => {
  const choices = async (text: string) =>
    (await complete(text.replace("|", ""), text.indexOf("|"), columns, () => true)).map(
      ({ search, caret }) => `${search.slice(0, caret)}|${search.slice(caret)}`,
    );
  expect(await choices("dri| x")).toEqual(['"Driver line":| x']);
  expect(await choices("-tissue:ro| x")).toEqual(['-tissue="dorsal root" |x']);
  expect(await choices("epi|")).toEqual(["tissue=Épiderme |"]);
  expect(await choices("gene:|")).toHaveLength(3);
  expect(await choices("retina |")).toEqual([]);
});

test("matches are marked in the text as it is spelt", () => {
  const marked = (text: string, ...words: string[]) =>
    markMatches(text, words)
      .map((mark) => (mark.isMatch ? `[${mark.text}]` : mark.text))
      .join("");
  expect(marked("E\u0301piderme, Straße, 5 µm", "epi", "strasse", fold("μm"))).toBe(
    "[E\u0301pi]derme, [Straße], 5 [µm]",
  );
  expect(excerpt(`${"x".repeat(200)} retina`, ["retina"])).toBe(`…${"x".repeat(15)} retina`);
});
