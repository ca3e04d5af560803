/** A column's type serves sorting and ranges alone. No cell is ever rewritten. */
import { type DayOrder, parseDate } from "./dates.ts";
import type { Table } from "./table.ts";

export interface CellType {
  kind: "number" | "date" | "text";
  /** The number, or a date's milliseconds since 1970 in UTC. Nothing for text and for a missing value. */
  toNumber: (cell: string) => number | undefined;
  /** Set where every number has the same sign or word beside it, like `%`, `$` or `µM`. */
  unit?: string;
  /** Which of `,` and `.` part thousands here, or could, as the column has no use for them as a decimal sign. */
  thousands?: string;
  /** Set where the column could be read in two ways: a value that shows it, and what to tell the user. */
  ambiguity?: { value: string; cause: string };
}

const TEXT: CellType = { kind: "text", toNumber: () => undefined };
const MISSING = /^(?:|[-–—?.]|n\/?a|n\.[ad]\.|nd|nan|[+-]?inf|null|none|unknown|#n\/a|#div\/0!)$/i;
const WITH_POINT = /^[+-]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d+)?(?:e[+-]?\d+)?$/i;
/** Its groups: a sign, a currency, the number, and a unit. */
const WITH_UNIT =
  /^([+−-]?)([A-Z]{0,2}\p{Sc}\s*|[A-Z]{3}\s+)?([+−-]?[\d.][\d.,' \u00a0\u202f]*?(?:[eE][+-]?\d+)?)\s*([%‰°×\p{Sc}\p{L}][\p{L}/²³%]*)?$/u;
/** No number or date is longer, so no longer cell has to be looked at. */
const MAX_LENGTH = 48;
/** So many values are tested first, so that a column of text is recognised without gathering all of it. */
const FIRST_LOOK = 20;

/** `values` are a column's distinct cells. One that is neither missing nor of the type makes the column text. */
export function inferCellType(values: Iterable<string>): CellType {
  const present: string[] = [];
  for (const value of values) {
    if (MISSING.test(value.trim())) continue;
    if (value.length > MAX_LENGTH || !/\p{Nd}/u.test(value)) return TEXT;
    if (present.length < FIRST_LOOK && !mayBeTyped(value)) return TEXT;
    present.push(value);
  }
  return present.length === 0 ? TEXT : (asDates(present) ?? asNumbers(present) ?? asAmounts(present) ?? TEXT);
}

/** A message for each column whose dates or numbers could be read in two ways. */
export function ambiguousCells(table: Table, file: string): string[] {
  return table.columns.flatMap((column, index) => {
    const cells = table.rows.map((row) => row[index]);
    const { ambiguity } = inferCellType(new Set(cells));
    if (!ambiguity) return [];
    const row = cells.indexOf(ambiguity.value);
    return [`${file}, row ${table.rowNumbers?.[row] ?? row + 2}, column "${column}": ${ambiguity.cause}`];
  });
}

function mayBeTyped(value: string): boolean {
  const { number } = splitUnit(value);
  return (
    (withPoint(number) ?? withComma(number) ?? parseDate(value, "day") ?? parseDate(value, "month")) !==
    undefined
  );
}

function asDates(values: string[]): CellType | undefined {
  const reader = (order: DayOrder) => (cell: string) =>
    cell.length > MAX_LENGTH ? undefined : parseDate(cell, order);
  const [dayFirst, monthFirst] = [reader("day"), reader("month")];
  if (values.some((value) => (dayFirst(value) ?? monthFirst(value)) === undefined)) return undefined;
  if (values.every((value) => /^\d{4}/.test(value))) return { kind: "date", toNumber: dayFirst };
  const notDayFirst = values.find((value) => dayFirst(value) === undefined);
  const notMonthFirst = values.find((value) => monthFirst(value) === undefined);
  const advice = "The column is sorted as text. Write its dates as year-month-day, like 2024-01-31.";
  if (notDayFirst && notMonthFirst) {
    const cause = `${notDayFirst} has the month first, but ${notMonthFirst} has the day first. ${advice}`;
    return { ...TEXT, ambiguity: { value: notDayFirst, cause } };
  }
  if (notDayFirst) return { kind: "date", toNumber: monthFirst };
  const value = notMonthFirst ? undefined : values.find((cell) => dayFirst(cell) !== monthFirst(cell));
  if (!value) return { kind: "date", toNumber: dayFirst };
  return {
    ...TEXT,
    ambiguity: { value, cause: `${value} could have the day or the month first. ${advice}` },
  };
}

function asNumbers(values: string[]): CellType | undefined {
  // Clones and wells are named like 1E5.
  if (values.every((value) => /^\d+E\d+$/.test(value))) return undefined;
  const fitsPoint = values.every((value) => withPoint(value) !== undefined);
  const fitsComma = values.every((value) => withComma(value) !== undefined);
  const hasPoints = values.some((value) => value.includes("."));
  if (!fitsPoint)
    return fitsComma ? { kind: "number", toNumber: withComma, thousands: hasPoints ? "." : "" } : undefined;
  const value = fitsComma ? values.find((cell) => cell.includes(",")) : undefined;
  if (!value) return { kind: "number", toNumber: withPoint, thousands: hasPoints ? "," : ",." };
  const cause = `${value} could be ${withComma(value)} or ${withPoint(value)}. The column is sorted as text. Write its numbers with a decimal point and no thousands separator.`;
  return { ...TEXT, ambiguity: { value, cause } };
}

/** Numbers that all have one unit, which zero may go without. */
function asAmounts(values: string[]): CellType | undefined {
  const amounts = values.map(splitUnit);
  const unit = amounts.find((amount) => amount.unit)?.unit;
  if (!unit || amounts.some((amount) => amount.unit !== unit && (amount.unit || amount.number !== "0")))
    return undefined;
  const type = asNumbers(amounts.map(({ number }) => number));
  if (type?.kind !== "number") return undefined;
  const toNumber = (cell: string): number | undefined => {
    const amount = splitUnit(cell);
    return amount.unit && amount.unit !== unit ? undefined : type.toNumber(amount.number);
  };
  return { ...type, unit, toNumber };
}

function splitUnit(cell: string): { number: string; unit: string } {
  const match = cell.length > MAX_LENGTH ? null : WITH_UNIT.exec(cell.trim());
  if (!match) return { number: cell, unit: "" };
  const [, sign, before = "", number, after = ""] = match;
  return { number: sign + number, unit: before.trim() + after };
}

function withPoint(cell: string): number | undefined {
  const text = plainSigns(cell);
  return WITH_POINT.test(text) ? finite(text.replace(/[, ']/g, "")) : undefined;
}

function withComma(cell: string): number | undefined {
  const text = plainSigns(cell);
  return WITH_COMMA.test(text) ? finite(text.replace(/[. ']/g, "").replace(",", ".")) : undefined;
}

function plainSigns(cell: string): string {
  return cell
    .trim()
    .replace(/[０-９]/g, (digit) => digit.normalize("NFKC"))
    .replace("−", "-")
    .replace(/[\u00a0\u202f\u2009’]/g, " ");
}

function finite(text: string): number | undefined {
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}
