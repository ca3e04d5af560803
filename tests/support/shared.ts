import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isStrict } from "./strict.ts";

export const projectRoot = fileURLToPath(new URL("../../", import.meta.url));

/** Public test data lives beside the checkout, not in it. */
const sharedRoot = join(projectRoot, "..", "shared");
export const corpusRoot = join(sharedRoot, "corpus");
export const catalogsRoot = join(sharedRoot, "catalogs");

export const hasShared = existsSync(corpusRoot);

if (!hasShared) {
  if (isStrict) throw new Error(`The public test data is missing: ${sharedRoot}`);
  console.warn(`Skipping the tests that read public data: ${sharedRoot} is absent.`);
}
