import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Contender {
  name: string;
  command: string[];
  /** Runs before each timing. */
  prepare?(): void;
  /** Default: as many as the others. */
  rounds?: number;
  /** Printed after its figures, once it has run. */
  note?(): string;
}

export interface Measure {
  seconds: number;
  megabytes: number;
}

const LEAST_SAMPLE_MS = 150;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The wall time, processor time and peak resident memory of a whole process. GNU time reports the last two. */
export function measure(command: string[]): Measure & { processorSeconds: number } {
  const folder = mkdtempSync(join(tmpdir(), "zarrium-time-"));
  const report = join(folder, "peak");
  try {
    const start = performance.now();
    const { status, stderr, error } = spawnSync(
      "/usr/bin/time",
      ["-f", "%U %S %M", "-o", report, ...command],
      {
        stdio: ["ignore", "ignore", "pipe"],
        maxBuffer: 1 << 28,
      },
    );
    const seconds = (performance.now() - start) / 1000;
    if (status !== 0) throw new Error(`${command.join(" ")} failed: ${error ?? String(stderr).slice(-2000)}`);
    const [user, system, kibibytes] = readFileSync(report, "utf8").split(" ").map(Number);
    return { seconds, processorSeconds: user + system, megabytes: (kibibytes * 1024) / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs the contenders in turn, so that all meet the same machine, and prints each against the first. */
export function compare(title: string, contenders: Contender[], rounds: number): void {
  const runs = contenders.map((): Measure[] => []);
  // One run that does not count brings the files into the page cache.
  contenders[0].prepare?.();
  measure(contenders[0].command);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      if (round >= (contender.rounds ?? rounds)) continue;
      contender.prepare?.();
      runs[index].push(measure(contender.command));
    }
  }
  const medians = runs.map((own) => median(own.map(({ seconds }) => seconds)));
  console.log(`\n${title}`);
  for (const [index, { name, note }] of contenders.entries()) {
    const peak = Math.max(...runs[index].map(({ megabytes }) => megabytes));
    const cells = [
      `${medians[index].toFixed(2)} s`,
      `${(medians[index] / medians[0]).toFixed(2)} ×`,
      `${peak.toFixed(0)} MB`,
    ];
    console.log(
      `  ${name.padEnd(28)}${cells.map((cell) => cell.padStart(11)).join("")}  ${note?.() ?? ""}`.trimEnd(),
    );
  }
}

/** Runs each in turn within this process, and gives the median processor time of one call, in milliseconds. */
export async function processorTimes(works: (() => unknown)[], rounds: number): Promise<number[]> {
  const times = works.map((): number[] => []);
  // The first round warms up the compiler, and does not count.
  for (let round = 0; round <= rounds; round++) {
    for (const [index, work] of works.entries()) {
      const start = process.cpuUsage();
      let calls = 0;
      let spent = 0;
      while (spent < LEAST_SAMPLE_MS) {
        await work();
        calls++;
        const { user, system } = process.cpuUsage(start);
        spent = (user + system) / 1000;
      }
      if (round > 0) times[index].push(spent / calls);
    }
  }
  return times.map(median);
}

/** One line of a comparison between a library and code of our own. */
export function printPair(name: string, [library, ours]: number[], note = ""): void {
  const cells = [`${library.toFixed(2)} ms`, `${ours.toFixed(2)} ms`, `${(ours / library).toFixed(2)} ×`];
  console.log(`  ${name.padEnd(40)}${cells.map((cell) => cell.padStart(11)).join("")}  ${note}`.trimEnd());
}

export function report(name: string, figure: string): void {
  console.log(`  ${name.padEnd(44)}${figure}`);
}
export const ms = (time: number): string => `${time.toFixed(0)} ms`;
export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
