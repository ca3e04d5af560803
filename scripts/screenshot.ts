/** Writes the pictures of the README and the guide, from the examples. Run it as `npm run screenshot`. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import sharp from "sharp";
import { serve } from "../src/server/serve.ts";
import { machineNode, projectRoot, run } from "./command.mjs";
import { provideChromium } from "./system-packages.ts";

const stores = join(projectRoot, "examples", "stores");
const examples = join(projectRoot, "examples", "site");
const bare = mkdtempSync(join(tmpdir(), "zarrium-bare-"));
const browser = await chromium.launch({ executablePath: await provideChromium() });

async function shoot(
  name: string,
  site: string,
  colorScheme: "dark" | "light",
  act?: (page: Page) => Promise<void>,
) {
  const server = await serve({ site, data: [{ prefix: "", path: stores }], host: "127.0.0.1", port: 0 });
  try {
    const page = await browser.newPage({
      viewport: { width: 1440, height: 900 },
      deviceScaleFactor: 1.25,
      colorScheme,
    });
    await page.goto(server.url, { waitUntil: "networkidle" });
    await act?.(page);
    const output = join(projectRoot, "docs", "images", `${name}.webp`);
    await sharp(await page.screenshot({ animations: "disabled" }))
      .webp({ quality: 82, smartSubsample: true })
      .toFile(output);
    console.log(output);
    await page.close();
  } finally {
    await server.close();
  }
}

async function explore(page: Page): Promise<void> {
  await page.getByRole("article").first().getByRole("link").first().click();
  await page.getByRole("button", { name: "Explore" }).click();
  const settled = page.getByRole("region", { name: "Viewer" }).and(page.locator(':not([aria-busy="true"])'));
  await settled.waitFor();
  await page.getByRole("button", { name: "Zoom in" }).click();
  // The zoom is animated, and its tiles are asked for at its end.
  await page.waitForTimeout(1500);
  await settled.hover();
}

try {
  await run(machineNode, ["dist/cli/main.js", "build", stores, "-o", bare]);
  await shoot("gallery", examples, "dark");
  await shoot("guide-folder", bare, "light");
  await shoot("live-view", examples, "dark", explore);
} finally {
  await browser.close();
  rmSync(bare, { recursive: true });
}
