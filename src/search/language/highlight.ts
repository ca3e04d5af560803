import { fold } from "./fold.ts";

/** A run of text that is, or is not, part of a match. */
export interface Mark {
  text: string;
  isMatch: boolean;
}

/** Cuts text, as it is spelt, where the folded `words` begin and end. */
export function markMatches(text: string, words: string[]): Mark[] {
  if (words.length === 0) return [{ text, isMatch: false }];
  // A letter keeps its accents, and may fold to several letters or none.
  const letters = text.match(/\P{M}\p{M}*|\p{M}+/gu) ?? [];
  const pieces = letters.map(fold);
  const folded = pieces.join("");
  const isCovered = new Uint8Array(folded.length);
  for (const word of words.filter(Boolean)) {
    for (let at = folded.indexOf(word); at >= 0; at = folded.indexOf(word, at + 1))
      isCovered.fill(1, at, at + word.length);
  }
  const marks: Mark[] = [];
  let at = 0;
  for (const [index, letter] of letters.entries()) {
    const isMatch = isCovered.subarray(at, at + pieces[index].length).includes(1);
    at += pieces[index].length;
    const last = marks.at(-1);
    if (last?.isMatch === isMatch) last.text += letter;
    else marks.push({ text: letter, isMatch });
  }
  return marks;
}

const LEAD = 16;
const LENGTH = 120;

/** The part of a long cell that holds its first match, which a card has room for. */
export function excerpt(text: string, words: string[]): string {
  const [first, second] = markMatches(text, words);
  const before = second && !first.isMatch ? [...first.text].length : 0;
  const start = before > 2 * LEAD ? before - LEAD : 0;
  const letters = [...text];
  return (
    (start > 0 ? "…" : "") +
    letters.slice(start, start + LENGTH).join("") +
    (start + LENGTH < letters.length ? "…" : "")
  );
}
