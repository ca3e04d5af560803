/** Starts the worker. It imports nothing, so that a page can call `startEarly` long before React has loaded. */

/** Tells the worker to fetch the site's own index before it is asked anything. */
export interface Prefetch {
  prefetch: string[];
  root: string;
}

interface Spawned {
  worker: Worker;
  /** Kept if its script does not load. */
  failed: Promise<void>;
}

let early: Spawned | undefined;
let isEarlyTaken = false;

export function siteRoot(): string {
  return new URL(".", document.baseURI).href;
}

/** The index's parts are named, with spaces between, in some element's `data-search-index`. */
export function startEarly(): void {
  early ??= spawn();
  const paths = document.querySelector<HTMLElement>("[data-search-index]")?.dataset.searchIndex;
  const link = new URLSearchParams(location.search);
  if (!paths || link.get("config") || link.get("data")) return;
  early.worker.postMessage({ prefetch: paths.split(" "), root: siteRoot() } satisfies Prefetch);
}

/** The first caller gets the worker that was started early, whichever of the two came first. */
export function takeWorker(): Spawned {
  if (isEarlyTaken) return spawn();
  isEarlyTaken = true;
  early ??= spawn();
  return early;
}

function spawn(): Spawned {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  return { worker, failed: new Promise((resolve) => worker.addEventListener("error", () => resolve())) };
}
