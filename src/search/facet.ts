import { type Column, splitList } from "../catalog/columns.ts";
import type { FilterConfig } from "../catalog/config.ts";
import { isBuiltIn, type Layout, labelOf } from "../catalog/layout.ts";
import { stripMarkup } from "../catalog/rich-text.ts";
import { fold } from "./query.ts";
import { addRowsWhere, allRows, type RowSet } from "./row-set.ts";

/** A facet with no more values than this keeps those that match nothing, so that it holds still. */
export const SHORT_FACET = 6;
const MAX_LISTED = 300;
/** The names given to channels that have none. */
const UNNAMED_CHANNEL = /^Ch\d+$/;
/** Stands for an empty cell, as in Zarrcade's links. */
const NONE = "None";

const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

export interface FacetCounts {
  column: string;
  label: string;
  values: { value: string; count: number }[];
  /** How many more values have matches. */
  unlisted: number;
}

/** One column as a filter: which rows have a value, and how many have each. */
export class Facet {
  readonly label: string;
  readonly holdsLists: boolean;
  readonly #column: Column;
  readonly #hasMarkup: boolean;
  /** Per distinct cell, the values that it holds. */
  readonly #items: string[][];
  /** The values on offer, most frequent first. Fixed, so that a list does not reshuffle under the pointer. */
  readonly #order: string[];

  /** A filter that the config asks for also offers its empty cells. */
  constructor(column: Column, filter: FilterConfig, layout: Layout, isConfigured: boolean) {
    this.label = filter.label ?? labelOf(column.name, layout);
    this.#column = column;
    this.holdsLists = filter.dataType === "csv";
    this.#hasMarkup = layout.titleColumns.includes(column.name);
    const cells = this.#hasMarkup ? column.values.map(stripMarkup) : column.values;
    const items = cells.map((cell) =>
      this.holdsLists ? [...new Set(splitList(cell))] : [cell.trim()].filter(Boolean),
    );
    const offersNone =
      isConfigured && !isBuiltIn(column.name, layout) && items.some(({ length }) => length > 0);
    this.#items = offersNone ? items.map((values) => (values.length > 0 ? values : [NONE])) : items;
    const isChannels = column.name === "channel_names" && isBuiltIn(column.name, layout);
    const counts = this.#tally(allRows(column.codes.length));
    const totals = [...counts].filter(
      ([value]) => value !== NONE && !(isChannels && UNNAMED_CHANNEL.test(value)),
    );
    const numeric = totals.every(([value]) => /^\d/.test(value));
    this.#order = totals
      .sort(([a, countA], [b, countB]) => (numeric ? 0 : countB - countA) || naturalOrder(a, b))
      .map(([value]) => value)
      .concat(counts.has(NONE) ? [NONE] : []);
  }

  get column(): string {
    return this.#column.name;
  }

  get isEmpty(): boolean {
    return this.#order.length === 0;
  }

  /** A link's value as the table has it: without a title's markup, and in its letter case if that is clear. */
  spellingOf(value: string): string {
    const plain = (this.#hasMarkup ? stripMarkup(value) : value).trim();
    if (plain === NONE || this.#order.includes(plain)) return plain;
    const lower = plain.toLowerCase();
    const alike = this.#order.filter((other) => other.toLowerCase() === lower);
    return alike.length === 1 ? alike[0] : plain || value;
  }

  /** Outside lists, a value that no cell equals matches as a substring, as Zarrcade's links expect. */
  match(values: string[]): RowSet {
    const rows = new Uint8Array(this.#column.codes.length);
    for (const value of values) {
      const folded = fold(value);
      const isWhole = this.holdsLists || value === NONE || this.#items.some((items) => items.includes(value));
      const test = isWhole ? (item: string) => item === value : (item: string) => fold(item).includes(folded);
      addRowsWhere(rows, this.#column, (code) => {
        const items = this.#items[code];
        return items.length === 0 ? value === NONE : items.some(test);
      });
    }
    return rows;
  }

  /** The `selected` values are listed whatever their count. */
  count(rows: RowSet, selected: string[]): FacetCounts {
    const counts = this.#tally(rows);
    const isShort = this.#order.length <= SHORT_FACET;
    const live = this.#order.filter((value) => isShort || counts.get(value) || selected.includes(value));
    const listed = live.filter((value, place) => place < MAX_LISTED || selected.includes(value));
    return {
      column: this.column,
      label: this.label,
      values: listed.map((value) => ({ value, count: counts.get(value) ?? 0 })),
      unlisted: live.length - listed.length,
    };
  }

  #tally(rows: RowSet): Map<string, number> {
    const { codes } = this.#column;
    const perCell = new Uint32Array(this.#items.length);
    for (let row = 0; row < rows.length; row++) perCell[codes[row]] += rows[row];
    const counts = new Map<string, number>();
    perCell.forEach((count, code) => {
      if (count === 0) return;
      for (const item of this.#items[code]) counts.set(item, (counts.get(item) ?? 0) + count);
    });
    return counts;
  }
}
