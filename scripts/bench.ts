/**
 * `npm run bench -- [WORK...] [--peer COMMAND] [--peer-site FOLDER] [--rounds N] [--rows N,N] [--stores FOLDER]
 * [--pan-seconds N]`.
 * docs/performance.md has the method.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { type Contender, compare, megabytes } from "./bench/measure.ts";
import { pythonWithCodecs } from "./bench/python.ts";
import { type StoreSet, storesOf } from "./bench/stores.ts";
import { machineNode, projectRoot } from "./command.mjs";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    "pan-seconds": { type: "string", default: "300" },
    peer: { type: "string" },
    "peer-site": { type: "string" },
    rows: { type: "string", default: "100000,1000000" },
    rounds: { type: "string", default: "5" },
    stores: { type: "string", default: join(projectRoot, ".bench") },
  },
});
const rounds = Number(flags.rounds);
const root = resolve(flags.stores);
mkdirSync(root, { recursive: true });
const scratch = mkdtempSync(join(root, "output-"));
const main = join(projectRoot, "dist", "cli", "main.js");
const zarrium = [process.execPath, main];
const machineVersion = execFileSync(machineNode, ["--version"], { encoding: "utf8" }).trim();

/** Each run gets a folder that has never been used: deleting files just before would slow the disk. */
function withFreshOutput(name: string, command: (output: string) => string[], ownRounds?: number): Contender {
  const contender: Contender = {
    name,
    command: [],
    rounds: ownRounds,
    prepare() {
      contender.command = command(mkdtempSync(join(scratch, "run-")));
    },
  };
  return contender;
}

/** Zarrium on each Node, then the peer, which takes the same arguments. */
function everyTool(args: (output: string) => string[], peerRounds: number): Contender[] {
  return [
    withFreshOutput(`Zarrium, Node ${process.version}`, (output) => [...zarrium, ...args(output)]),
    ...(machineVersion === process.version
      ? []
      : [
          withFreshOutput(`Zarrium, Node ${machineVersion}`, (output) => [
            machineNode,
            main,
            ...args(output),
          ]),
        ]),
    ...(flags.peer && peerRounds > 0
      ? [
          withFreshOutput(
            "peer",
            (output) => ["sh", "-c", `${flags.peer} "$@"`, "sh", ...args(output)],
            peerRounds,
          ),
        ]
      : []),
  ];
}

/** `edge` is that of the picture which the command reads for. */
function floorOf(stores: string, edge: number): Contender {
  const script = join(import.meta.dirname, "bench", "floor.py");
  return { name: "floor", command: [pythonWithCodecs(), script, stores, String(edge)] };
}

function sizeOf(site: string): string {
  const files = readdirSync(site, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const bytes = files.reduce((sum, { parentPath, name }) => sum + statSync(join(parentPath, name)).size, 0);
  return `${megabytes(bytes)} in ${files.length.toLocaleString("en")} files`;
}

/** A build, the same again, and one with each of `configs`. */
async function benchBuild(
  set: StoreSet,
  mostRounds: number,
  configs: Record<string, object> = {},
): Promise<void> {
  const stores = await storesOf(root, set);
  const ownRounds = Math.min(rounds, mostRounds);
  function buildWith(name: string, ...args: string[]): Contender {
    let site = "";
    const command = (output: string): string[] => {
      site = output;
      return [...zarrium, "build", stores, "-o", site, ...args];
    };
    return Object.assign(withFreshOutput(name, command, ownRounds), { note: () => sizeOf(site) });
  }
  const first = buildWith("Zarrium");
  const again: Contender = {
    name: "again, nothing changed",
    command: [],
    rounds: ownRounds,
    prepare() {
      again.command = first.command;
    },
  };
  const others = Object.entries(configs).map(([name, config], index) => {
    const file = join(scratch, `${set}-${index}.json`);
    writeFileSync(file, JSON.stringify(config));
    return buildWith(name, "--config", file);
  });
  compare(`build on ${set}`, [floorOf(stores, 1024), first, again, ...others], rounds);
}

function benchMips(title: string, stores: string, peerRounds: number, mostRounds = rounds): void {
  compare(
    `mips on ${title}`,
    [floorOf(stores, 300), ...everyTool((output) => ["mips", stores, "-o", output], peerRounds)],
    Math.min(rounds, mostRounds),
  );
}

const NO_EXTRAS = { channelSwitches: false, labelOutlines: false, slider: false, sideViews: false };

const WORK: Record<string, () => Promise<void>> = {
  "build-screen": () => benchBuild("screen", 1),
  "build-many": () => benchBuild("many", 1),
  "build-stacks": () => benchBuild("stacks", 3, { "with no extras": { render: NO_EXTRAS } }),
  "build-deep": () => benchBuild("deep", 3),
  async fields() {
    (await import("./bench/fields.ts")).benchFields({ zarrium, root, scratch });
  },
  "mips-screen": async () => benchMips("screen", await storesOf(root, "screen"), 0, 3),
  async "mips-many"() {
    const many = await storesOf(root, "many");
    benchMips("many", many, 0, 3);
    // Zarrcade would take a quarter of an hour for them all.
    if (flags.peer) benchMips("the first 50 of many", join(many, "batch_00"), 1);
  },
  "mips-stacks": async () => benchMips("stacks", await storesOf(root, "stacks"), 1),
  "mips-deep": async () => benchMips("deep", await storesOf(root, "deep"), 1),
  "mips-deeper": async () => benchMips("deep, at ten times the depth", await storesOf(root, "deeper"), 0, 1),
  async discover() {
    const many = await storesOf(root, "many");
    const contenders = everyTool(() => ["discover", many, "--include-metadata"], rounds);
    compare(
      "discover --include-metadata on many",
      flags.peer ? [...contenders.splice(-1), ...contenders] : contenders,
      rounds,
    );
  },
  async search() {
    const { benchSearch } = await import("./bench/browser.ts");
    const sizes = flags.rows.split(",").map(Number);
    await benchSearch({ zarrium, scratch, rounds, sizes, peerSite: flags["peer-site"] });
  },
  async live() {
    const { benchLive } = await import("./bench/live.ts");
    await benchLive({ zarrium, root, scratch, rounds, panSeconds: Number(flags["pan-seconds"]) });
  },
  decoding: async () => (await import("./bench/decoding.ts")).benchDecoding(rounds),
  pictures: async () => (await import("./bench/pictures.ts")).benchPictures(rounds),
  "s3-client": async () => (await import("./bench/s3-client.ts")).benchS3Client(scratch, rounds),
  s3: async () => (await import("./bench/s3.ts")).benchS3(await storesOf(root, "many"), zarrium),
};

/** `build` and `mips` stand for theirs on every set of stores. */
const chosen = positionals.flatMap((name) =>
  ["build", "mips"].includes(name) ? Object.keys(WORK).filter((work) => work.startsWith(name)) : name,
);
const unknown = chosen.find((name) => !Object.hasOwn(WORK, name));
if (unknown) throw new Error(`No work is named ${unknown}. There are: ${Object.keys(WORK).join(", ")}.`);
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}. Median of up to ${rounds} runs, its ratio to the first line, and peak memory.`,
);
try {
  for (const name of chosen.length > 0 ? chosen : Object.keys(WORK)) await WORK[name]();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
