/**
 * Keeps two runs from writing the same files, on one machine or many. A run puts down a claim of its own and
 * then looks for others, so that no run ever has to take a lock away from another.
 */
import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { codeOf, unlessThrown } from "../../errors.ts";
import { removePath, writeAtomically } from "../../storage/disk/atomic-write.ts";
import { whenFreeSync } from "../../storage/disk/busy-files.ts";
import { STATE_FOLDER } from "./owned-files.ts";

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

interface Claim {
  format: number;
  host: string;
  /** Where `pid` means this process: containers may share a host's name. */
  space: string;
  pid: number;
  /** When the process started. A later process may get the same pid. */
  started: string;
  shard?: Shard;
}

const CLAIM_FORMAT = 1;
const BEAT_MS = 5_000;
/** A run on another machine is taken for dead after this long. NFS shows a file's time up to a minute late. */
const SILENCE_MS = 120_000;
const RETRY_MS = 500;
/** On a thread of its own, since publishing a large site keeps the main one busy for minutes. */
const HEARTBEAT = `
const { path, text, ms } = require("node:worker_threads").workerData;
setInterval(() => require("node:fs").writeFile(path, text, { flag: "r+" }, () => {}), ms);`;

/** Runs `work` once no other run is in its way. Shards of one division do not wait for each other. */
export async function withLock<Result>(
  site: string,
  { shard, onWait }: { shard?: Shard; onWait?(holder: string): void },
  work: () => Promise<Result>,
): Promise<Result> {
  const folder = join(site, STATE_FOLDER, "locks");
  const path = join(folder, `${randomUUID()}.json`);
  const { pid } = process;
  const own: Claim = {
    format: CLAIM_FORMAT,
    host: hostname(),
    space: unlessThrown(() => readlinkSync("/proc/self/ns/pid")) ?? "",
    pid,
    started: startOf(pid) ?? "",
    shard,
  };
  const text = JSON.stringify(own);
  let heartbeat: Worker | undefined;
  try {
    for (let told = ""; ; await sleep(RETRY_MS * (0.5 + Math.random()))) {
      writeAtomically(path, text);
      const rival = liveClaims(folder, path, own).find((other) => !canShare(own.shard, other.shard));
      if (!rival) break;
      removePath(path);
      const holder = `process ${rival.pid} on ${rival.host}`;
      if (holder !== told) onWait?.(holder);
      told = holder;
    }
    heartbeat = new Worker(HEARTBEAT, { eval: true, execArgv: [], workerData: { path, text, ms: BEAT_MS } });
    return await work();
  } finally {
    void heartbeat?.terminate();
    if (existsSync(path)) removePath(path);
  }
}

function canShare(a: Shard | undefined, b: Shard | undefined): boolean {
  return !!a && !!b && a.count === b.count && a.index !== b.index;
}

/** Removes the claims of runs that have died. */
function liveClaims(folder: string, ownPath: string, own: Claim): Claim[] {
  // The time comes from the file system, because the machines' clocks may disagree.
  const now = statSync(ownPath).mtimeMs;
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const beat = whenFreeSync(() => statSync(path, { throwIfNoEntry: false }))?.mtimeMs;
    if (path === ownPath || beat === undefined) return [];
    const claim = name.startsWith(".") ? undefined : readClaim(path);
    const isNear = claim?.host === own.host && claim.space === own.space;
    const started = isNear ? startOf(claim.pid) : "";
    const isAlive =
      started === "" ? now - beat < SILENCE_MS : started !== undefined && started === claim?.started;
    if (!isAlive) removePath(path);
    return isAlive && claim ? [claim] : [];
  });
}

function readClaim(path: string): Claim | undefined {
  const claim = unlessThrown(() => JSON.parse(readFileSync(path, "utf8")) as Claim);
  return claim && Number.isInteger(claim.pid) && claim.pid > 0 ? claim : undefined;
}

/** Nothing where there is no such process. Empty where the system does not say when it started. */
function startOf(pid: number): string | undefined {
  const stat = unlessThrown(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  if (stat === undefined) return exists(pid) ? "" : undefined;
  const [state, ...fields] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return state === "Z" ? undefined : fields[18];
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
