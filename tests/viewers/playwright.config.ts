import { defineConfig } from "@playwright/test";
import base from "../../playwright.config.ts";

const launchOptions = base.use?.launchOptions;

export default defineConfig({
  ...base,
  testDir: ".",
  outputDir: "../../test-results/viewers",
  globalSetup: "../support/browser-setup.ts",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    ...base.use,
    actionTimeout: 30_000,
    viewport: { width: 1000, height: 760 },
    launchOptions: {
      ...launchOptions,
      // WebGL, with no graphics card.
      args: [...(launchOptions?.args ?? []), "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    },
  },
});
