/** Writes the README's picture of the example gallery. Run it as `npm run screenshot`. */
import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { chromium } from "@playwright/test";
import sharp from "sharp";
import { serve } from "../src/server/serve.ts";
import { projectRoot } from "./command.mjs";
import { provideChromium } from "./system-packages.ts";

const output = join(projectRoot, "docs", "images", "gallery.webp");

const browser = await chromium.launch({ executablePath: await provideChromium() });
const server = await serve({ site: join(projectRoot, "examples", "site"), host: "127.0.0.1", port: 0 });
try {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 900 },
    deviceScaleFactor: 1.25,
    colorScheme: "dark",
  });
  await page.goto(server.url, { waitUntil: "networkidle" });
  await page.getByRole("article").first().waitFor();
  await mkdir(dirname(output), { recursive: true });
  await sharp(await page.screenshot({ animations: "disabled" }))
    .webp({ quality: 82, smartSubsample: true })
    .toFile(output);
  console.log(output);
} finally {
  await browser.close();
  await server.close();
}
