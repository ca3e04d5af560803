import type { Command } from "commander";
import type { BuildOptions, BuildResult } from "../commands/build.ts";
import { countOf, shellWord } from "../words.ts";
import { addClusterFlags, type ClusterFlags, runShard, runSlurm } from "./cluster.ts";
import { runDryRun } from "./dry-run.ts";
import {
  addAccessFlags,
  addRenderFlags,
  addSearchFlags,
  addServerFlags,
  publicUrl,
  repeatable,
  webUrl,
} from "./flags.ts";
import { keepHeapSmall } from "./heap.ts";
import { formatBytes, formatSeconds, formatSubjects, say } from "./messages.ts";
import { addOutcomeFlags, conclude } from "./outcome.ts";
import { withProgress } from "./progress.ts";
import { type ServerFlags, startServer } from "./serve.ts";

interface BuildFlags extends Omit<BuildOptions, "sources">, ServerFlags, ClusterFlags {
  output: string;
  serve?: boolean;
  dryRun?: boolean;
}

export function addBuild(program: Command): void {
  const command = program
    .command("build")
    .description("find the images, render them and write the gallery")
    .argument(
      "<source...>",
      "a folder, store, zip, table of stores, or s3://, gs:// or https:// URL; NAME=SOURCE puts NAME/ before its paths",
    )
    .option("-o, --output <folder>", "where the site goes", "site")
    .option("--config <file>", "a config.json")
    .option("--title <text>", "the gallery's title")
    .option(
      "--base-url <url>",
      "where visitors reach the local stores (default: data/ under the site)",
      publicUrl,
    )
    .option("--site-url <url>", "where the site will be", (text) => publicUrl(webUrl(text)))
    .option(
      "--metadata <table>",
      "join a table's columns to the images; FILE#NAME names a worksheet (repeatable)",
      repeatable,
    )
    .option(
      "--join <column>",
      "the column that names each image, or COLUMN=KEY, like 'Site=field-from-1' (repeatable; default: guessed)",
      repeatable,
    )
    .option("--pattern <pattern>", "make columns from paths, like '{date}_{line}.zarr'")
    .option("--force", "render and write everything again")
    .option("--prune", "remove the earlier entries of images that cannot be read")
    .option("--dry-run", "show what would be joined, published and rendered, and write nothing");
  addOutcomeFlags(command);
  addSearchFlags(command);
  addRenderFlags(command, "auto");
  addAccessFlags(command);
  addClusterFlags(command);
  addServerFlags(command.optionsGroup("Looking at it:").option("--serve", "serve the site once it is built"));
  command.optionsGroup("Options:").action(runBuild);
}

async function runBuild(sources: string[], flags: BuildFlags): Promise<void> {
  keepHeapSmall();
  const { shard, slurm, plan } = flags;
  if (/^([\w-]+(\.[\w-]+)+|localhost)(:\d+)?(\/|$)/.test(flags.baseUrl ?? ""))
    say(`--base-url ${flags.baseUrl} is taken as a folder under the site. A host needs https:// before it.`);
  const onWait = (holder: string): void =>
    say(`\nWaiting for another run in ${flags.output} to end: ${holder}.`);
  const options = { ...flags, sources, onWait };
  if (flags.dryRun) return runDryRun(options, flags);
  if (shard) return runShard(options, shard, flags);
  if (slurm && !plan) return runSlurm(options, slurm, flags);
  const result = await withProgress(options, async (shown) =>
    plan
      ? (await import("../commands/cluster/slurm.ts")).publishPlan(shown, plan)
      : (await import("../commands/build.ts")).build(shown),
  );
  await conclude(result, flags);
  printSummary(result, flags.output);
  if (flags.serve) return startServer(result.output, result.data, flags);
  const { formatDataFlag } = await import("../commands/serve.ts");
  const words = [
    "zarrium",
    "serve",
    flags.output,
    ...result.data.flatMap((mount) => ["--data", formatDataFlag(mount)]),
  ];
  say(`To look at it: ${words.map(shellWord).join(" ")}`);
}

function printSummary(result: BuildResult, output: string): void {
  say();
  for (const note of result.notes) say(note);
  say(`Published columns: ${result.columns.join(", ")}.`);
  const subjects = formatSubjects(result);
  const pictures = [
    `${result.rendered} rendered`,
    result.reused > 0 && `${result.reused} unchanged`,
    result.empty > 0 && `${result.empty} with no pixels`,
    result.unfound > 0 && `${result.unfound} with none found`,
    result.kept > 0 && `${result.kept} kept from before`,
    result.failures.length > 0 && `${result.failures.length} failed`,
  ];
  say(`Built ${subjects} in ${formatSeconds(process.uptime())}: ${pictures.filter(Boolean).join(", ")}.`);
  say(`${output} holds ${countOf(result.files, "file")}, ${formatBytes(result.bytes)}.`);
}
