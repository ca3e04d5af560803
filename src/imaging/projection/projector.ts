import crc32 from "crc-32";
import { readAhead } from "../../read-ahead.ts";
import type { ByteSource, Stamps } from "../../zarr/chunk-reader.ts";
import type { Plane } from "../../zarr/values.ts";
import { release } from "../release.ts";
import { type Accumulator, createAccumulator, finish, mergeAt } from "./accumulator.ts";
import { type FoldResults, foldChunkStacks } from "./fold-chunks.ts";
import type { ProjectionPlan } from "./plan.ts";

export type FoldChunkStacks = (plan: ProjectionPlan, first: number, end: number) => Promise<FoldResults>;

export interface ListableSource extends ByteSource {
  list?(folder: string): Promise<{ files: string[]; folders: string[] } | undefined>;
}

/** A folder has a stamp too, under a key that ends with a slash. It changes when a name comes or goes. */
export function listingStamp(listing: { files: string[]; folders: string[] } | undefined): string {
  return listing ? String(crc32.str([...listing.files, ...listing.folders].sort().join("/"))) : "";
}

export interface Projection {
  /** One per requested channel. */
  planes: Plane[];
  /** Whether any chunk existed. If not, the planes hold the fill value. */
  hasPixels: boolean;
  /** Whether any chunk was absent. */
  hasGaps: boolean;
  depth?: DepthPlanes;
}

/** What the plan's `depth` asked for, one plane per channel. Frames lie one below the other; sides have z down. */
export interface DepthPlanes {
  frames?: Plane[];
  sides?: { xz: Plane[]; yz: Plane[] };
}

/** Chunk stacks are handed out in tasks of about this many decoded bytes. */
const TASK_BYTES = 32 << 20;

const KEPT_BYTES = 4 << 20;

/** Caches the first reads: the probe that chooses a projection reads chunks that the projection needs again. */
function keepingFirstReads(source: ByteSource): ByteSource {
  const kept = new Map<string, Awaited<ReturnType<ByteSource["read"]>>>();
  let size = 0;
  return {
    isRemote: source.isRemote,
    whyEmpty: () => source.whyEmpty?.(),
    async read(key, range) {
      // Chunks are read by range. Metadata is read to see that the store still answers, so it is never kept.
      if (!range) return source.read(key);
      const id = JSON.stringify([key, range]);
      if (kept.has(id)) return kept.get(id);
      const file = await source.read(key, range);
      // An absence that may be a guess is asked about again.
      if (!file && source.whyEmpty?.()) return undefined;
      size += id.length + (file?.bytes.length ?? 0);
      if (size <= KEPT_BYTES) kept.set(id, file);
      return file;
    },
  };
}

/** Carries out plans, and keeps a record of every file that they read. */
export class Projector {
  readonly source: ListableSource;
  readonly stamps: Stamps = new Map();
  readonly warnings = new Set<string>();
  /** The total cost of the plans so far. */
  spent = 0;
  readonly #run: FoldChunkStacks;
  readonly #tasksAtOnce: number;

  constructor(run: FoldChunkStacks, tasksAtOnce: number, source: ListableSource) {
    this.source = source;
    this.#run = run;
    this.#tasksAtOnce = tasksAtOnce;
  }

  /** A projector that works on the calling thread. */
  static on(source: ListableSource): Projector {
    const kept = source.isRemote ? keepingFirstReads(source) : source;
    return new Projector(
      (plan, first, end) => foldChunkStacks(kept, plan, first, end),
      source.isRemote ? 2 : 1,
      source,
    );
  }

  /** Undefined for a file that is absent. */
  async readJson(key: string): Promise<unknown> {
    const file = await this.source.read(key);
    if (!this.stamps.has(key)) this.stamps.set(key, file?.stamp ?? "");
    return file && JSON.parse(new TextDecoder().decode(file.bytes));
  }

  async project(plan: ProjectionPlan): Promise<Projection> {
    const { channels, level } = plan.request;
    this.spent += plan.cost;
    const create = (width: number, height: number): Accumulator[] =>
      channels.map(() => createAccumulator(plan.operation, level.encoding.dtype, width, height));
    // The only stack of a channel is its result, with nothing to merge.
    const isOneTile = plan.stackCount === plan.channelGroups.length;
    const targets = isOneTile ? [] : create(plan.width, plan.height);
    const { frames = [], frameBin = [1, 1], frameWidth = 0, frameHeight = 0, sideBin } = plan.depth ?? {};
    const sideHeight = sideBin ? Math.ceil(plan.planes / sideBin) : 0;
    const parts = plan.depth && {
      frames: create(frameWidth, frameHeight * frames.length),
      xz: create(plan.width, sideHeight),
      yz: create(plan.height, sideHeight),
    };
    const framesAreApart = [plan.xs, plan.ys].every((spans, axis) =>
      spans.every(({ target }) => target % frameBin[axis] === 0),
    );
    const perTask = Math.max(1, Math.floor((TASK_BYTES * plan.stackCount) / plan.cost) || 1);
    const firsts = Array.from(
      { length: Math.ceil(plan.stackCount / perTask) },
      (_, index) => index * perTask,
    );
    const run = (first: number): Promise<FoldResults> =>
      this.#run(plan, first, Math.min(first + perTask, plan.stackCount));
    const areApart = plan.zRuns.length === 1 && plan.bin[0] * plan.bin[1] === 1;
    let [hasPixels, hasGaps] = [false, false];
    for await (const results of readAhead(firsts, this.#tasksAtOnce, run)) {
      for (const { output, part, x, y, values } of results.patches) {
        if (isOneTile && !part) {
          targets[output] = values;
          continue;
        }
        if (parts && part) mergeAt(parts[part][output], values, x, y, part === "frames" && framesAreApart);
        else mergeAt(targets[output], values, x, y, areApart);
        release(values);
      }
      // The first stamp counts: a file that changed since then must look stale next time.
      for (const [key, stamp] of results.stamps) if (!this.stamps.has(key)) this.stamps.set(key, stamp);
      for (const warning of results.warnings) this.warnings.add(warning);
      hasPixels ||= results.present > 0;
      hasGaps ||= results.absent > 0;
    }
    const depth = parts && {
      frames: frames.length > 0 ? parts.frames : undefined,
      sides: sideBin ? { xz: parts.xz, yz: parts.yz } : undefined,
    };
    return { planes: targets.map(finish), hasPixels, hasGaps, depth };
  }
}
