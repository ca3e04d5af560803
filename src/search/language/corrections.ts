/** Loaded only for a search that needs it. */
import type { SearchedColumn, Term, TextTerm } from "./query.ts";
import { hastyForm, readingsOf } from "./readings.ts";
import { wordsOf } from "./vocabulary.ts";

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
const SUGGESTIONS_PER_WORD = 3;

/** `misses` are those of the text's `terms` that match no row. */
export async function correct(
  text: string,
  terms: Term[],
  misses: TextTerm[],
  columns: SearchedColumn[],
): Promise<Spelling> {
  const fixes: { start: number; end: number; typed: string; meant: string; isSafe: boolean }[] = [];
  for (const { text: word, column, place, isWhole } of misses) {
    if (!place) continue;
    const typed = text.slice(place.start, place.end);
    if (isWhole) {
      // A table may have the number in one column, and its unit in another.
      const [, number, unit] = /^([\d.,]+) ?([^\d\s]+)$/.exec(typed) ?? [];
      if (unit && !column) fixes.push({ ...place, typed, meant: `"${number}" ${unit}`, isSafe: false });
      continue;
    }
    // Every word matches inside longer ones, so a wildcard only parts words.
    if (/[^*]/.test(word) && word.includes("*")) {
      fixes.push({ ...place, typed, meant: typed.replace(/\*+/g, " ").trim(), isSafe: true });
      continue;
    }
    const { closestWord, rankNear } = await import("./typos.ts");
    const sought = columns.filter(({ name }) => !column || name === column);
    const words = (await Promise.all(sought.map(wordsOf))).flat();
    const hasty = hastyForm(word);
    const [full, ...rivals] = words.filter(
      ({ folded }) => /[-α-ω]/.test(folded) && hastyForm(folded) === hasty,
    );
    if (full && rivals.every(({ folded }) => readingsOf(full.folded).includes(folded))) {
      fixes.push({ ...place, typed, meant: full.spelling, isSafe: true });
      continue;
    }
    // Edit distance judges a correction, since Fuse does not count the letters that a word has too many.
    const closest = closestWord(word, words)?.spelling;
    const isSafe = closest !== undefined && SAFE_TO_CORRECT.test(word) && !/\d/.test(closest);
    const others = isSafe
      ? []
      : rankNear(
          word,
          words.sort((a, b) => b.rows - a.rows),
        ).map(({ spelling }) => spelling);
    const choices = new Map([closest ?? [], others].flat().map((meant) => [meant.toLowerCase(), meant]));
    for (const meant of [...choices.values()].slice(0, SUGGESTIONS_PER_WORD)) {
      fixes.push({
        ...place,
        typed,
        meant: /^(or|and|not)$/i.test(meant) ? `"${meant}"` : meant,
        isSafe,
      });
    }
  }
  // In lower case it may be a word, as in `not treated`, so the other sense is only offered.
  for (const { text: word, place } of terms.filter((term) => term.kind === "text")) {
    const next = place && word === "not" && /^ +(?=\S)/.exec(text.slice(place.end));
    if (!place || !next) continue;
    const after = text.slice(place.end).trim().split(" ")[0];
    const end = place.end + next[0].length + after.length;
    fixes.push({
      start: place.start,
      end,
      typed: text.slice(place.start, end),
      meant: `-${after}`,
      isSafe: false,
    });
  }
  const withFixes = (chosen: typeof fixes): string =>
    chosen
      .toSorted((a, b) => a.start - b.start)
      .reduceRight(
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
        search: withFixes(
          fixes.filter(
            (other) => other === fix || (other.isSafe && (other.end <= fix.start || other.start >= fix.end)),
          ),
        ),
      })),
  };
}
