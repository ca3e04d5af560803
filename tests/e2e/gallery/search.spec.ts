import { expect, matchCount } from "../../support/browser.ts";
import { expectTitles } from "../hosts.ts";
import { parameterOf, test, titlesWhere } from "../specimens.ts";

test("columns and values complete, by keyboard and by pointer", async ({ page, specimens }) => {
  await page.goto(specimens.url);
  const box = page.getByRole("searchbox");
  const options = page.getByRole("listbox").getByRole("option");
  await expect(page.getByRole("radio", { name: "Table" })).toBeEnabled();
  await page.keyboard.press("/");
  await page.keyboard.type("tiss");
  await expect(options).toHaveText([/^tissue:/i]);
  await page.keyboard.press("ArrowDown");
  await expect(box).toHaveAttribute("aria-activedescendant", (await options.getAttribute("id")) ?? "");
  await page.keyboard.press("Enter");
  await expect(box).toHaveValue("tissue:");
  await expect(options).toHaveCount(3);
  await options.filter({ hasText: "liver" }).click();
  await expect(box).toHaveValue("tissue=liver ");
  await expect(box).toBeFocused();
  await expectTitles(
    page,
    titlesWhere(({ tissue }) => tissue === "liver"),
  );

  await page.keyboard.type("divi");
  await expect(options).toHaveText([/dividing cells/]);
  await page.keyboard.press("Escape");
  await expect(options).toHaveCount(0);
  await expect(box).toHaveValue("tissue=liver divi");
  await expect.poll(() => matchCount(page)).toBe(4);
  await page.getByRole("button", { name: "Clear the search" }).click();
  await expect.poll(() => matchCount(page)).toBe(60);
});

test("a card marks the match, and names its field", async ({ page, specimens }) => {
  await page.goto(`${specimens.url}?search=IMG11+FRAG`);
  const card = page.getByRole("article");
  await expect(card.locator("mark")).toHaveText(["img11", "frag"]);
  await expect(card).toContainText(/notes: mitochondria fragmented/i);

  await page.getByRole("searchbox").fill("depth>deep");
  await expect(page.getByRole("main")).toContainText("Depth needs a number");
});

test("a long word is corrected and a short one only offered", async ({ page, specimens }) => {
  await page.goto(`${specimens.url}?search=mitocondria`);
  await expect(page.getByText("Showing results for")).toContainText("mitochondria");
  expect(await matchCount(page)).toBe(12);
  await page.getByRole("link", { name: "Search instead for mitocondria" }).click();
  await expect.poll(() => matchCount(page)).toBe(0);

  await page.getByRole("searchbox").fill("retna");
  await expect.poll(() => parameterOf(page, "search.verbatim")).toBeNull();
  await expect(page.getByText("Did you mean")).toHaveText("Did you mean retina?");
  expect(await matchCount(page)).toBe(0);
  await page.getByText("Did you mean").getByRole("link").click();
  await expect(page.getByRole("searchbox")).toHaveValue("retina");
  await expect.poll(() => matchCount(page)).toBe(20);
});

test("an empty result offers what to undo", async ({ page, specimens }) => {
  await page.goto(`${specimens.url}?search=drift&gene=PLK10`);
  await expect(page.getByRole("link", { name: /^Without/ })).toHaveText([
    /PLK10 12 images/,
    /drift.* 3 images/,
  ]);
  await page.getByRole("link", { name: /^Without.*drift/ }).click();
  await expectTitles(
    page,
    titlesWhere(({ gene }) => gene === "PLK10"),
  );
  await expect(page.getByRole("searchbox")).toHaveValue("");
});

test("a typo still completes, and still finds a filter's value", async ({ page, specimens }) => {
  await page.goto(specimens.url);
  await page.getByRole("textbox", { name: "Find in gene" }).fill("pkk23");
  const filter = page.getByRole("group", { name: "gene" });
  await expect(filter).toContainText("The nearest:");
  await expect(filter.getByRole("checkbox")).toHaveAccessibleName("PLK23 3");

  await page.getByRole("searchbox").fill("mitocond");
  await page.getByRole("listbox").getByRole("option", { name: "mitochondria fragmented" }).click();
  await expect.poll(() => matchCount(page)).toBe(12);
});
