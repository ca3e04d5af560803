import type { Catalogue } from "./catalogue.ts";
import { valuesOf } from "./language/complete.ts";
import { wordsOf } from "./language/vocabulary.ts";
import { pause } from "./pause.ts";

/** Does ahead, in steps that let questions in, what the first search, completion and typo would wait for. */
export async function warmUp({ searched }: Catalogue): Promise<void> {
  const steps = [
    ...searched.map((column) => () => column.folded),
    ...searched.map((column) => () => valuesOf(column)),
    ...searched.map((column) => () => wordsOf(column)),
  ];
  for (const step of steps) {
    await pause();
    step();
  }
}
