import { proxy, wrap } from "comlink";
import type { Config } from "../../catalog/config/config.ts";
import { messageOf } from "../../errors.ts";
import { Recent } from "../engine/recent.ts";
import { isMissingScript, reportMissing } from "../load/missing-files.ts";
import type { DownloadKind, OnLoading } from "../results.ts";
import type { GalleryState } from "../state.ts";
import { latestOnly } from "./latest-only.ts";
import { pageContextOf, takeWorker } from "./spawn.ts";
import type { Answer, WorkerInterface } from "./worker.ts";

/** A call of `ask`, `complete` or `facetValues` that a later one overtakes gets the later one's result. */
export type SearchClient = ReturnType<typeof startWorker>;

/** Starts the worker that holds the catalogue, so that neither loading nor searching blocks the page. */
export function startWorker(builtConfig: Config, onLoading: OnLoading = () => undefined) {
  const { worker, failed } = takeWorker();
  const remote = wrap<WorkerInterface>(worker);
  void remote.start(pageContextOf(builtConfig), proxy(onLoading));

  let failure: Error | undefined;
  const waiting = new Set<(error: Error) => void>();
  // A worker whose script does not load would leave every question unanswered.
  void failed.then(() => {
    failure = new Error("The script that searches it did not start. Try reloading the page.");
    reportMissing();
    for (const reject of waiting) reject(failure);
  });
  function call<Result>(result: Promise<Result>): Promise<Result> {
    if (failure) return Promise.reject(failure);
    return new Promise((resolve, reject) => {
      waiting.add(reject);
      result.catch((error) => isMissingScript(error) && reportMissing());
      result.then(resolve, reject).finally(() => waiting.delete(reject));
    });
  }

  // A table that is slow to load must not hold up questions about another, nor one facet take another's values.
  const asking = new Recent<typeof ask>();
  const listing = new Recent<typeof list>();
  const ask = (state: GalleryState) => call(remote.answer(state)).catch(problemOf);
  const list = (state: GalleryState, column: string, text: string) =>
    call(remote.facetValues(state, column, text));
  return {
    /** Never rejects: a failure is a screen. */
    ask: (state: GalleryState) => asking.get([state.config, state.data], () => latestOnly(ask))(state),
    /** In the table that was last asked about. Never rejects. */
    complete: latestOnly((text: string, caret: number) => call(remote.complete(text, caret)).catch(() => [])),
    facetValues: (state: GalleryState, column: string, text: string) =>
      listing.get(column, () => latestOnly(list))(state, column, text),
    download: (state: GalleryState, kind: DownloadKind) => call(remote.download(state, kind)),
    neighbours: (state: GalleryState, idOrRow: string | number) => call(remote.neighbours(state, idOrRow)),
    stop: () => worker.terminate(),
  };
}

function problemOf(error: unknown): Answer {
  const heading = "The gallery could not be loaded";
  return { screen: { kind: "problem", heading, message: messageOf(error) } };
}
