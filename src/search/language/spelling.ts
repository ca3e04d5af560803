import { editDistance } from "../../catalog/suggest.ts";
import { parseQuery } from "./parse.ts";
import { type SearchedColumn, type TextTerm, wantedTerms } from "./query.ts";
import { lettersOf, type Word, wordsOf } from "./vocabulary.ts";

export interface Spelling {
  /** The text to search for: what was typed, with the corrections. */
  search: string;
  /** Made without asking. The page has to say so. */
  corrections: { typed: string; meant: string }[];
  /** Only offered. `search` is the text with this word replaced. */
  suggestions: { typed: string; meant: string; search: string }[];
}

/** Genes, clones and lines differ by a digit or are short, and a wrong one is worse than none. */
const SAFE_TO_CORRECT = /^\p{L}{6,}$/u;
const MOST_MISSPELT = 5;

/** Looks for the nearest word only where a word matches no row at all, so exact matches never get company. */
export async function checkSpelling(
  text: string,
  columns: SearchedColumn[],
  matchesAnyRow: (term: TextTerm) => boolean,
): Promise<Spelling> {
  const misses = wantedTerms(parseQuery(text, columns).query)
    .filter((term) => term.kind === "text")
    .filter((term) => term.place && term.text.length >= 3 && !matchesAnyRow(term))
    .slice(0, MOST_MISSPELT);
  const fixes: { start: number; end: number; typed: string; meant: string; isSafe: boolean }[] = [];
  for (const { text: word, column, place } of misses) {
    const meant = await nearestWord(word, column ? columns.filter(({ name }) => name === column) : columns);
    if (!meant || !place) continue;
    const isSafe = SAFE_TO_CORRECT.test(word) && !/\d/.test(meant);
    // Alone and in capitals, these two would be operators.
    fixes.push({
      ...place,
      typed: text.slice(place.start, place.end),
      meant: /^(OR|AND)$/.test(meant) ? meant.toLowerCase() : meant,
      isSafe,
    });
  }
  const withFixes = (chosen: typeof fixes): string =>
    chosen.reduceRight(
      (result, { start, end, meant }) => result.slice(0, start) + meant + result.slice(end),
      text,
    );
  const safe = fixes.filter(({ isSafe }) => isSafe);
  return {
    search: withFixes(safe),
    corrections: safe.map(({ typed, meant }) => ({ typed, meant })),
    suggestions: fixes
      .filter(({ isSafe }) => !isSafe)
      .map((fix) => ({
        typed: fix.typed,
        meant: fix.meant,
        search: withFixes(fixes.filter((other) => other.isSafe || other === fix)),
      })),
  };
}

async function nearestWord(word: string, columns: SearchedColumn[]): Promise<string | undefined> {
  const allowed = word.length < 6 ? 1 : 2;
  const letters = lettersOf(word);
  // Fuse takes microseconds a word, so it is shown only those that could be near enough.
  const isNear = ({ folded, letters: others }: Word): boolean =>
    Math.abs(folded.length - word.length) <= allowed &&
    bitCount(letters & ~others) <= allowed &&
    bitCount(others & ~letters) <= allowed;
  const candidates = columns.flatMap((column) => wordsOf(column).result.filter(isNear));
  if (candidates.length === 0) return undefined;
  const { default: Fuse } = await import("fuse.js/basic");
  const fuse = new Fuse(
    candidates.map(({ folded }) => folded),
    { isCaseSensitive: true, ignoreLocation: true, threshold: (allowed + 1) / word.length },
  );
  // Fuse forgives what a word has too much, and counts two swapped letters twice.
  const [best] = fuse
    .search(word)
    .map(({ refIndex }) => ({
      ...candidates[refIndex],
      edits: editDistance(word, candidates[refIndex].folded, allowed),
    }))
    .filter(({ edits }) => edits > 0 && edits <= allowed)
    .sort((a, b) => a.edits - b.edits || b.rows - a.rows);
  return best?.spelling;
}

function bitCount(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}
