/** What is measured inside a page. Every time is taken by the page's own clock. */
import type { Browser, Page } from "@playwright/test";
import { RARE_GENE } from "./table.ts";

const PATIENCE = 180_000;
/** In milliseconds: long enough for the page to draw the results below the first screen. */
const SETTLING = 1_000;

/** None has been asked before, and each finds other rows than the one before it. */
const QUERIES = [
  [
    "m",
    "mito",
    "mitoc",
    "b",
    "brain",
    "brain da",
    "brain danio",
    "plate_00",
    "plate_0012",
    "0004217",
    "7",
    RARE_GENE,
  ],
  ["epiderme", "gfp actin", "zarr", '"good signal"', "tissue:ret", "tissue=liver", "probes=lamin", "gene:ab"],
  ["-dapi", "kidney -homo", "kidney OR pancreas", "(mus OR homo) 63x", "z_planes>100", "exposure_ms<20.5"],
  [
    "date:2024-01..2024-06",
    "hipocampus",
    "cerebelum tubulin",
    "QQQQ9",
    "name:_00001",
    "NCBI:txid7227 OR spab",
  ],
  ['species:"danio rerio" z_planes:10..50', 'tissue:kid "out of', "synapsin (", "12", "2021-03", "a e i"],
  ["?tissue=brain", "?tissue=brain&tissue=liver&probes=GFP", "?range.z_planes=20..80&species=Homo+sapiens"],
  ["?search=drift&magnification=40x", "?search=drift&magnification=40x&page=3", `?gene=${RARE_GENE}`],
].flat();
const SORTS = ["?sort.desc=path", "?sort.asc=gene", "?sort.desc=exposure_ms", "?sort.asc=date"];

export interface Timed {
  text: string;
  /** Until the results are laid out, and until the page had them from its worker. */
  time: number;
  answered: number;
}

/** Marks each arrival of results from a worker. Call it before the page loads. */
export async function markAnswers(page: Page): Promise<void> {
  await page.addInitScript(() => {
    window.Worker = class extends Worker {
      constructor(...args: ConstructorParameters<typeof Worker>) {
        super(...args);
        this.addEventListener("message", ({ data }) => data.value?.screen && performance.mark("answered"));
      }
    };
  });
}

/** With nothing cached. */
export async function onNewPage<Result>(
  browser: Browser,
  work: (page: Page) => Promise<Result>,
): Promise<Result> {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
  try {
    return await work(await context.newPage());
  } finally {
    await context.close();
  }
}

/** From the start of the navigation until the page has such an element. */
export async function timeUntil(page: Page, url: string, selector: string): Promise<number> {
  await page.addInitScript((wanted) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(wanted)) return;
      performance.mark("found");
      observer.disconnect();
    });
    observer.observe(document, { childList: true, subtree: true, attributes: true });
  }, selector);
  await page.goto(url, { waitUntil: "commit" });
  const time = await page.waitForFunction(
    () => performance.getEntriesByName("found")[0]?.startTime,
    undefined,
    {
      timeout: PATIENCE,
      polling: 100,
    },
  );
  return time.jsonValue();
}

interface SearchTimes {
  queries: Timed[];
  sorts: Timed[];
  longestTask: number;
  /** The mean processor time of the page's main thread, for a query and the gap after it. */
  busy: number;
}

/** `gap` is from one query's results to the next query, in milliseconds. */
export async function searchTimes(page: Page, gap: number): Promise<SearchTimes> {
  const tasks = await page.evaluateHandle(() => {
    const durations: number[] = [];
    new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({
      type: "longtask",
    });
    return durations;
  });
  await page.getByRole("searchbox").focus();
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const timed: Timed[] = [];
  for (const text of [...QUERIES, ...SORTS]) {
    await page.waitForTimeout(gap);
    timed.push(await page.evaluate(timeOf, text));
  }
  await page.waitForTimeout(SETTLING);
  const { metrics } = await session.send("Performance.getMetrics");
  const seconds = metrics.find(({ name }) => name === "TaskDuration")?.value ?? Number.NaN;
  return {
    busy: (1000 * seconds) / timed.length,
    queries: timed.slice(0, QUERIES.length),
    sorts: timed.slice(QUERIES.length),
    longestTask: Math.max(0, ...(await tasks.jsonValue())),
  };
}

/** Runs in the page: from the input, or from following a `?link`, until other results are laid out. */
function timeOf(text: string): Promise<Timed> {
  const shown = (): string =>
    [
      document.querySelector("[role=status]")?.textContent?.match(/^[\d,]*/),
      document
        .querySelector(".found .card-link")
        ?.getAttribute("href")
        ?.match(/[0-9a-f]{16}/),
    ].join();
  const before = shown();
  const start = performance.now();
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`The results did not change for ${text}`)), 30_000);
    const observer = new MutationObserver(() => {
      if (shown() === before) return;
      observer.disconnect();
      clearTimeout(timer);
      document.body.getBoundingClientRect();
      const time = performance.now() - start;
      const answered = (performance.getEntriesByName("answered").at(-1)?.startTime ?? Number.NaN) - start;
      resolve({ text, time, answered });
    });
    observer.observe(document.body, {
      childList: true,
      subtree: true,
      characterData: true,
      attributes: true,
    });
    if (text.startsWith("?")) {
      history.pushState(null, "", text);
      dispatchEvent(new PopStateEvent("popstate"));
    } else {
      document.execCommand("selectAll");
      document.execCommand("insertText", false, text);
    }
  });
}

/** In bytes, after a collection: the heaps and the array buffers of the page and its workers. */
export async function memoryOf(browser: Browser, page: Page): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { targetInfos } = await session.send("Target.getTargets");
  const origin = new URL(page.url()).origin;
  const targets = targetInfos.filter(({ url }) => url.startsWith(origin));
  if (!targets.some(({ type }) => type === "worker")) throw new Error("The page's worker was not found.");
  let bytes = 0;
  for (const { targetId } of targets) {
    const { sessionId } = await session.send("Target.attachToTarget", { targetId, flatten: false });
    const call = async (method: string): Promise<Record<string, number>> => {
      const reply = new Promise<Record<string, number>>((resolve, reject) => {
        session.on("Target.receivedMessageFromTarget", ({ message }) => {
          const { id, result, error } = JSON.parse(message);
          if (id) (error ? reject : resolve)(error ?? result);
        });
      });
      await session.send("Target.sendMessageToTarget", {
        sessionId,
        message: JSON.stringify({ id: 1, method }),
      });
      return reply;
    };
    await call("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await call("Runtime.getHeapUsage");
    bytes += usedSize + backingStorageSize;
  }
  await session.detach();
  return bytes;
}
