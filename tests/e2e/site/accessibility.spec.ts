import AxeBuilder from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import { expect, matchCount } from "../../support/browser.ts";
import { test } from "../specimens.ts";

const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** In both themes. Only contrast can differ between them, so the second run asks about no more. */
async function expectAccessible(page: Page, view: string): Promise<void> {
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
    if (colorScheme === "light") axe.withTags(WCAG_22_AA);
    else axe.withRules(["color-contrast", "link-in-text-block"]);
    const faults = (await axe.analyze()).violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
    expect.soft(faults, `${view}, ${colorScheme}`).toEqual([]);
  }
  await expect(page.getByRole("searchbox")).toHaveCount(1);
  await expect(page.getByRole("status")).toHaveCount(1);
}

async function tabTo(page: Page, target: Locator): Promise<void> {
  await expect(target).toBeVisible();
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) break;
    await page.keyboard.press("Tab");
  }
  await expect(target).toBeFocused();
}

// Colours are then never caught half-way between two themes.
test.use({ contextOptions: { reducedMotion: "reduce" } });

test("axe finds no fault in any view, in either theme", async ({ page, specimens }) => {
  test.slow();
  await page.goto(`${specimens.url}?search=mitocondria&tissue=liver&range.depth=50..250&sort.asc=depth`);
  await expect(page.getByText("Showing results for")).toBeVisible();
  await page.getByRole("button", { name: "Download" }).click();
  await expectAccessible(page, "grid and downloads");

  await page.getByRole("radio", { name: "Table" }).check();
  await expect(page.getByRole("table")).toBeVisible();
  await expectAccessible(page, "table");

  await page.getByRole("searchbox").fill("retna");
  await expect(page.getByText("Did you mean")).toBeVisible();
  await page.getByRole("button", { name: "How to search" }).click();
  await expect(page.getByText("tissue=retina")).toBeVisible();
  await expectAccessible(page, "empty result and help");

  await page.keyboard.press("Escape");
  await page.getByRole("searchbox").fill("gene:");
  await expect(page.getByRole("listbox")).toBeVisible();
  await page.keyboard.press("ArrowDown");
  await expectAccessible(page, "completions");

  await page.setViewportSize({ width: 360, height: 740 });
  await page.getByRole("button", { name: "Clear the search" }).click();
  await page.getByRole("button", { name: /^Filters/ }).click();
  await expect(page.getByRole("textbox", { name: "Find in gene" })).toBeVisible();
  await expectAccessible(page, "drawer");
  await page.mouse.click(20, 400);
  await expect(page.getByRole("checkbox")).toHaveCount(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
});

test("the keyboard alone searches, filters, changes the view and opens an image", async ({
  page,
  specimens,
}) => {
  await page.goto(specimens.url);
  await expect(page.getByRole("radio", { name: "Table" })).toBeEnabled();
  await page.keyboard.type("/signal\n");
  await expect.poll(() => matchCount(page)).toBe(12);

  await tabTo(page, page.getByRole("button", { name: "How to search" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("region", { name: "How to search" })).toBeVisible();
  await tabTo(page, page.getByRole("checkbox", { name: /^brain/ }));
  await expect(page.getByRole("region", { name: "How to search" })).toBeHidden();
  await page.keyboard.press("Space");
  await expect.poll(() => matchCount(page)).toBe(4);

  await tabTo(page, page.getByRole("radio", { name: "Medium pictures" }));
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("rowheader")).toHaveCount(4);

  await page.keyboard.press("/");
  await tabTo(page, page.getByRole("button", { name: "Skip to the images" }));
  await page.keyboard.press("Enter");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("columnheader").getByRole("button").first()).toBeFocused();
  await tabTo(page, page.getByRole("link", { name: "img12" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("img12");
});
