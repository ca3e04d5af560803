import { availableParallelism } from "node:os";
import { extname } from "node:path";
import Tinypool from "tinypool";
import { ZarriumError } from "../../errors.ts";
import { viewOptionsFor } from "../../imaging/draw.ts";
import { loadSharp } from "../../imaging/encode.ts";
import { Projector } from "../../imaging/projector.ts";
import type { StrandResults } from "../../imaging/strands.ts";
import { planView } from "../../imaging/view.ts";
import { DEFAULT_REQUESTS } from "../../storage/access.ts";
import { WriteError } from "../../storage/atomic-write.ts";
import type { StoreLocation } from "../../storage/location.ts";
import { isUrl } from "../../storage/remote-address.ts";
import type { OnProgress } from "../progress.ts";
import { type Failure, failureOf, type Job, type Outcome, runJob } from "./job.ts";
import type { Lot } from "./worker.ts";

/** Below this many decoded bytes, sharing an image among the threads gains nothing. */
const LEAST_SHARED_COST = 64 << 20;
/** Jobs under way on one thread: while one waits for the encoder or the network, another reads. */
const OVERLAP = { local: 4, remote: 16 };
/** What the jobs under way on one thread may count as, together. It bounds their memory. */
const COST_PER_THREAD = 96 << 20;

/** About how many decoded bytes a job reads. */
export function costOf({ subject, settings }: Job): number {
  if (Array.isArray(subject)) return LEAST_SHARED_COST;
  if (subject.shape.includes(0)) return 0;
  const method = settings.projection === "auto" ? "max" : settings.projection;
  return planView(subject, viewOptionsFor(subject, settings), method).cost;
}

/** Runs jobs on worker threads: each on one, but an image that is much of the work on all of them. */
export class Renderer {
  readonly #threads: number;
  #pool: Tinypool | undefined;

  constructor(threads: number = availableParallelism()) {
    this.#threads = threads;
  }

  /** Starts the threads, so that they load while the images are being found. */
  warmUp(): void {
    this.#start();
  }

  /** Calls `onDone` for each job, in no set order. Throws only where the output cannot be written. */
  async run<Item extends Job>(
    jobs: Item[],
    onProgress: OnProgress | undefined,
    onDone: (job: Item, outcome: Outcome) => void,
  ): Promise<void> {
    const queue = jobs.map((job) => ({ job, cost: costOf(job) })).sort((a, b) => b.cost - a.cost);
    const total = queue.reduce((sum, { cost }) => sum + cost, 0);
    const overlap = jobs.some(({ location }) => isUrl(location.source)) ? OVERLAP.remote : OVERLAP.local;
    const running = new Set<Promise<void>>();
    let load = 0;
    let fault: unknown;
    let done = 0;
    onProgress?.({ step: "render", done, total: jobs.length });
    for (const { job, cost } of queue) {
      const isShared = cost > LEAST_SHARED_COST && cost > total / (4 * this.#threads);
      const weight = Math.max(1 / overlap, Math.min(1, cost / COST_PER_THREAD) / 2);
      const share = isShared ? this.#threads / 2 : weight;
      while (running.size > 0 && load + share > this.#threads) await Promise.race(running);
      if (fault) break;
      load += share;
      const work: Promise<void> = this.#render(job, isShared)
        .then((outcome) => {
          if (outcome.status === "failed" && outcome.isFatal)
            throw new WriteError(outcome.problem.message, outcome.problem);
          onDone(job, outcome);
          onProgress?.({ step: "render", done: ++done, total: jobs.length });
        })
        .catch((error: unknown) => {
          fault ??= error;
        })
        .finally(() => {
          running.delete(work);
          load -= share;
        });
      running.add(work);
    }
    await Promise.all(running);
    if (fault) throw fault;
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
    this.#pool = undefined;
  }

  async #render(
    { place, subject, settings, folder, outputs, ...rest }: Job,
    isShared: boolean,
  ): Promise<Outcome> {
    const job = { place, subject, settings, folder, outputs, location: this.#shareRequests(rest.location) };
    try {
      return await (isShared ? runJob(job, this.#sharedProjector(job)) : this.#start().run(job));
    } catch (error) {
      return failureOf(error, place);
    }
  }

  #sharedProjector({ place, location }: Job): Projector {
    // This thread will encode the picture, and is idle until then.
    loadSharp().catch(() => {});
    return new Projector(async (plan, first, end) => {
      const lot: Lot = { place, location, plan, first, end };
      const results: StrandResults | Failure = await this.#start().run(lot, { name: "projectLot" });
      if ("problem" in results) throw new ZarriumError(results.problem.message, results.problem);
      return results;
    }, 2 * this.#threads);
  }

  /** Each thread has connections of its own, and the user's bound is on all of them together. */
  #shareRequests(location: StoreLocation): StoreLocation {
    const requests = Math.max(1, Math.floor((location.access.requests ?? DEFAULT_REQUESTS) / this.#threads));
    return { ...location, access: { ...location.access, requests } };
  }

  #start(): Tinypool {
    this.#pool ??= new Tinypool({
      filename: new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href,
      minThreads: this.#threads,
      maxThreads: this.#threads,
      concurrentTasksPerWorker: OVERLAP.remote,
      // A thread that sleeps on an atomic would not hear from the encoder or the network.
      useAtomics: false,
      // Frequent small collections free the pictures' buffers before they set off a full one.
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    return this.#pool;
  }
}
