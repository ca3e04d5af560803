/** The live view against a local Neuroglancer, in Chromium on loopback. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium } from "@playwright/test";
import Papa from "papaparse";
import sharp from "sharp";
import { projectRoot } from "../command.mjs";
import { writeSlide } from "../examples/slide.ts";
import { provideChromium } from "../system-packages.ts";
import { type Host, host } from "./browser-host.ts";
import { memoryOf, onNewPage } from "./browser-page.ts";
import { open, pan, stepTimes, type Viewer } from "./live-page.ts";
import { median, megabytes, ms, report } from "./measure.ts";
import { storesOf } from "./stores.ts";

export interface LiveBench {
  zarrium: string[];
  root: string;
  scratch: string;
  rounds: number;
  panSeconds: number;
}

const SLIDE_EDGE = 50_000;
/** The planes in a chunk of `stacks`. Its view starts at a chunk's first. */
const CHUNK_DEPTH = 8;
/** Each zoom is that of a stored level, so that both viewers read the same one. */
const VIEWS = [
  { name: "Slide, at 1/64", store: "slide.zarr", fragment: "#x=25023.5&y=25023.5&zoom=0.015625" },
  { name: "Slide, at 100%", store: "slide.zarr", fragment: "#x=4607.5&y=4607.5&zoom=1" },
  {
    name: "Stack, at 100%",
    store: "stack.zarr",
    fragment: "#x=383.5&y=383.5&zoom=1&z=16",
    steps: CHUNK_DEPTH,
  },
];
const PORT = ".is-live .port";
const OVERLAYS = ".stage > :not(.port), .neuroglancer-display-dimensions-widget";
const THEIR_PANEL = ".neuroglancer-rendered-data-panel";

export async function benchLive(bench: LiveBench): Promise<void> {
  const folder = join(bench.scratch, "live");
  mkdirSync(folder);
  const server = await host(folder);
  const browser = await chromium.launch({
    executablePath: await provideChromium(),
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
    ],
  });
  try {
    const pages = await buildSite(folder, server, bench);
    console.log("\nlive: gzipped script and style");
    await reportBytes(browser, server, folder, pages);
    console.log("\nlive: ours, Neuroglancer's, and the ratio with its range over the rounds");
    for (const { name, store, fragment, steps = 0 } of VIEWS) {
      const viewers = await viewersOf(browser, pages[store] + fragment);
      await reportTimes(browser, name, viewers, steps, bench.rounds);
      await reportLikeness(browser, viewers, join(bench.root, `live-${name.replace(/\W+/g, "-")}`));
    }
    await onNewPage(browser, async (page) => {
      const viewer = ours(pages[VIEWS[1].store] + VIEWS[1].fragment);
      await open(page, viewer);
      const before = server.asked.length;
      const drags = await pan(page, viewer, bench.panSeconds);
      console.log(
        `\nlive: ${bench.panSeconds} s of panning, in ${drags} drags and ${server.asked.length - before} requests`,
      );
      report("JavaScript memory, page and worker", megabytes(await memoryOf(browser, page)));
    });
  } finally {
    await browser.close();
    server.close();
  }
}

/** Puts the site, its stores and Neuroglancer in one folder. Gives each store's page. */
async function buildSite(
  folder: string,
  { url }: Host,
  { zarrium, root }: LiveBench,
): Promise<Record<string, string>> {
  const data = join(root, "live");
  if (!existsSync(data)) {
    const draft = join(folder, "draft");
    await writeSlide(join(draft, "slide.zarr"), "slide", [SLIDE_EDGE, SLIDE_EDGE]);
    execFileSync("cp", [
      "-al",
      join(await storesOf(root, "stacks"), "stack_00.zarr"),
      join(draft, "stack.zarr"),
    ]);
    renameSync(draft, data);
  }
  const [site, config] = [join(folder, "site"), join(folder, "config.json")];
  writeFileSync(
    config,
    JSON.stringify({ viewers: [{ name: "Neuroglancer", baseUrl: `${url}neuroglancer/` }] }),
  );
  execFileSync(zarrium[0], [...zarrium.slice(1), "build", data, "-o", site, "--config", config], {
    stdio: "pipe",
  });
  symlinkSync(data, join(site, "data"));

  const viewers = join(projectRoot, "tests", "viewers");
  if (!existsSync(join(viewers, "node_modules")))
    execFileSync("npm", ["ci", "--prefix", viewers, "--include=dev", "--ignore-scripts"], { stdio: "pipe" });
  const { build } = await import("vite");
  await build({
    configFile: join(viewers, "vite.config.ts"),
    build: { outDir: join(folder, "neuroglancer"), minify: true },
  });
  const table = readFileSync(join(site, "images.csv"), "utf8");
  const rows = Papa.parse<Record<string, string>>(table, { header: true, skipEmptyLines: true }).data;
  return Object.fromEntries(rows.map((row) => [row.path, `${url}site/${row.page_url}`]));
}

/** By the host's record, since a page does not see all that its worker asks for. */
async function reportBytes(
  browser: Browser,
  { url, asked }: Host,
  folder: string,
  pages: Record<string, string>,
): Promise<void> {
  const read = (path: string): string => readFileSync(join(folder, path), "utf8");
  const taken = (): string[] => [...new Set(asked.splice(0))];
  const isCode = (path: string): boolean => /\.(js|css)$/.test(path);
  const size = (texts: string[]): string =>
    `${(texts.reduce((sum, text) => sum + gzipSync(text).length, 0) / 1000).toFixed(1)} kB`;
  await onNewPage(browser, async (page) => {
    await page.goto(`${url}site/`);
    await page.getByRole("searchbox").fill("stack");
    await page.locator("article mark").first().waitFor();
    const paths = taken().filter(isCode);
    // The cards' viewer links follow once the cards have stood still.
    const later = paths.findIndex((path) => path.includes("card-links"));
    const inline = read("site/index.html").match(/<(script|style)\b.*?<\/\1>/gs) ?? [];
    report(
      "The gallery's first view",
      size([inline.join(""), ...paths.slice(0, later < 0 ? undefined : later).map(read)]),
    );
  });
  for (const [store, address] of Object.entries(pages)) {
    await onNewPage(browser, async (page) => {
      taken();
      await page.goto(address, { waitUntil: "networkidle" });
      const before = taken();
      const early = before.filter((path) => /\/data\/|\/assets\/(LivePanel|live|start)\./.test(path));
      report(`${store}: viewer or data before Explore`, early.join(", ") || "none");
      await page.getByRole("button", { name: "Explore" }).click();
      await page.locator(`${PORT}[aria-busy=false]`).waitFor();
      report(
        `${store}: the viewer`,
        size(
          taken()
            .filter((path) => isCode(path) && !before.includes(path))
            .map(read),
        ),
      );
    });
  }
}

function ours(url: string): Viewer {
  return { url, panel: PORT, step: ["input[aria-label=Plane]", "ArrowRight"] };
}

/** Ours, then Neuroglancer by our page's link to it, which has the same place, zoom and channels. */
function viewersOf(browser: Browser, url: string): Promise<Viewer[]> {
  return onNewPage(browser, async (page) => {
    await open(page, ours(url));
    // The link follows the address, which is written out in full after a pause.
    await page.waitForURL(/&c=/);
    await page.waitForTimeout(500);
    const [base, text] = String(
      await page.getByRole("link", { name: "Neuroglancer" }).getAttribute("href"),
    ).split("#!");
    const plain = { layout: "xy", showScaleBar: false, showDefaultAnnotations: false };
    const state = JSON.stringify({ ...JSON.parse(decodeURIComponent(text)), ...plain });
    const size = await page
      .locator(PORT)
      .evaluate((port) => ({ width: port.clientWidth, height: port.clientHeight }));
    return [
      ours(url),
      { url: `${base}#!${encodeURIComponent(state)}`, panel: THEIR_PANEL, step: [THEIR_PANEL, "."], size },
    ];
  });
}

async function reportTimes(
  browser: Browser,
  name: string,
  viewers: Viewer[],
  steps: number,
  rounds: number,
): Promise<void> {
  const runs = viewers.map((): number[][] => []);
  // The first round warms up the browser's shader cache, and does not count.
  for (let round = 0; round <= rounds; round++) {
    for (const [at, viewer] of viewers.entries()) {
      await onNewPage(browser, async (page) => {
        const first = await open(page, viewer);
        if (round === 0) return;
        const times = steps ? await stepTimes(page, viewer, steps) : [];
        // The last step is the one into new chunks.
        runs[at].push([first, median(times.slice(0, -1)), ...times.slice(-1)]);
      });
    }
  }
  const titles = [
    `${name}: sharp`,
    ...(steps ? ["  The next plane, in the same chunks", "  The next plane, in new chunks"] : []),
  ];
  for (const [figure, title] of titles.entries()) {
    const [own, theirs] = runs.map((each) => each.map((run) => run[figure]));
    const ratios = own.map((time, round) => time / theirs[round]);
    const [ratio, least, most] = [median(own) / median(theirs), Math.min(...ratios), Math.max(...ratios)].map(
      (value) => value.toFixed(2),
    );
    report(title, `${ms(median(own))}, ${ms(median(theirs))}, ${ratio} × (${least} to ${most})`);
  }
}

/** Stops each viewer at the frame that counted as sharp, and compares the two pictures. */
async function reportLikeness(browser: Browser, viewers: Viewer[], stem: string): Promise<void> {
  const pictures: Buffer[] = [];
  for (const [at, viewer] of viewers.entries()) {
    await onNewPage(browser, async (page) => {
      await open(page, viewer, true);
      const box = await page.locator(viewer.panel).boundingBox();
      const clip = box
        ? { ...box, x: Math.round(box.x), y: Math.round(box.y), ...viewers[1].size }
        : undefined;
      await page.locator(OVERLAYS).evaluateAll((all) => {
        for (const { style } of all) style.visibility = "hidden";
      });
      const path = `${stem}-${at ? "neuroglancer" : "ours"}.png`;
      pictures.push(
        await sharp(await page.screenshot({ clip, path }))
          .removeAlpha()
          .raw()
          .toBuffer(),
      );
    });
  }
  const difference = pictures[0].reduce((sum, value, at) => sum + Math.abs(value - pictures[1][at]), 0);
  const { width, height } = viewers[1].size ?? {};
  report(
    `  The pictures, ${width} × ${height}, differ by`,
    `${(difference / pictures[0].length).toFixed(2)} of 255`,
  );
}
