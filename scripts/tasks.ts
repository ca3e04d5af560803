/**
 * What each npm script does. Tasks call each other here and not through `npm run`: a nested npm would run
 * on the build tools' Node, and the path of the machine's own would be lost.
 */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { machineNode, projectRoot, run } from "./command.mjs";

process.env.ASTRO_TELEMETRY_DISABLED = "1";

const COMMAND = join(projectRoot, "dist", "cli", "main.js");

/** The package that has each tool, where its name differs. */
const PACKAGES: Record<string, string> = {
  biome: "@biomejs/biome",
  playwright: "@playwright/test",
  tsc: "typescript",
};

/** Starts the tool's own script, because the launchers in node_modules/.bin need a shell on Windows. */
function tool(name: string, ...args: string[]): Promise<void> {
  const folder = join(projectRoot, "node_modules", PACKAGES[name] ?? name);
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as {
    bin: Record<string, string>;
  };
  console.error(`\n> ${name} ${args.join(" ")}`);
  return run(process.execPath, [join(folder, bin[name]), ...args]);
}

function zarrium(...args: string[]): Promise<void> {
  console.error(`\n> zarrium ${args.join(" ")}`);
  return run(machineNode, [COMMAND, ...args]);
}

async function build(): Promise<void> {
  await tool("tsc", "-p", "tsconfig.node.json");
  await tool("astro", "build");
  await run(process.execPath, ["scripts/make-docs.ts", "schema"]);
}

async function buildExamples(...args: string[]): Promise<void> {
  await build();
  await run(process.execPath, ["scripts/make-examples.ts"]);
  const inputs = ["--config", "examples/config.json", "--metadata", "examples/samples.csv"];
  await zarrium("build", "examples/stores", "-o", "examples/site", ...inputs, ...args);
}

async function typecheck(): Promise<void> {
  await tool("tsc", "-p", "tsconfig.node.json", "--noEmit");
  await tool("astro", "check");
}

/** Loaded late: it imports Playwright, which other tasks need not wait for. */
async function setUpSystem(): Promise<void> {
  const { installTestPackages, provideChromium } = await import("./system-packages.ts");
  await installTestPackages();
  process.env.CHROMIUM_PATH = await provideChromium();
}

// `biome ci` colours even a log file.
const colors = process.stdout.isTTY ? [] : ["--colors=off"];
const lint = (...args: string[]): Promise<void> =>
  tool("biome", "ci", "--error-on-warnings", ...colors, ...args);
const testPackage = (): Promise<void> => tool("vitest", "run", "--config", "tests/package/vitest.config.ts");

async function testViewers(...args: string[]): Promise<void> {
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error("Start this through npm, as in `npm run test:viewers`.");
  const settings = ["--prefix", "tests/viewers", "--include=dev", "--ignore-scripts"];
  await run(process.execPath, [npm, "ci", ...settings, "--loglevel=error", "--no-audit", "--no-fund"]);
  await tool("vite", "build", "--config", "tests/viewers/vite.config.ts");
  await tool("playwright", "test", "--config", "tests/viewers/playwright.config.ts", ...args);
}

async function testCluster(): Promise<void> {
  const { installTestPackages } = await import("./system-packages.ts");
  await installTestPackages("tests/cluster");
  await tool("vitest", "run", "--config", "tests/cluster/vitest.config.ts");
}

async function testBrowsers(): Promise<void> {
  const { installTestPackages } = await import("./system-packages.ts");
  await installTestPackages("tests/browsers");
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--config", "tests/browsers/vitest.config.ts"];
  await run("sh", ["tests/browsers/isolated.sh", process.execPath, ...vitest]);
}

const TASKS: Record<string, (...args: string[]) => Promise<void>> = {
  build,
  lint,
  typecheck,
  format: (...args) => tool("biome", "check", "--write", ...args),
  docs: () => run(process.execPath, ["scripts/make-docs.ts"]),
  examples: buildExamples,
  async start(...args) {
    const isFlag = (word = ""): boolean => word.startsWith("-");
    const namesSource = args.some((word, at) => !isFlag(word) && !isFlag(args[at - 1]));
    if (!namesSource) return buildExamples("--serve", ...args);
    await build();
    // npm has moved to the project's root, and the user's paths count from where they typed.
    await run(machineNode, [COMMAND, "build", "--serve", ...args], { cwd: process.env.INIT_CWD });
  },
  async dev(...args) {
    await buildExamples();
    await tool("astro", "dev", ...args);
  },
  async preview(...args) {
    const isBuilt = ["dist/cli/main.js", "examples/stores"].every((path) =>
      existsSync(join(projectRoot, path)),
    );
    if (!isBuilt || !existsSync(join(projectRoot, "examples/site/index.html"))) await buildExamples();
    await zarrium("serve", "examples/site", "--data", "examples/stores", ...args);
  },
  async prepare() {
    // tsc leaves the output of deleted sources behind, which must not be shipped.
    if (["pack", "publish"].includes(process.env.npm_command ?? "")) {
      rmSync(join(projectRoot, "dist"), { recursive: true, force: true });
    }
    await build();
  },
  async bench(...args) {
    await build();
    await run(process.execPath, ["scripts/bench.ts", ...args]);
  },
  async screenshot() {
    await setUpSystem();
    await buildExamples();
    await run(process.execPath, ["scripts/screenshot.ts"]);
  },
  async test() {
    // Neither needs the other, and on a new machine each takes a minute.
    await Promise.all([setUpSystem(), lint().then(typecheck).then(build)]);
    await tool("vitest", "run");
    await tool("playwright", "test");
    // These install more packages, so they are left out of everyday runs.
    if (!process.env.ZARRIUM_STRICT) return;
    await testPackage();
    await testViewers();
    await testBrowsers();
    await testCluster();
  },
  async "test:browsers"() {
    await build();
    await testBrowsers();
  },
  async "test:viewers"(...args) {
    await setUpSystem();
    await build();
    await testViewers(...args);
  },
  async "test:cluster"() {
    await build();
    await testCluster();
  },
  async "test:package"() {
    await build();
    await testPackage();
  },
};

const [name, ...args] = process.argv.slice(2);
if (!Object.hasOwn(TASKS, name))
  throw new Error(`No task is named ${name}. There are: ${Object.keys(TASKS).join(", ")}.`);
await TASKS[name](...args);
