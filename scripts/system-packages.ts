/** Installs what the tests need from outside npm. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";
import { attempt, projectRoot, run } from "./command.mjs";

const CHROMIUM_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function onPath(names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

async function aptInstall(packages: string[]): Promise<boolean> {
  const isRoot = process.getuid?.() === 0;
  if (!onPath(["apt-get"]) || !(isRoot || onPath(["sudo"]))) return false;
  console.error(`Installing with apt-get: ${packages.join(" ")}`);
  const aptGet = (...args: string[]): Promise<number> =>
    attempt(isRoot ? "env" : "sudo", ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args]);
  // One unreachable source fails the update, and the install may work all the same.
  await aptGet("update");
  return (await aptGet("install", "--yes", "--no-install-recommends", ...packages)) === 0;
}

/** Installs those of the packages in a folder's debian-packages.txt that are missing. */
export async function installTestPackages(folder = "tests"): Promise<void> {
  if (process.platform !== "linux") return;
  const list = readFileSync(join(projectRoot, folder, "debian-packages.txt"), "utf8");
  const missing = (list.replace(/#.*/g, "").match(/\S+/g) ?? []).filter(
    (name) =>
      !/^Status: install ok installed$/m.test(String(spawnSync("dpkg-query", ["--status", name]).stdout)),
  );
  if (missing.length === 0 || (await aptInstall(missing))) return;
  console.error(
    `Could not install ${missing.join(", ")}. Some tests need these, or your system's equivalents.`,
  );
  if (process.env.ZARRIUM_STRICT) process.exit(1);
}

/** The path of a Chromium that is installed: CHROMIUM_PATH, else one on PATH, else Playwright's own. */
export function findChromium(): string | undefined {
  const named = process.env.CHROMIUM_PATH;
  if (named && !existsSync(named)) {
    console.error(`CHROMIUM_PATH names ${named}, which does not exist.`);
    process.exit(1);
  }
  return named || onPath(CHROMIUM_NAMES) || [chromium.executablePath()].find(existsSync);
}

/** The path of a Chromium. Where there is none, installs Debian's package, else Playwright's download. */
export async function provideChromium(): Promise<string> {
  const present = findChromium();
  if (present) return present;

  // Ubuntu's package only installs a snap, which does not run in containers.
  const isDebian =
    existsSync("/etc/os-release") && /^ID="?debian"?$/m.test(readFileSync("/etc/os-release", "utf8"));
  const installed = isDebian && (await aptInstall(["chromium"])) && onPath(CHROMIUM_NAMES);
  if (installed) return installed;

  await run(process.execPath, ["node_modules/@playwright/test/cli.js", "install", "--no-shell", "chromium"]);
  return chromium.executablePath();
}
