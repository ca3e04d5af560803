import { parseDate } from "../../catalog/table/dates.ts";
import { fold } from "./fold.ts";
import type { RangeTerm, SearchedColumn } from "./query.ts";

const DAY = 86_400_000;

/** The least and greatest number that a typed bound stands for: `2024-01` is all of January. */
export function boundsOf(
  text: string,
  { type, thousands = ",", unit }: Pick<SearchedColumn, "type" | "thousands" | "unit">,
): [min: number, max: number] | undefined {
  if (type === "number") {
    const [, number = text, typedUnit] = /^(.*\d) ?(\D+)$/.exec(text.replace(/\.$/, "")) ?? [];
    const plain = numberOf(number, thousands);
    const value = typedUnit ? Number((plain * factorOf(typedUnit, unit)).toPrecision(12)) : plain;
    return Number.isFinite(value) ? [value, value] : undefined;
  }
  const [, year, month] = /^([1-9]\d{3})(?:[-/.](0?[1-9]|1[0-2]))?$/.exec(text) ?? [];
  if (year) {
    const first = month ? Number(month) - 1 : 0;
    return [Date.UTC(Number(year), first), Date.UTC(Number(year), month ? first + 1 : 12) - 1];
  }
  const [dayFirst, monthFirst] = [parseDate(text, "day"), parseDate(text, "month")];
  const start = dayFirst ?? monthFirst;
  if (start === undefined || (monthFirst !== undefined && monthFirst !== start)) return undefined;
  return [start, text.includes(":") ? start : start + DAY - 1];
}

/** How many of the column's unit make one of the typed unit. NaN where they measure different things. */
function factorOf(typed: string, own = ""): number {
  const [[from, base], [to, ownBase]] = [typed, own].map((unit) => {
    const [, prefix = "_", rest] = /^([pnumk](?=[mlgs]))?(.*)$/.exec(fold(unit)) ?? [];
    return ["pnum_k".indexOf(prefix), rest] as const;
  });
  return base === ownBase ? 1000 ** (from - to) : Number.NaN;
}

/** Only `1,000` and `1.000` can be read in two ways, and `thousands` settles those. */
function numberOf(text: string, thousands: string): number {
  const [, sign, more, fraction] =
    /^[+-]?[1-9]\d{0,2}([,.' ])\d{3}((?:\1\d{3})*)((?!\1)[.,]\d+)?$/.exec(text) ?? [];
  const isGrouped = sign && (more || fraction || `${thousands}' `.includes(sign));
  const plain = isGrouped ? text.replaceAll(sign, "") : text;
  return /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(plain)
    ? Number(plain.replace(",", "."))
    : Number.NaN;
}

/** An empty bound is open. Nothing where a bound is not of the column's type. */
export function rangeBetween(column: SearchedColumn, from: string, to: string): RangeTerm | undefined {
  const { name, type } = column;
  if (type === "text") return undefined;
  const min = from ? boundsOf(from, column)?.[0] : -Infinity;
  const max = to ? boundsOf(to, column)?.[1] : Infinity;
  return min === undefined || max === undefined ? undefined : { kind: "range", column: name, min, max };
}

/** Just past a bound, for `>` and `<`. */
export function beyond(value: number, direction: 1 | -1): number {
  return value + direction * Math.max(Number.MIN_VALUE, Math.abs(value) * Number.EPSILON);
}
