/** The gallery in Chromium on loopback, over the tables of table.ts. */
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium } from "@playwright/test";
import { provideChromium } from "../system-packages.ts";
import { host } from "./browser-host.ts";
import { markAnswers, memoryOf, onNewPage, searchTimes, timeUntil } from "./browser-page.ts";
import { measure, median, megabytes, ms, report } from "./measure.ts";
import { writeTable } from "./table.ts";

export interface SearchBench {
  zarrium: string[];
  scratch: string;
  rounds: number;
  sizes: number[];
  /** The folder of a built Zarrcade web app. */
  peerSite?: string;
}

/** In milliseconds: a quick typist's, and one at which a key meets the drawing of the lower cards. */
const KEY_GAPS = [120, 250];

/** What Zarrcade needs to show the same cards and filters. */
const PEER_CONFIG = {
  dataUrl: "images.csv",
  data: { pathColumn: "path", thumbnailColumn: "thumbnail_url" },
  display: { titleColumn: "name" },
  filters: [
    ...["species", "tissue", "magnification", "notes"].map((column) => ({ column, label: column })),
    { column: "probes", label: "probes", dataType: "csv" },
  ],
};

export async function benchSearch(bench: SearchBench): Promise<void> {
  const browser = await chromium.launch({
    executablePath: await provideChromium(),
    // Zarrcade's page asks another host for its icons.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  try {
    for (const rows of bench.sizes) {
      console.log(`\nsearch in ${rows.toLocaleString("en")} rows`);
      const { table, site } = buildSite(rows, bench);
      await benchPages(browser, table, site, bench);
    }
  } finally {
    await browser.close();
  }
}

function buildSite(rows: number, { zarrium, scratch }: SearchBench): { table: string; site: string } {
  const table = join(scratch, `${rows}.csv`);
  const site = join(scratch, `site-${rows}`);
  writeTable(table, rows);
  const build = measure([...zarrium, "build", table, "-o", site]);
  report("zarrium build, once", `${build.seconds.toFixed(1)} s, ${build.megabytes.toFixed(0)} MB`);
  const parts = readdirSync(join(site, "search")).map((name) => statSync(join(site, "search", name)).size);
  const index = parts.reduce((sum, size) => sum + size);
  const csv = gzipSync(readFileSync(table)).length;
  report("Index", `${megabytes(index)}, ${(index / csv).toFixed(2)} × the gzipped CSV`);
  report("Its parts", `${parts.length}, of up to ${megabytes(Math.max(...parts))}`);
  report(
    "Cards in the HTML",
    String(readFileSync(join(site, "index.html"), "utf8").split("<article").length - 1),
  );
  return { table, site };
}

function lastId(site: string): string {
  const tail = readFileSync(join(site, "images.csv")).subarray(-1000).toString();
  return [...tail.matchAll(/,([0-9a-f]{16}),/g)].at(-1)?.[1] ?? "";
}

async function benchPages(browser: Browser, table: string, site: string, bench: SearchBench): Promise<void> {
  const peerFolder = `${site}-peer`;
  if (bench.peerSite) {
    cpSync(bench.peerSite, peerFolder, { recursive: true });
    cpSync(table, join(peerFolder, "images.csv"));
    writeFileSync(join(peerFolder, "config.json"), JSON.stringify(PEER_CONFIG));
  }
  const own = await host(site);
  const peer = bench.peerSite ? await host(peerFolder) : undefined;
  try {
    const loads = [
      ...(peer ? [{ name: "Zarrcade's first card", url: peer.url, selector: ".image-card" }] : []),
      // A match is marked only once the worker has searched the whole table.
      {
        name: "Search ready: a link's word is found",
        url: `${own.url}?search=retina`,
        selector: "article mark",
      },
      { name: "The last image, by its id", url: `${own.url}?image=${lastId(site)}`, selector: "main dl" },
      {
        name: "With no index: the first card",
        url: `${own.url}?data=images.csv%3Fplain`,
        selector: "article a[href*='detail=']",
      },
    ];
    const times = loads.map((): number[] => []);
    for (let round = 0; round < bench.rounds; round++) {
      for (const [at, { url, selector }] of loads.entries()) {
        times[at].push(await onNewPage(browser, (page) => timeUntil(page, url, selector)));
      }
    }
    for (const [at, { name }] of loads.entries()) {
      const ratio = peer ? `, ${(median(times[at]) / median(times[0])).toFixed(2)} ×` : "";
      report(name, ms(median(times[at])) + ratio);
    }

    for (const gap of KEY_GAPS) await onNewPage(browser, (page) => benchTyping(browser, page, own.url, gap));
  } finally {
    own.close();
    peer?.close();
  }
}

async function benchTyping(browser: Browser, page: Page, url: string, gap: number): Promise<void> {
  console.log(`\n  With ${gap} ms from results to the next query`);
  await markAnswers(page);
  await timeUntil(page, `${url}?search=retina`, "article mark");
  const { queries, sorts, longestTask, busy } = await searchTimes(page, gap);
  for (const [name, key] of [
    ["answer", "answered"],
    ["page laid out", "time"],
  ] as const) {
    const ranked = queries.map((query) => query[key]).sort((a, b) => a - b);
    const p95 = ranked[Math.ceil(0.95 * ranked.length) - 1];
    report(
      `${ranked.length} queries, to the ${name}`,
      `median ${ms(median(ranked))}, 95th percentile ${ms(p95)}`,
    );
  }
  for (const { text, time } of sorts) report(`The first ${text}`, ms(time));
  report("Longest main-thread task", longestTask ? ms(longestTask) : "under 50 ms");
  report("Main thread's processor time for a query", ms(busy));
  report("JavaScript memory, page and worker", megabytes(await memoryOf(browser, page)));
}
