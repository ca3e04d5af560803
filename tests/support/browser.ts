/** Playwright's `test`, with sites to visit and a watch on every page. */
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { type BuiltSite, buildSite, type SiteRecipe } from "./built-site.ts";
import { corpusRoot, hasShared } from "./shared.ts";
import { hostStatically, type StaticHost } from "./static-host.ts";

export { expect };

export const CORPUS_PAGE_SIZE = 20;

export interface Site extends BuiltSite {
  /** Of its root, which lies under a sub-path. */
  url: string;
  /** The one row of images.csv with this path and group. */
  row(path: string, groupPath?: string): Record<string, string>;
}

interface Watch {
  /** Requests to any other origin are blocked. */
  origins: Set<string>;
  /** Blocked requests, console errors and exceptions. A test fails unless it takes out those that it expects. */
  faults: string[];
  /** Console errors that a test expects. */
  ignored?: RegExp;
}

interface Fixtures {
  watch: Watch;
  /** Builds a site, unless this run already has, and hosts it until the test ends. */
  host(recipe: SiteRecipe): Promise<Site>;
  /** The public corpus. The test is skipped where that is absent. */
  corpus: Site;
}

export const test = base.extend<Fixtures>({
  watch: [
    async ({ context }, use) => {
      const watch: Watch = { origins: new Set(), faults: [] };
      await context.route(
        (url) => !watch.origins.has(url.origin),
        (route) => {
          watch.faults.push(`Request to another host: ${route.request().url()}`);
          return route.abort();
        },
      );
      context.on("console", (message) => {
        const fault = `${message.text()} (${message.location().url})`;
        if (message.type() === "error" && !watch.ignored?.test(fault)) watch.faults.push(fault);
      });
      context.on("weberror", (event) => watch.faults.push(String(event.error())));
      await use(watch);
      expect(watch.faults, "faults in the browser").toEqual([]);
    },
    { auto: true },
  ],

  async host({ watch, context }, use) {
    const hosts: StaticHost[] = [];
    await use(async (recipe) => {
      const built = await buildSite(recipe);
      const host = await hostStatically(built.folder, recipe.source);
      hosts.push(host);
      watch.origins.add(new URL(host.url).origin);
      return {
        ...built,
        url: host.url,
        row(path, groupPath = "/") {
          const rows = built.rows.filter((row) => row.path === path && row.group_path === groupPath);
          expect(rows, `rows for ${path} ${groupPath}`).toHaveLength(1);
          return rows[0];
        },
      };
    });
    // A page that is still loading would report its host's end as an error.
    for (const host of hosts) context.once("close", host.close);
  },

  corpus: [
    async ({ host }, use, testInfo) => {
      testInfo.skip(!hasShared, "The public test data is absent.");
      await use(await host({ source: corpusRoot, config: { display: { pageSize: CORPUS_PAGE_SIZE } } }));
    },
    { timeout: 180_000 },
  ],
});

/** The number that the gallery's status starts with. Use it with `expect.poll`. */
export async function matchCount(page: Page): Promise<number> {
  const status = await page.getByRole("status").innerText();
  return Number.parseInt(status.replaceAll(",", ""), 10);
}

/** Where each card's first link leads, as written. */
export function cardLinks(page: Page): Promise<(string | null | undefined)[]> {
  return page
    .getByRole("article")
    .evaluateAll((cards) => cards.map((card) => card.querySelector("a")?.getAttribute("href")));
}

export async function expectLoaded(picture: Locator): Promise<void> {
  await picture.scrollIntoViewIfNeeded();
  await expect.poll(() => picture.evaluate((img: HTMLImageElement) => img.naturalWidth)).toBeGreaterThan(0);
}
