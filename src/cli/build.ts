import type { Command } from "commander";
import type { BuildOptions, BuildResult } from "../pipeline/build.ts";
import { splitSource } from "../pipeline/discover/source.ts";
import {
  addAccessFlags,
  addRenderFlags,
  addSearchFlags,
  addServerFlags,
  repeatable,
  webUrl,
} from "./flags.ts";
import {
  counted,
  exitCodeFor,
  formatBytes,
  formatSeconds,
  printFailures,
  printWarnings,
  say,
  shellWord,
} from "./messages.ts";
import { withProgress } from "./progress.ts";
import { type ServerFlags, startServer } from "./serve.ts";

interface BuildFlags extends Omit<BuildOptions, "sources">, ServerFlags {
  output: string;
  serve?: boolean;
  allowFailures?: boolean;
  verbose?: boolean;
}

export function addBuild(program: Command): void {
  const command = program
    .command("build")
    .description("find the images, render them and write the gallery")
    .argument(
      "<source...>",
      "a folder, store, zip, or s3://, gs:// or https:// URL; NAME=SOURCE puts NAME/ before its paths",
    )
    .option("-o, --output <folder>", "where the site goes", "site")
    .option("--config <file>", "a config.json")
    .option("--title <text>", "the gallery's title")
    .option("--base-url <url>", "where visitors reach the local stores (default: data/ under the site)")
    .option("--site-url <url>", "where the site will be", webUrl)
    .option("--metadata <table>", "join a table's columns to the images (repeatable)", repeatable)
    .option("--force", "render and write everything again")
    .option("--allow-failures", "exit with 0 even if some images fail");
  addSearchFlags(command);
  addRenderFlags(command, "auto");
  addAccessFlags(command);
  addServerFlags(command.optionsGroup("Looking at it:").option("--serve", "serve the site once it is built"));
  command.optionsGroup("Options:").action(runBuild);
}

async function runBuild(sources: string[], flags: BuildFlags): Promise<void> {
  const { build } = await import("../pipeline/build.ts");
  const result = await withProgress((onProgress) => build({ ...flags, sources, onProgress }));
  printWarnings(result.warnings, !!flags.verbose);
  printFailures(result.failures, !!flags.verbose);
  printSummary(result, flags.output);
  process.exitCode = exitCodeFor(result.failures, flags.allowFailures);
  if (flags.serve) return startServer(result.output, result.data, flags);
  const local = sources.filter((source) => !splitSource(source).target.includes("://"));
  const words = ["zarrium", "serve", flags.output, ...local.flatMap((source) => ["--data", source])];
  say(`To look at it: ${words.map(shellWord).join(" ")}`);
}

function printSummary(result: BuildResult, output: string): void {
  const subjects =
    counted(result.images, "image") + (result.plates > 0 ? ` and ${counted(result.plates, "plate")}` : "");
  const pictures = [
    `${result.rendered} rendered`,
    result.reused > 0 && `${result.reused} unchanged`,
    result.empty > 0 && `${result.empty} with no pixels`,
    result.failures.length > 0 && `${result.failures.length} failed`,
  ];
  say(`\nBuilt ${subjects} in ${formatSeconds(process.uptime())}: ${pictures.filter(Boolean).join(", ")}.`);
  say(`${output} holds ${counted(result.files, "file")}, ${formatBytes(result.bytes)}.`);
}
