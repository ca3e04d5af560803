import type { IndexedColumn } from "./column.ts";
import { naturalRanks } from "./texts/natural-ranks.ts";

/** Every row, sorted by a column. Equal cells keep the table's order or that of `ties`, and empty ones come last either way. */
export function orderBy(column: IndexedColumn, isDescending: boolean, ties?: Uint32Array): Uint32Array {
  const { codes } = column;
  const isText = column.type === "text";
  const ranks = isText ? naturalRanks(column.folded.texts) : numberRanks(column.numbers);
  const isEmpty = column.folded.equalTo("");
  const count = ranks.length;
  for (let code = 0; code < count; code++) {
    if (isEmpty[code]) ranks[code] = count + 1;
    // Like `n/a` among numbers.
    else if (!isText && Number.isNaN(column.numbers[code])) ranks[code] = count;
    else if (isDescending) ranks[code] = count - 1 - ranks[code];
  }
  const places = new Uint32Array(count + 3);
  for (let row = 0; row < codes.length; row++) places[ranks[codes[row]] + 1]++;
  for (let rank = 1; rank < places.length; rank++) places[rank] += places[rank - 1];
  const order = new Uint32Array(codes.length);
  for (let at = 0; at < codes.length; at++) {
    const row = ties ? ties[at] : at;
    order[places[ranks[codes[row]]]++] = row;
  }
  return order;
}

function numberRanks(numbers: Float64Array): Uint32Array {
  const sorted = numbers.toSorted();
  return new Uint32Array(numbers.length).map((_, code) => countBelow(sorted, numbers[code]));
}

export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
