import { divisionOf } from "../../catalog/display/choose-filters.ts";
import type { IndexedColumn } from "../engine/column.ts";
import { countBelow } from "../engine/order.ts";
import { rangeBetween } from "../language/bounds.ts";
import type { RangeCounts } from "../results.ts";
import { binsOf } from "./bins.ts";

/** A column of numbers or dates as a histogram. */
export interface RangeFacet {
  column: IndexedColumn;
  count(rows: Uint32Array): RangeCounts;
  /** How well its bars divide these rows, or all. */
  division(rows?: Uint32Array): number;
}

/** Nothing for a column of text, or one whose bounds could not be typed. */
export function rangeFacetOf(
  column: IndexedColumn,
  label: string,
  { byRatio = false } = {},
): RangeFacet | undefined {
  const { type, thousands, unit } = column;
  if (type === "text") return undefined;
  const { numbers } = column;
  const bins = binsOf(numbers.filter((value) => !Number.isNaN(value)).sort(), type, byRatio).map(
    ({ min, max }) =>
      thousands === "." ? { min: min.replace(".", ","), max: max.replace(".", ",") } : { min, max },
  );
  const ends = bins.map(({ min, max }) => rangeBetween(column, min, max)?.max ?? NaN);
  if (ends.includes(NaN)) return undefined;
  /** Per code: its bin, from 1, or 0 for a missing value. */
  const binOf = new Uint8Array(numbers.length).map((_, code) =>
    Number.isNaN(numbers[code]) ? 0 : countBelow(ends, numbers[code]) + 1,
  );
  const countsOf = (rows?: Uint32Array): Uint32Array => {
    const perCode = column.tally(rows);
    const counts = new Uint32Array(bins.length + 1);
    for (let code = 0; code < perCode.length; code++) counts[binOf[code]] += perCode[code];
    return counts;
  };
  return {
    column,
    division(rows) {
      const [missing, ...counts] = countsOf(rows);
      const total = (rows ?? column.codes).length;
      return divisionOf(counts, total - missing, total);
    },
    count(rows) {
      const counts = countsOf(rows);
      const counted = bins.map((bin, place) => ({ ...bin, count: counts[place + 1] }));
      return { kind: "range", column: column.name, label, type, thousands, unit, bins: counted };
    },
  };
}
