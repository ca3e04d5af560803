/** A small table, built into a site, whose right answers a test can work out for itself. */
import { join } from "node:path";
import type { Page } from "@playwright/test";
import Papa from "papaparse";
import type { Site } from "../support/browser.ts";
import { test as base, folderOf, png } from "./hosts.ts";

const TISSUES = ["retina", "liver", "brain"];
const NOTES = ["mitochondria fragmented", "good signal", "slight drift", "", "dividing cells"];

export const SPECIMENS = Array.from({ length: 60 }, (_, row) => ({
  path: `img${row + 1}.zarr`,
  tissue: TISSUES[row % 3],
  gene: `PLK${10 + (row % 20)}`,
  depth: (row + 1) * 5,
  taken: `${2020 + (row % 5)}-0${1 + (row % 9)}-1${row % 7}`,
  notes: NOTES[row % 5],
}));
export type Specimen = (typeof SPECIMENS)[number];

export const PAGE_SIZE = 24;
const CONFIG = {
  display: { pageSize: PAGE_SIZE },
  filters: ["tissue", "gene", "depth", "taken"].map((column) => ({ column })),
};

let source: string | undefined;

interface Fixtures {
  /** Whether each image has a page file. Without, it opens as `?image=`. */
  hasPages: boolean;
  specimens: Site;
}

export const test = base.extend<Fixtures>({
  hasPages: [true, { option: true }],
  async specimens({ host, hasPages }, use) {
    const thumbnail_url = `data:image/png;base64,${(await png(12)).toString("base64")}`;
    const table = Papa.unparse(SPECIMENS.map((row) => ({ ...row, thumbnail_url })));
    source ??= join(folderOf({ "specimens.csv": table }), "specimens.csv");
    await use(await host({ source, config: hasPages ? CONFIG : { ...CONFIG, maxImagePages: 1 } }));
  },
});

export function titlesWhere(isWanted: (specimen: Specimen) => unknown): string[] {
  return SPECIMENS.filter(isWanted).map(({ path }) => path.replace(".zarr", ""));
}

export function parameterOf(page: Page, name: string): string | null {
  return new URL(page.url()).searchParams.get(name);
}
