import { wrap } from "comlink";
import type { Config } from "../catalog/config.ts";
import { messageOf } from "../errors.ts";
import type { GalleryState } from "./state.ts";
import type { Answer, AnswerFunction } from "./worker.ts";

export type Ask = (state: GalleryState) => Promise<Answer>;

/** Starts the worker that holds the catalogue, so that neither loading nor searching blocks the page. */
export function startWorker(builtConfig: Config): { ask: Ask; stop: () => void } {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const answer = wrap<AnswerFunction>(worker);
  const root = new URL(".", document.baseURI).href;
  const runtimeFile = document.querySelector<HTMLMetaElement>('meta[name="zarrium-runtime"]')?.content;
  let failure: Answer | undefined;
  const waiting = new Set<(answer: Answer) => void>();

  // A worker whose script does not load would leave every question unanswered.
  worker.addEventListener("error", () => {
    failure = problemOf("The script that searches it did not start. Try reloading the page.");
    for (const resolve of waiting) resolve(failure);
  });

  function ask(state: GalleryState): Promise<Answer> {
    if (failure) return Promise.resolve(failure);
    return new Promise((resolve) => {
      waiting.add(resolve);
      answer({ root, builtConfig, runtimeFile }, state)
        .then(resolve, (error: unknown) => resolve(problemOf(messageOf(error))))
        .finally(() => waiting.delete(resolve));
    });
  }

  return { ask, stop: () => worker.terminate() };
}

function problemOf(message: string): Answer {
  return { screen: { kind: "problem", heading: "The gallery could not be loaded", message } };
}
