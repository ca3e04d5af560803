import { oncePer } from "../engine/recent.ts";
import { pause } from "../worker/pause.ts";
import { fold } from "./fold.ts";
import type { SearchedColumn } from "./query.ts";

export interface ColumnValue {
  text: string;
  folded: string;
  rows: number;
}

export interface Word {
  folded: string;
  /** As it is spelt where it first occurs. */
  spelling: string;
  rows: number;
  /** Which letters and digits it has, one bit each. */
  letters: number;
}

/** Only so many of a column's values are read. A longer one holds names, whose words soon repeat. */
const MOST_VALUES = 30_000;
/** Waiting questions are answered after each step of so many values. */
const STEP_VALUES = 1_000;
/** No longer value is offered as a completion. */
const MOST_LENGTH = 80;
const WORD = /[\p{L}\p{N}\p{M}]{2,40}/gu;
/** Like `NF-κB` and `wild-type`, which are a word as a whole too. */
const COMPOUND = /(?<![\p{L}\p{N}])\p{L}[\p{L}\p{N}]{0,15}\p{Pd}[\p{L}\p{N}]{0,3}\p{L}[\p{L}\p{N}]{0,15}/gu;

export function lettersOf(folded: string): number {
  let bits = 0;
  for (let at = 0; at < folded.length; at++) bits |= 1 << (folded.charCodeAt(at) % 32);
  return bits;
}

/** Resolves to whether the values that it visited are all that the column has. */
async function readValues(
  column: SearchedColumn,
  visit: (value: string, rows: number) => void,
): Promise<boolean> {
  let count = 0;
  for (const [value, rows] of column.values()) {
    if (count++ === MOST_VALUES) return false;
    visit(value, rows);
    if (count % STEP_VALUES === 0) await pause();
  }
  return true;
}

/** The values of a column, the commonest first. */
export const valuesOf = oncePer(async (column: SearchedColumn) => {
  const values: ColumnValue[] = [];
  const isWhole = await readValues(column, (text, rows) => {
    if (text && text.length <= MOST_LENGTH) values.push({ text, folded: fold(text), rows });
  });
  return { column, values: values.sort((a, b) => b.rows - a.rows), isWhole };
});

/** The words of a column, without bare numbers. */
export const wordsOf = oncePer(async (column: SearchedColumn) => {
  const words = new Map<string, Word>();
  await readValues(column, (value, rows) => {
    for (const spelling of [WORD, COMPOUND].flatMap((pattern) => value.match(pattern) ?? [])) {
      if (/^\d+$/.test(spelling)) continue;
      const folded = fold(spelling);
      const word = words.get(folded);
      if (word) word.rows += rows;
      else words.set(folded, { folded, spelling, rows, letters: lettersOf(folded) });
    }
  });
  return [...words.values()];
});
