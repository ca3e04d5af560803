/** The least room, in pixels: above the first picture, between two rows of pictures, and for a table's row. */
const LEAST = { above: 90, between: 36, row: 61 };

let cardWidth = 0;

/** How many results can be in view. For cards, it goes by the width of the last one that was on show. */
export function screenful(isTable: boolean): number {
  if (isTable) return Math.ceil(innerHeight / LEAST.row);
  cardWidth = document.querySelector(".card")?.clientWidth ?? cardWidth;
  const room = document.querySelector(".found")?.clientWidth;
  if (!cardWidth || !room) return Number.POSITIVE_INFINITY;
  const rows = Math.ceil((innerHeight - LEAST.above) / (cardWidth + LEAST.between));
  return Math.max(1, rows) * Math.max(1, Math.floor(room / cardWidth));
}
