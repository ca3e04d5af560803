import { divisionOf } from "../../catalog/display/choose-filters.ts";
import { stripMarkup } from "../../catalog/display/rich-text.ts";
import type { IndexedColumn } from "../engine/column.ts";
import { addRowsWhere, noRows, type RowSet } from "../engine/row-set.ts";
import { FoldedTexts } from "../engine/texts/folded-texts.ts";
import { naturalRanks } from "../engine/texts/natural-ranks.ts";
import { pack } from "../engine/texts/texts.ts";
import { fold } from "../language/fold.ts";
import { type FacetCounts, SHORT_FACET } from "../results.ts";

export const MAX_LISTED = 300;
/** Stands for an empty cell, as in Zarrcade's links. */
const NONE = "None";

export interface FacetTraits {
  label: string;
  /** Whether the empty cells are offered as a value. */
  offersNone?: boolean;
  /** Whether a value says nothing, as one of `count` in its cell. A link can still filter by it. */
  isUnlisted?: (value: string, count: number) => boolean;
}

/** One column as a filter: which rows have a value, and how many have each. */
export class Facet {
  readonly column: IndexedColumn;
  readonly label: string;
  readonly #traits: FacetTraits;
  #items: ReturnType<typeof listItems> | undefined;

  constructor(column: IndexedColumn, traits: FacetTraits) {
    this.column = column;
    this.label = traits.label;
    this.#traits = traits;
  }

  get isEmpty(): boolean {
    return this.#listed().order.length === 0;
  }

  /** How well its values divide these rows, or all. */
  division(rows?: Uint32Array): number {
    const { names, pairs, order, isFilled } = this.#listed();
    const perCode = this.column.tally(rows);
    const counts = sumByItem(perCode, pairs, names.length);
    const filled = perCode.reduce((sum, count, code) => sum + count * isFilled[code], 0);
    return divisionOf(
      order.map((item) => counts[item]),
      filled,
      (rows ?? this.column.codes).length,
    );
  }

  /** A link's value as the table has it: without a title's markup, and in its letter case if that is clear. */
  spellingOf(value: string): string {
    const plain = (this.column.hasMarkup ? stripMarkup(value) : value).trim();
    if (plain === NONE) return plain;
    const lower = plain.toLowerCase();
    const alike = new Set<string>();
    this.#cellsLike(plain).forEach((isLike, code) => {
      if (!isLike) return;
      for (const item of this.column.itemsOf(code)) if (item.toLowerCase() === lower) alike.add(item);
    });
    return alike.size === 1 ? [...alike][0] : plain || value;
  }

  /** Outside lists, a value that no cell equals matches as a substring, as Zarrcade's links expect. */
  match(values: string[]): RowSet {
    const { column } = this;
    const passes = new Uint8Array(column.plain.length);
    // Links from before semicolons parted items name the whole cell.
    const isWholeList = (code: number, value: string): boolean =>
      column.separators.includes(";") && column.lineOf(code) === value;
    for (const value of values) {
      const mayPass = value === NONE ? new Uint8Array(passes.length).fill(1) : this.#cellsLike(value);
      const whole = mayPass.map(
        (may, code) => may && Number(holds(column.itemsOf(code), value) || isWholeList(code, value)),
      );
      const isWhole = column.holdsLists || value === NONE || whole.includes(1);
      const found = isWhole ? whole : column.matching({ kind: "text", text: fold(value) });
      for (let code = 0; code < passes.length; code++) passes[code] |= found[code];
    }
    return addRowsWhere(noRows(column.codes.length), column.codes, passes);
  }

  /** The `selected` values are listed whatever their count. With `text`, only values that have its words are. */
  count(rows: Uint32Array, selected: string[], text = "", most = MAX_LISTED): FacetCounts {
    const { names, folded, pairs, order } = this.#listed();
    const counts = sumByItem(this.column.tally(rows), pairs, names.length);
    const isSelected = new Uint8Array(names.length);
    for (const value of selected) {
      folded.equalTo(fold(value).trim()).forEach((isLike, item) => {
        if (isLike && names.at(item) === value) isSelected[item] = 1;
      });
    }
    const words = fold(text).split(" ").filter(Boolean);
    const found = words.map((word) => folded.containing(word));
    const values: FacetCounts["values"] = [];
    let unlisted = 0;
    for (const item of order) {
      if (!(counts[item] || isSelected[item] || order.length <= SHORT_FACET)) continue;
      if (!found.every((has) => has[item])) continue;
      if (values.length < most || isSelected[item])
        values.push({ value: names.at(item), count: counts[item] });
      else unlisted++;
    }
    return { kind: "values", column: this.column.name, label: this.label, values, unlisted };
  }

  #cellsLike(value: string): Uint8Array {
    return this.column.matching({ kind: "equals", column: this.column.name, text: fold(value).trim() });
  }

  #listed() {
    this.#items ??= listItems(this.column, this.#traits);
    return this.#items;
  }
}

function holds(items: string[], value: string): boolean {
  return items.length === 0 ? value === NONE : items.includes(value);
}

/** The values that a column's cells hold. */
function listItems(column: IndexedColumn, { offersNone, isUnlisted }: FacetTraits) {
  const known = new Map<string, number>();
  const found: number[] = [];
  const listed = new Set<string>();
  /** Per code, 1 where it has a value that is listed. */
  const isFilled = new Uint8Array(column.plain.length);
  for (let code = 0; code < column.plain.length; code++) {
    const items = column.itemsOf(code);
    for (const item of items) {
      if (isUnlisted?.(item, items.length)) continue;
      if (isUnlisted) listed.add(item);
      isFilled[code] = 1;
    }
    for (const name of items.length === 0 && offersNone ? [NONE] : items) {
      if (!known.has(name)) known.set(name, known.size);
      found.push(code, known.get(name) ?? 0);
    }
  }
  const list = [...known.keys()];
  const names = pack(list);
  const folded = new FoldedTexts(names);
  /** Pairs of a code and one of its items. */
  const pairs = Uint32Array.from(found);
  const totals = sumByItem(column.tally(), pairs, list.length);
  const ranks = naturalRanks(folded.texts);
  /** The items that are listed, most frequent first. Fixed, so that a list does not reshuffle under the pointer. */
  const offered = [...list.keys()].filter(
    (item) => list[item] !== NONE && (!isUnlisted || listed.has(list[item])),
  );
  const isNumeric = offered.every((item) => /^\d/.test(list[item]));
  offered.sort((a, b) => (isNumeric ? 0 : totals[b] - totals[a]) || ranks[a] - ranks[b]);
  const none = known.get(NONE);
  if (none !== undefined && isFilled.includes(1)) offered.push(none);
  return { names, folded, pairs, isFilled, order: Uint32Array.from(offered) };
}

function sumByItem(perCode: Uint32Array, pairs: Uint32Array, itemCount: number): Uint32Array {
  const counts = new Uint32Array(itemCount);
  for (let at = 0; at < pairs.length; at += 2) counts[pairs[at + 1]] += perCode[pairs[at]];
  return counts;
}
