import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import Papa from "papaparse";
import { expect, matchCount } from "../../support/browser.ts";
import { listen } from "../../support/loopback.ts";
import { expectTitles } from "../hosts.ts";
import { PAGE_SIZE, parameterOf, test, titlesWhere } from "../specimens.ts";

test("a long facet is searched, and chips take filters off", async ({ page, specimens }) => {
  await page.goto(specimens.url);
  const genes = page.getByRole("group", { name: "gene" });
  await expect(genes.getByRole("checkbox")).toHaveCount(6);
  await genes.getByRole("textbox").click();
  await page.keyboard.type("k27/");
  await expect(genes).toContainText("No such value");
  await page.keyboard.press("Backspace");
  await expect(genes.getByRole("checkbox")).toHaveCount(1);
  await genes.getByRole("checkbox", { name: "PLK27 3" }).check();
  await page.getByRole("checkbox", { name: "brain 1", exact: true }).check();
  await expectTitles(page, ["img18"]);
  await page.getByRole("button", { name: /Remove the filter gene PLK27/i }).click();
  await expect.poll(() => matchCount(page)).toBe(20);
});

test("a range takes typed bounds, and its sliders move by key and by drag", async ({ page, specimens }) => {
  await page.goto(specimens.url);
  const bound = (name: string) => page.getByRole("textbox", { name });
  await bound("depth from").fill("100");
  await page.keyboard.press("Tab");
  await page.keyboard.type("deep\n");
  await expect(page.getByRole("alert")).toHaveText("Type a number.");
  await bound("depth to").fill("150");
  await page.keyboard.press("Enter");
  await expectTitles(
    page,
    titlesWhere(({ depth }) => depth >= 100 && depth <= 150),
  );
  await expect.poll(() => parameterOf(page, "range.depth")).toBe("100..150");

  await page.getByRole("slider", { name: "depth to" }).press("End");
  await expect(bound("depth to")).toHaveValue("");
  await page.getByRole("slider", { name: "depth from" }).press("ArrowRight");
  const least = Number(await bound("depth from").inputValue());
  expect(least).toBeGreaterThan(100);
  await expect.poll(() => matchCount(page)).toBe(titlesWhere(({ depth }) => depth >= least).length);
  await page.getByRole("button", { name: /Remove the filter depth/i }).click();
  await expect(bound("depth from")).toHaveValue("");

  const slider = page.getByRole("slider", { name: "taken from" });
  await slider.scrollIntoViewIfNeeded();
  const { x, y, width, height } = (await slider.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  await page.mouse.move(x + height / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 3 });
  await page.mouse.up();
  const first = await bound("taken from").inputValue();
  expect(first).toMatch(/^2022/);
  await expect.poll(() => matchCount(page)).toBe(titlesWhere(({ taken }) => taken >= first).length);
});

test("results sort, change size, become a table and download", async ({ page, specimens }) => {
  const livers = titlesWhere(({ tissue }) => tissue === "liver");
  const cardWidth = async () => (await page.getByRole("article").first().boundingBox())?.width ?? 0;
  await page.goto(`${specimens.url}?tissue=liver`);
  await page.getByRole("combobox", { name: "Sort by" }).selectOption("depth");
  await page.getByRole("button", { name: /reverse the order/ }).click();
  await expectTitles(page, livers.toReversed());

  const medium = await cardWidth();
  await page.getByRole("radio", { name: "Small pictures" }).check();
  await expect.poll(cardWidth).toBeLessThan(medium);
  await page.getByRole("radio", { name: "Large pictures" }).check();
  await expect.poll(cardWidth).toBeGreaterThan(medium);

  await page.getByRole("radio", { name: "Table" }).check();
  const depth = page.getByRole("columnheader", { name: "depth" });
  await expect(depth).toHaveAttribute("aria-sort", "descending");
  await depth.getByRole("button").click();
  await page.reload();
  await expect(depth).toHaveAttribute("aria-sort", "ascending");
  await expect(page.getByRole("rowheader").getByRole("link")).toHaveText(livers);
  await expect(page.getByRole("row").nth(1)).toContainText("good signal");

  const table = Papa.parse<{ path: string }>((await download(page, /^Table/)).trim(), { header: true });
  expect(table.data.map(({ path }) => path.split("/").at(-1))).toEqual(
    livers.map((title) => `${title}.zarr`),
  );
  const urls = (await download(page, /^List of URLs/)).trim().split("\n");
  expect(urls).toEqual(livers.map((title) => `${specimens.url}data/${title}.zarr`));

  await page.getByRole("button", { name: "Download" }).click();
  const finder = new URL(
    (await page.getByRole("link", { name: "BioFile Finder" }).getAttribute("href")) ?? "",
  );
  const { uri } = JSON.parse(finder.searchParams.get("source") ?? "");
  expect(uri).toBe(`${specimens.url}bff.csv`);
  expect(await (await fetch(uri)).text()).toContain("File Path");
});

async function download(page: Page, name: RegExp): Promise<string> {
  await page.getByRole("button", { name: "Download" }).click();
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name }).click(),
  ]);
  return readFile(await file.path(), "utf8");
}

for (const hasPages of [true, false]) {
  test.describe(hasPages ? "from an image's page" : "from an image that opens in place", () => {
    test.use({ hasPages });

    test("Back and the Gallery link restore the results and the place", async ({ page, specimens }) => {
      const found = titlesWhere(({ tissue }) => tissue !== "liver").slice(0, PAGE_SIZE);
      const link = page.getByRole("article").getByRole("link", { name: found[17] });
      const top = () => page.evaluate(() => scrollY);
      let loads = 0;
      page.on("load", () => loads++);
      await page.goto(`${specimens.url}?search=-liver`);
      await expectTitles(page, found);
      await link.evaluate((element) => element.scrollIntoView({ block: "center" }));
      const place = await top();
      expect(place).toBeGreaterThan(400);

      for (const goBack of [
        () => page.goBack(),
        () => page.getByRole("link", { name: "Gallery", exact: true }).click(),
      ]) {
        await link.press("Enter");
        await expect(page.getByRole("heading", { level: 1 })).toHaveText(found[17]);
        expect(await top()).toBe(0);
        await expect.poll(() => parameterOf(page, "search")).toBe(hasPages ? null : "-liver");
        await goBack();
        await expectTitles(page, found);
        await expect.poll(top).toBe(place);
        await expect(link).toBeFocused();
      }
      if (!hasPages) expect(loads).toBe(1);

      await page.getByRole("radio", { name: "Table" }).check();
      const lastRow = page.getByRole("rowheader").getByRole("link", { name: found[PAGE_SIZE - 1] });
      await lastRow.click();
      await expect(page.getByRole("heading", { level: 1 })).toHaveText(found[PAGE_SIZE - 1]);
      await page.goBack();
      await expect(lastRow).toBeInViewport();
      await page.getByRole("link", { name: "Next page" }).click();
      await expect(lastRow).toHaveCount(0);
      await expect(page.getByRole("rowheader").first()).toBeInViewport();
    });
  });
}

test("a table with no index shows its first cards and a progress bar as it is read", async ({
  page,
  gallery,
  watch,
  failingRequests: _,
}) => {
  const rows = Array.from({ length: 8000 }, (_, row) => `a/long/way/down/to/image-${row}.png,retina\n`);
  const table = `path,tissue\n${rows.join("")}`;
  const rest = Promise.withResolvers<void>();
  const server = await listen(async (request, response) => {
    const headers = { "Access-Control-Allow-Origin": "*", "Content-Length": table.length };
    if (request.url !== "/table.csv") return void response.writeHead(404).end();
    response.writeHead(200, headers).write(table.slice(0, table.length / 2));
    await rest.promise;
    response.end(table.slice(table.length / 2));
  });
  watch.origins.add(server.url);
  page.once("close", server.close);
  await page.goto(`${(await gallery()).url}?data=${server.url}/table.csv&search=retina`);
  await expect(page.getByRole("status")).toContainText("so far");
  await expect(page.getByRole("article").first()).toContainText("image-0");
  const progress = page.getByRole("progressbar", { name: "Reading the table" });
  await expect(progress).toHaveAttribute("value", /^0\.[1-5]/);
  rest.resolve();
  await expect(page.getByRole("status")).toHaveText("8,000 images");
  await expect(page.getByRole("progressbar")).toHaveCount(0);
});

test("a long path keeps the end that tells it from the others", async ({
  page,
  gallery,
  failingRequests: _,
}) => {
  const run = "2024-03-12_a_long_experiment_with_many_words_in_its_name";
  const paths = [`lab/${run}/first.zarr/0`, `lab/${run}_and_more_still_sample_17.ome.zarr`];
  const { url } = await gallery({ "long.csv": `path\n${paths.join("\n")}` });
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(`${url}?data=long.csv`);
  await expectTitles(page, ["…/first.zarr/0", "2024-03-12_a_long_ex…ame_and_more_still_sample_17"]);
  await expect(page.getByRole("article").last().getByRole("link").first()).toHaveAttribute(
    "title",
    paths[1].replace(".ome.zarr", ""),
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
});

test("the folder tree is walked by keyboard, in a phone's drawer", async ({
  page,
  gallery,
  failingRequests: _,
}) => {
  const runs = Array.from({ length: 20 }, (_, run) => `runs/day${run}/x.zarr`);
  const { url } = await gallery({ "t.csv": ["path", "slides/s.zarr", ...runs].join("\n") });
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(`${url}?data=t.csv`);
  await page.getByRole("button", { name: "Filters" }).click();
  const tree = page.getByRole("group", { name: "Folders" });
  const folder = (name: string) => tree.getByRole("link", { name, exact: true });
  await folder("runs 20").press("Enter");
  await expect(folder("runs 20")).toHaveAttribute("aria-expanded", "true");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(folder("day0 1")).toHaveAttribute("aria-current", "true");
  await expect(folder("day0 1")).toBeFocused();
  await tree.getByRole("textbox").fill("day17");
  await folder("runs/day17 1").click();
  await page.getByRole("button", { name: "Show 1 image" }).click();
  await expectTitles(page, ["runs/day17/x"]);
  expect(parameterOf(page, "in.folder")).toBe("runs/day17");
  await page.getByRole("button", { name: "Remove the filter Folder runs/day17" }).click();
  await expect(page.getByRole("status")).toHaveText("21 images");
});
