import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { TestRunner } from "vitest";
import { isStrict } from "./strict.ts";

/** What Windows lacks, or keeps for administrators. */
const POSIX = ["symbolic links", "signals", "file modes"] as const;

/** A program counts only on Linux, since those of other systems take other flags. */
type Need = (typeof POSIX)[number] | "Linux" | "git" | "mkfifo" | "openssl" | "rsync" | "sh" | "tar" | "zip";

export function has(need: Need): boolean {
  if (POSIX.some((feature) => feature === need)) return process.platform !== "win32";
  if (process.platform !== "linux") return false;
  const folders = (process.env.PATH ?? "").split(delimiter);
  return need === "Linux" || folders.some((folder) => existsSync(join(folder, need)));
}

/** Skips the running test, with the reason, where one of these is missing. A strict run fails instead. */
export function needs(...all: Need[]): void {
  const missing = all.filter((need) => !has(need));
  if (missing.length === 0) return;
  const reason = `It needs ${missing.join(" and ")}, as on Linux.`;
  if (!isStrict) TestRunner.getCurrentTest()?.context.skip(reason);
  throw new Error(reason);
}
