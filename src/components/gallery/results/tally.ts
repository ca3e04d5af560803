import type { Results } from "../../../search/results.ts";
import { countOf, formatCount } from "../../../words.ts";

type Counts = Pick<Results, "matches" | "plates" | "total" | "hasPlates">;

/** What the cards are, like `26 images and 2 plates`. */
export function matchesText({ matches, plates }: Pick<Counts, "matches" | "plates">): string {
  const images = countOf(matches - plates, "image");
  if (plates === 0) return images;
  return (plates < matches ? `${images} and ` : "") + countOf(plates, "plate");
}

/** The status: the number of cards, what follows it, and an aside. */
export function statusOf(results: Counts): [count: string, words: string, aside?: string] {
  const { matches, plates, total, hasPlates } = results;
  const count = formatCount(matches);
  if (plates > 0 && plates < matches) return [count, " results", matchesText(results)];
  // A search unfolds plates, so a collection with any has no one total.
  if (matches < total && !hasPlates) return [count, ` of ${countOf(total, "image")}`];
  return [count, matchesText(results).slice(count.length)];
}
