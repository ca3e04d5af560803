/** Installs the packed tarball as a user would, and runs it on the machine's own Node. */
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import Papa from "papaparse";
import { afterAll, beforeAll, expect, test } from "vitest";
import { corpusRoot, hasShared, projectRoot } from "../support/shared.ts";

const { npm_node_execpath: machineNode, npm_execpath: npmCli } = process.env;
if (!machineNode || !npmCli) throw new Error("Run this as `npm run test:package`.");

/** A user's shell has none of npm's script variables, and no node_modules/.bin on its PATH. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_)|npm_config_local_prefix$|NODE$|NODE_(ENV|PATH)$)/.test(name),
    ),
  ),
  PATH: (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  // dist/ has just been built, and npm 10 runs `prepare` in spite of --ignore-scripts.
  ZARRIUM_SKIP_PREPARE: "1",
};

const root = mkdtempSync(join(tmpdir(), "zarrium-package-"));
const home = join(root, "user");
const installed = join(home, "node_modules");
let packedFiles: string[];

const run = (program: string, args: string[], cwd = home): string =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" }).trim();
const node = (...args: string[]): string => run(machineNode, args);
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

beforeAll(() => {
  const packing = [npmCli, "pack", "--json", "--ignore-scripts", "--pack-destination", root];
  const [tarball]: { filename: string; files: { path: string }[] }[] = JSON.parse(
    run(machineNode, packing, projectRoot),
  );
  packedFiles = tarball.files.map(({ path }) => path);
  mkdirSync(home);
  writeFileSync(join(home, "package.json"), "{}");
  node(npmCli, "install", "--engine-strict", "--prefer-offline", "--no-audit", join(root, tarball.filename));
});

afterAll(() => rmSync(root, { recursive: true, force: true }));

test("the Node under test is the machine's, not the build tools'", () => {
  expect(realpathSync(machineNode)).not.toContain(realpathSync(join(projectRoot, "node_modules")));
  // So it is Node 20 wherever the shell's is.
  expect(node("--version")).toBe(run("node", ["--version"]));
  console.log(`The package runs on Node ${node("--version")}, and was built on ${process.version}.`);
});

test("the tarball holds the build and nothing else", () => {
  const others = packedFiles.filter((path) => !path.startsWith("dist/"));
  expect(others.sort()).toEqual(["LICENSE", "README.md", "package.json"]);
});

test("a user installs no build tool, and runs no install script", () => {
  const packages = Object.entries<{ hasInstallScript?: boolean }>(
    readJson(home, "package-lock.json").packages,
  );
  const names = packages.map(([path]) => path.split("node_modules/").at(-1) ?? "");
  expect(names).toContain("sharp");
  expect(
    names.filter((name) => /^(astro|@astrojs\/.*|react|react-dom|vite|node|typescript)$/.test(name)),
  ).toEqual([]);
  expect(packages.filter(([, entry]) => entry.hasInstallScript)).toEqual([]);
});

test("the command is linked and knows its version", () => {
  expect(run(join(installed, ".bin", "zarrium"), ["--version"])).toBe(
    readJson(projectRoot, "package.json").version,
  );
});

test.skipIf(!hasShared)("the command builds the corpus", () => {
  node(join(installed, ".bin", "zarrium"), "build", corpusRoot, "-o", "site");
  const site = join(home, "site");
  const rows = Papa.parse<Record<string, string>>(readFileSync(join(site, "images.csv"), "utf8"), {
    header: true,
    skipEmptyLines: true,
  }).data;
  const pictured = rows.filter((row) => row.thumbnail_url);
  expect(pictured.length).toBeGreaterThan(30);
  const files = [...rows.map((row) => row.page_url), ...pictured.map((row) => row.thumbnail_url)];
  expect(files.filter((file) => !file || !existsSync(join(site, file)))).toEqual([]);

  const page = readFileSync(join(site, "index.html"), "utf8");
  expect(page).toContain("<article");
  const assets = page.match(/assets\/[\w.@-]+\.(?:js|css)/g) ?? [];
  expect(assets).not.toEqual([]);
  expect(assets.filter((file) => !existsSync(join(site, file)))).toEqual([]);
});

test.skipIf(!hasShared)(
  "a script type-checks against the library, and discovers, projects and builds",
  () => {
    copyFileSync(join(import.meta.dirname, "consumer.mts"), join(home, "consumer.mts"));
    const tools = join(projectRoot, "node_modules");
    const compilerOptions = {
      strict: true,
      module: "nodenext",
      target: "es2022",
      types: ["node"],
      typeRoots: [join(tools, "@types")],
    };
    writeFileSync(join(home, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["consumer.mts"] }));
    run(process.execPath, [join(tools, "typescript", "bin", "tsc")]);

    const entries: { store: string; shape: number[]; mip_sum: number[] }[] = readJson(
      corpusRoot,
      "expected.json",
    );
    const [expected] = entries.filter(({ store }) => store.startsWith("plk1-nuclei"));
    expect(JSON.parse(node("consumer.mjs", join(corpusRoot, expected.store), "library-site"))).toEqual({
      node: node("--version"),
      images: [{ shape: expected.shape, sums: expected.mip_sum }],
    });
    expect(existsSync(join(home, "library-site", "index.html"))).toBe(true);
  },
);
