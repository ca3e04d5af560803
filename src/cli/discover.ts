import { type Command, Option } from "commander";
import type { ListOptions } from "../pipeline/list-images.ts";
import { addAccessFlags, addSearchFlags } from "./flags.ts";
import { counted, exitCodeFor, printFailures, printWarnings, say } from "./messages.ts";
import { withProgress } from "./progress.ts";

interface DiscoverFlags extends ListOptions {
  output?: string;
  format: "csv" | "tsv";
  allowFailures?: boolean;
  verbose?: boolean;
}

export function addDiscover(program: Command): void {
  const command = program
    .command("discover")
    .description("list the images as a table")
    .argument("<source...>", "a folder, store, zip, or s3://, gs:// or https:// URL")
    .option("-o, --output <file>", "where the table goes (default: standard output)")
    .addOption(
      new Option("--format <format>", "what separates the cells").choices(["csv", "tsv"]).default("csv"),
    )
    .option("--base-url <url>", "add a uri column: this URL, then each path")
    .option("--include-metadata", "add the dimensions, channels and more")
    .option("--allow-failures", "exit with 0 even if some stores cannot be read");
  addAccessFlags(addSearchFlags(command)).optionsGroup("Options:").action(runDiscover);
}

async function runDiscover(sources: string[], flags: DiscoverFlags): Promise<void> {
  const [{ listImages }, { formatCsv }, { writeUserFile }] = await Promise.all([
    import("../pipeline/list-images.ts"),
    import("../catalog/csv.ts"),
    import("../pipeline/user-files.ts"),
  ]);
  const { table, failures, warnings } = await withProgress((onProgress) =>
    listImages(sources, { ...flags, onProgress }),
  );
  const text = formatCsv(table, flags.format === "tsv" ? "\t" : ",");
  if (flags.output && flags.output !== "-") writeUserFile(flags.output, text);
  else process.stdout.write(text);
  printWarnings(warnings, !!flags.verbose);
  printFailures(failures, !!flags.verbose);
  say(`Found ${counted(table.rows.length, "image")}${flags.output ? `, listed in ${flags.output}` : ""}.`);
  process.exitCode = exitCodeFor(failures, flags.allowFailures);
}
