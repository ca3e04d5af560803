import { isDescribing, type Layout } from "../site/layout.ts";
import { type CellType, inferCellType } from "../table/cell-types.ts";
import { type Column, type ColumnTable, type Entries, eachEntry, splitList } from "../table/columns.ts";

/** Leaves room for what the stores themselves say. */
const MAX_USER_FILTERS = 6;
/** A column with more values is too long to browse, and so gets no filter. */
const MAX_VALUES = 200;
/** A column with more distinct numbers holds measurements, and no groups. */
const MAX_NUMBERS = 12;
/** Columns of identifiers, for which a range makes no sense. */
const IDENTIFIER = /(^|[^a-z])(id|index|barcode|pmid)$/i;
/** An archive's ontology codes, for the column that says the same in words. */
const ONTOLOGY_CODES = /^term source/i;
/** Bounds the work on a column of free text. */
const MAX_LISTS = 5_000;
const MAX_VALUE_LENGTH = 60;

export interface ChosenFilter {
  column: string;
  /** The signs between the items of its lists. Empty where a cell is one value. */
  separators: string;
}

interface Candidate {
  column: Column<Entries>;
  separators: string;
  score: number;
}

/**
 * How well a filter divides the collection: the share of images that an image's own value rules out, on average.
 * `counts` are the images of each value, and `filled` those that have any. A blank says nothing of an image,
 * so one value beside blanks scores 0, as a constant does.
 */
export function divisionOf(counts: Iterable<number>, filled: number, total: number): number {
  let sum = 0;
  for (const count of counts) if (count > 0) sum += (count / total) * (1 - count / filled);
  return Math.min(1, sum);
}

/** Picks the user's columns that divide the images into a few named groups, in the table's order. */
export function chooseFilters(table: ColumnTable<Entries>, layout: Layout): ChosenFilter[] {
  const candidates = table.columns
    .filter(({ name, values }) => isOpenToChoice(name, layout) && values.length > 1)
    .flatMap((column) => assess(column) ?? []);
  const best: Candidate[] = [];
  for (const candidate of candidates.toSorted(
    (a, b) => Number(!a.separators) - Number(!b.separators) || b.score - a.score,
  )) {
    if (best.length === MAX_USER_FILTERS) break;
    if (!best.some(({ column }) => dividesAlike(column, candidate.column))) best.push(candidate);
  }
  return candidates
    .filter((candidate) => best.includes(candidate))
    .map(({ column, separators }) => ({ column: column.name, separators }));
}

/** Whether one of the user's columns holds dates, or many numbers. */
export function suitsRange(
  column: { name: string; plain: Entries; type: CellType["kind"] },
  layout: Layout,
): boolean {
  if (!isOpenToChoice(column.name, layout) || IDENTIFIER.test(column.name)) return false;
  return column.type === "date" || (column.type === "number" && hasManyValues(column.plain));
}

/** Whether numbers or dates are too many to tick one by one. */
export function hasManyValues(values: Entries): boolean {
  return values.length > MAX_NUMBERS + 1 || [...eachEntry(values)].filter(Boolean).length > MAX_NUMBERS;
}

function isOpenToChoice(name: string, layout: Layout): boolean {
  const excluded = [layout.pathColumn, layout.nameColumn, ...layout.linkingColumns, ...layout.hiddenColumns];
  return !excluded.includes(name) && !isDescribing(name, layout) && !ONTOLOGY_CODES.test(name);
}

/** Nothing for a column of names, links, prose, dates or measurements, or one that divides nothing. */
function assess(column: Column<Entries>): Candidate | undefined {
  const { codes } = column;
  if (column.values.length > MAX_LISTS) return undefined;
  const entries = [...eachEntry(column.values)];
  const separators = separatorsOf(entries.filter(Boolean));
  const itemsByCode = entries.map((cell) => new Set(splitList(cell, separators)));
  const values = [...new Set(itemsByCode.flatMap((items) => [...items]))];
  if (values.length > MAX_VALUES || !values.every(isLabel)) return undefined;

  const rowsByCode = new Uint32Array(entries.length);
  for (let row = 0; row < codes.length; row++) rowsByCode[codes[row]]++;
  const counts = new Map<string, number>();
  let [filled, mentions] = [0, 0];
  itemsByCode.forEach((items, code) => {
    const rows = rowsByCode[code];
    for (const item of items) counts.set(item, (counts.get(item) ?? 0) + rows);
    filled += items.size > 0 ? rows : 0;
    mentions += items.size * rows;
  });
  if (values.length > mentions * 0.6) return undefined;
  const { kind, unit } = inferCellType(values);
  // Doses like `5 µM` are chosen from a list, however many there are.
  const isText = kind === "text" || unit !== undefined;
  if (kind === "date" || (!isText && values.length > MAX_NUMBERS)) return undefined;
  // A short list of words is the quickest to read.
  const ease = Math.min(1, 20 / values.length) * (isText ? 1 : 0.5);
  const score = divisionOf(counts.values(), filled, codes.length) * ease;
  return score > 0 ? { column, separators, score } : undefined;
}

function isLabel(value: string): boolean {
  return value.length <= MAX_VALUE_LENGTH && !/:\/\/|<\/\w+>/.test(value);
}

function separatorsOf(cells: string[]): string {
  // Genotypes like `w; UAS-GFP` are lists too. Only an entity's semicolon is none.
  const semicolon = cells.some((cell) => /(?<!&#?\w{1,8});/.test(cell)) ? ";" : "";
  // Where one cell has both signs, the commas are within its items.
  if (semicolon && cells.some((cell) => cell.includes(";") && cell.includes(","))) return semicolon;
  return semicolon + (holdsCommaLists(cells) ? "," : "");
}

/** Whether commas separate the items of a list, unlike those in `Smith, J.`, `1,5` or `(1, 256, 256)`. Real items recur. */
function holdsCommaLists(cells: string[]): boolean {
  const lists = cells.filter((cell) => cell.includes(",")).map((cell) => splitList(cell));
  const isSize = (item: string): boolean =>
    /^[[({]?\s*(\w\s*[=:]\s*)?[+-]?[\d.]+\s*(\p{L}?m|px)?\s*[\])}]?$/u.test(item);
  if (lists.every((items) => items.every(isSize))) return false;
  const items = cells.flatMap((cell) => splitList(cell));
  if (items.some((item) => /^(\p{Lu}\.[ -]?)+$/u.test(item))) return false;
  // Prose has a space after its commas, and chemicals like 2,4-D have digits around theirs.
  if (!cells.some((cell) => /,\s|\d,\d/.test(cell))) return true;
  return new Set(items).size <= items.length * 0.75;
}

/** Whether two columns group the rows alike, as a species and its taxon number do. Their codes are then equal. */
function dividesAlike(a: Column<Entries>, b: Column<Entries>): boolean {
  // Two columns of two or three values often agree by design, as treatment and day may, and both are wanted.
  return a.values.length > 3 && a.codes.every((code, row) => code === b.codes[row]);
}
