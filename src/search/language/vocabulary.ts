import { fold } from "./fold.ts";
import type { SearchedColumn } from "./query.ts";

export interface Word {
  folded: string;
  /** As first met. */
  spelling: string;
  rows: number;
  /** Which letters and digits it has, one bit each. */
  letters: number;
}

/** A column with more values than this names each image, and its first values have its words. */
const MOST_VALUES = 30_000;
const WORD = /[\p{L}\p{N}\p{M}]{2,40}/gu;

const known = new WeakMap<SearchedColumn, Word[]>();

export function lettersOf(folded: string): number {
  let bits = 0;
  for (let at = 0; at < folded.length; at++) bits |= 1 << (folded.charCodeAt(at) % 32);
  return bits;
}

/** The words of a column, without bare numbers. They are gathered on first use. */
export function wordsOf(column: SearchedColumn): Word[] {
  const cached = known.get(column);
  if (cached) return cached;
  const words = new Map<string, Word>();
  let left = MOST_VALUES;
  for (const [value, rows] of column.values()) {
    if (left-- === 0) break;
    for (const spelling of value.match(WORD) ?? []) {
      if (/^\d+$/.test(spelling)) continue;
      const folded = fold(spelling);
      const word = words.get(folded);
      if (word) word.rows += rows;
      else words.set(folded, { folded, spelling, rows, letters: lettersOf(folded) });
    }
  }
  const list = [...words.values()];
  known.set(column, list);
  return list;
}
