/** What release 0.1.0 offered keeps working. These lists are frozen: add to them, and take nothing out. */
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { build, discover, project, ZarriumError } from "../../../src/index.ts";
import { parseState } from "../../../src/search/state.ts";
import { siteRows, start, zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { projectRoot } from "../../support/shared.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

const readJson = (path: string) => JSON.parse(readFileSync(path, "utf8"));
const env = { AWS_EC2_METADATA_DISABLED: "true" };

function lab() {
  const cwd = scratch();
  const at = (path: string) => join(cwd, path);
  writeImage(at("imgs/a.zarr"), { shape: [2, 3, 8, 8] });
  put(at("sheet.csv"), "path,Tissue\na.zarr,retina\n");
  put(at("config.json"), {});
  const words = (lines: string[]) => lines.join(" ").split(" ");
  async function run(...lines: string[]) {
    const result = await zarrium(words(lines), {
      cwd,
      env: { ...env, PATH: `${at("bin")}:${process.env.PATH}` },
    });
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  async function serve(...lines: string[]): Promise<string> {
    const { child, output, finished } = start(words(lines), { cwd, env });
    onTestFinished(() => void child.kill("SIGKILL"));
    await Promise.race([finished, vi.waitUntil(() => output.stdout.includes("\n"), { timeout: 60_000 })]);
    expect(output.stdout, output.stderr).toMatch(/^http:\/\/127\.0\.0\.1:\d+/);
    return output.stdout.trim();
  }
  return { at, run, serve };
}

// A flag that is given twice has each of its values checked, and the last one counts.
const OUTCOME = "--allow-failures --report report.json -v --verbose";
const SEARCH = "--exclude drafts/ --exclude *.tmp --max-depth 3";
const ACCESS = "--endpoint-url http://127.0.0.1:1 --requests 4 --timeout 20 --instance-credentials";
const SERVER = "--port 0 --host 127.0.0.1 --allow-origin https://example.org --allow-origin *";
const RENDER = [
  "--projection auto --projection min --projection mean --projection slice --projection max",
  "--budget 500MB --budget 16GiB --workers 1 --contrast faithful --contrast stretch",
  "--p-lower 0.1 --p-upper 99.5 --max-gain 8 --target-max 65535 --ignore-zeros",
  "--k-bg=-inf --k-bg 2 --min-dynamic 1e-6 --clahe-limit 0.02",
].join(" ");

test("build takes its flags", async () => {
  const { at, serve } = lab();
  await serve(
    "build lab=imgs -o unused --output out --config config.json --title Eyes --force --prune",
    "--base-url https://example.org/data --site-url https://example.org/g",
    "--metadata sheet.csv --join path --pattern {line}.zarr --serve",
    ...[OUTCOME, SEARCH, RENDER, ACCESS, SERVER],
  );
  expect(siteRows(at("out"))).toMatchObject([{ path: "lab/a.zarr", line: "a", Tissue: "retina" }]);
  expect(readJson(at("out/config.json"))).toMatchObject({
    title: "Eyes",
    data: { baseUrl: "https://example.org/data" },
  });
});

test("build takes its flags for a cluster", async () => {
  needs("sh");
  const { at, run } = lab();
  put(at("bin/sbatch"), '#!/bin/sh\n[ "$1" = --version ] || cat >>jobs\necho 1\n');
  chmodSync(at("bin/sbatch"), 0o755);
  await run("build imgs --slurm 2 --sbatch=--partition=short --sbatch=--mem=8G");
  expect(readFileSync(at("jobs"), "utf8")).toContain("#SBATCH --partition=short\n#SBATCH --mem=8G");
  await run("build imgs --shard 1/2 --workers 1");
});

test("init, serve and check take their flags", async () => {
  const { at, run, serve } = lab();
  expect((await run("--version")).stdout).toMatch(/^\d+\.\d+\.\d+/);
  await run("init gallery -v --verbose");
  put(at("config.json"), { viewers: [] });
  await build({ sources: [`lab=${at("imgs")}`], output: at("site"), config: at("config.json"), workers: 1 });
  const url = await serve("serve site --data lab=imgs -v --verbose", SERVER);
  await run(`check ${url} --sample 1 --timeout 20 -v --verbose`);
});

test("discover, mips and embed take their flags, and write their columns and files", async () => {
  const { at, run } = lab();
  await run(
    "discover imgs -o unused --output list.csv --format tsv --format csv",
    "--base-url https://example.org/data --include-metadata",
    ...[OUTCOME, SEARCH, ACCESS],
  );
  const header = (path: string) => readFileSync(at(path), "utf8").split(/\r?\n/)[0];
  expect(`${header("list.csv")},`).toContain(
    "path,name,group_path,uri,axes_order,dimensions,dimensions_voxels,voxel_sizes,chunk_size,num_channels," +
      "num_timepoints,dtype,compression,channel_colors,channel_names,image_name,ngff_version,labels,plate,well,",
  );
  await run("mips imgs -o nested --output-csv scan.csv --workers 1", SEARCH);
  expect(header("scan.csv")).toBe("path,name,thumbnail_path,mip_path");
  await run(
    "mips --input-csv list.csv -o unused --output flat --base-url imgs --naming nested --naming flat",
    "--thumbnail-size 64 --mip-size 64 --mip-filename mip.png --thumb-filename small.jpg",
    "--skip-existing --output-csv thumbs.csv --thumbnail-column small",
    ...[OUTCOME, RENDER, ACCESS],
  );
  const embed = [
    "embed --input-csv thumbs.csv --thumbnail-column small --zarr-base-url imgs --thumbnail-base-url .",
    "--size 32 --jpeg-quality 90 --p-lower 0 --p-upper 99.9 --skip-existing",
    ...[OUTCOME, ACCESS],
  ];
  await run(...embed, "--dry-run");
  expect(existsSync(at("imgs/a.zarr/thumbnails"))).toBe(false);
  await run(...embed);
  const written = [
    "nested/a/thumbnail.png",
    "nested/a/thumbnail.jpg",
    "flat/a_mip.png",
    "flat/a_small.jpg",
    "imgs/a.zarr/thumbnails/thumbnail_32.jpg",
  ];
  expect(written.filter((path) => !existsSync(at(path)))).toEqual([]);
});

const BUILT_IN_VIEWERS = [
  "Neuroglancer",
  "Avivator",
  "Vizarr",
  "Vol-E",
  "OME-NGFF Validator",
  "BioNGFF",
  "Vitessce",
  "Fiji",
];

/** The keys that a built site repeats. */
const PUBLISHED_KEYS = {
  title: "Eyes",
  display: { titleTemplate: "{Tissue}", titleColumn: "Tissue", hideColumns: ["dtype"], pageSize: 10 },
  filters: [
    { column: "Tissue", label: "Organ", dataType: "string" },
    { column: "Probes", dataType: "csv" },
  ],
  branding: {
    description: "Some eyes",
    accentColor: "#7a3e9d",
    headerLeftLogo: "https://example.org/left.png",
    headerRightLogo: "https://example.org/right.png",
    footerLinks: [{ label: "Lab", url: "https://example.org/" }],
  },
  allowLinkedSources: false,
  maxImagePages: 100,
};

const CONFIG = {
  ...PUBLISHED_KEYS,
  $schema: "./config.schema.json",
  dataUrl: "table.csv",
  data: {
    delimiter: ";",
    pathColumn: "Store",
    baseUrl: "https://example.org/data",
    thumbnailColumn: "Small",
    thumbnailBaseUrl: "https://example.org/small",
    omitColumns: ["Donor"],
  },
  viewers: [
    ...BUILT_IN_VIEWERS.slice(1),
    { name: "Neuroglancer", baseUrl: "https://example.org/ng/" },
    {
      name: "Ours",
      icon: "https://example.org/i.png",
      urlTemplate: "https://example.org/v?a={URL}&b={ENCODED_URL}&c={NAME}",
      enabled: true,
    },
  ],
  render: {
    projection: "mean",
    budget: 1e9,
    contrast: "stretch",
    pLower: 1,
    pUpper: 99,
    maxGain: 4,
    targetMax: 255,
    ignoreZeros: true,
    kBg: 2,
    minDynamic: 0.001,
    claheLimit: 0.01,
    channelSwitches: false,
    labelOutlines: false,
    slider: false,
    sideViews: false,
  },
};

test("each key of the config is known", async () => {
  const { at } = lab();
  put(at("table.csv"), "Tissue;Store;Small;Probes;Donor;dtype\nretina;a.zarr;a.png;x,y;D-17;uint8\n");
  async function warningsOf(config: object) {
    put(at("config.json"), config);
    const { warnings } = await build({
      sources: [at("table.csv")],
      output: at("site"),
      config: at("config.json"),
      workers: 1,
    });
    return warnings.map(({ message }) => message);
  }
  // A key that went would give this warning.
  expect(await warningsOf({ ...CONFIG, render: { neverReleased: 1 } })).toEqual([
    expect.stringContaining("neverReleased"),
  ]);
  expect(await warningsOf(CONFIG)).toEqual([]);
  const published = readJson(at("site/config.json"));
  expect(published).toMatchObject(PUBLISHED_KEYS);
  expect(published.viewers.map(({ name }: { name: string }) => name).sort()).toEqual(
    [...BUILT_IN_VIEWERS, "Ours"].sort(),
  );
  const [row] = siteRows(at("site"));
  expect(row).toMatchObject({ thumbnail_url: "https://example.org/small/a.png", Tissue: "retina" });
  expect(row).not.toHaveProperty("Donor");
});

test.each([
  ["search=a+b", { search: "a b" }],
  ["search=a&search.verbatim=1", { isVerbatim: true }],
  ["Tissue=eye&Tissue=skin", { filters: ["eye", "skin"].map((value) => ({ column: "Tissue", value })) }],
  ["col.page=3", { filters: [{ column: "page", value: "3" }], page: 1 }],
  // Bare names belong to the user's columns.
  ...["sort", "size", "view", "in", "folder", "x", "zoom"].map((column): [string, object] => [
    `${column}=1`,
    { filters: [{ column, value: "1" }] },
  ]),
  ["range.Age=1..5", { ranges: [{ column: "Age", min: "1", max: "5" }] }],
  ["range.Age=..5", { ranges: [{ column: "Age", min: "", max: "5" }] }],
  ["sort.asc=Age", { sort: { column: "Age", isDescending: false } }],
  ["sort.desc=Age", { sort: { column: "Age", isDescending: true } }],
  ["view.mode=table", { mode: "table" }],
  ["view.size=small", { size: "small" }],
  ["view.size=large", { size: "large" }],
  ["page=2", { page: 2 }],
  ["detail=0", { detail: 0 }],
  ["image=6ad02998b4015f03", { image: "6ad02998b4015f03" }],
  ["config=c.json", { config: "c.json" }],
  ["data=t.csv", { data: "t.csv" }],
])("the link index.html?%s keeps its meaning", (query, meaning) => {
  expect(parseState(`?${query}`)).toMatchObject({ filters: [], ...meaning });
});

test("the library's functions work as they did", async () => {
  const { at } = lab();
  const [image] = await Array.fromAsync(discover(at("imgs"), { exclude: [], maxDepth: 1 }));
  expect(image).toMatchObject({ path: "a.zarr", groupPath: "/", shape: [2, 3, 8, 8], dtype: "uint16" });
  const firstPixels = { max: 19, min: 1, mean: 10, slice: 10 };
  for (const [method, pixel] of Object.entries(firstPixels)) {
    const planes = await project(image, { method: method as keyof typeof firstPixels, level: 0, t: 0, z: 1 });
    expect(planes.map(({ data, width, height }) => [data[0], width, height])).toEqual([
      [pixel, 8, 8],
      [pixel + 27, 8, 8],
    ]);
  }
  await expect(build({ sources: [at("nowhere")], output: at("site") })).rejects.toThrow(ZarriumError);
});

test("code that was written for the library's types still compiles", () => {
  const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
  const flags =
    "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node --allowImportingTsExtensions";
  const args = [tsc, ...flags.split(" "), "tests/fixtures/release/consumer.ts"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: projectRoot, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test("the package keeps its entry points", () => {
  const { bin, exports } = readJson(join(projectRoot, "package.json"));
  const paths = [
    bin.zarrium,
    exports["."].default,
    exports["."].types,
    exports["./config.schema.json"],
    exports["./package.json"],
  ];
  expect(paths.filter((path) => !existsSync(join(projectRoot, path)))).toEqual([]);
});
