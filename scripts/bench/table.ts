/** The search benchmark's table: like a screen's, and the same on every run. No file that it names exists. */
import { appendFileSync, writeFileSync } from "node:fs";
import { Random } from "../examples/random.ts";

/** In a few rows of every 100,000. */
export const RARE_GENE = "EUB16";

const GENE_COUNT = 12_000;
const ROWS_AT_ONCE = 10_000;
const WORDS = {
  species: ["Mus musculus", "Homo sapiens", "Drosophila melanogaster", "Danio rerio", "Arabidopsis thaliana"],
  tissue: ["brain", "liver", "kidney", "retina", "hippocampus", "cerebellum", "pancreas", "épiderme"],
  probes: [
    "DAPI",
    "GFP",
    "tubulin",
    "actin",
    "lamin",
    "mitotracker",
    "phalloidin",
    "synapsin",
    "Nplp1",
    "Spab",
  ],
  magnification: ["20x", "40x", "63x", "100x"],
  notes: [
    "good signal",
    "slight drift",
    "mitochondria fragmented",
    "out of focus at edge",
    "dividing cells",
    "",
  ],
};

export function writeTable(path: string, rows: number): void {
  const random = new Random("table");
  const genes = Array.from({ length: GENE_COUNT }, () => geneName(random)).with(GENE_COUNT / 2, RARE_GENE);
  for (let first = 0; first < rows; first += ROWS_AT_ONCE) {
    const batch = Array.from({ length: Math.min(ROWS_AT_ONCE, rows - first) }, (_, within) =>
      rowAt(first + within, random, genes),
    );
    if (first === 0) writeFileSync(path, `${Object.keys(batch[0])}\n`);
    appendFileSync(path, batch.map((row) => `${Object.values(row)}\n`).join(""));
  }
}

function geneName(random: Random): string {
  const codes = Array.from({ length: random.chance(0.5) ? 3 : 4 }, () => 65 + random.below(26));
  return `${String.fromCharCode(...codes)}${1 + random.below(20)}`;
}

/** Its cells, as the CSV has them. */
function rowAt(index: number, random: Random, genes: string[]): Record<string, string | number> {
  // A real collection has a few common values, and a long tail.
  const oneOf = (values: string[]): string => values[Math.floor(values.length * random.between(0, 1) ** 2.5)];
  const gene = oneOf(genes);
  const name = `${gene}_${String(index).padStart(7, "0")}`;
  const plate = `plate_${String(Math.floor(index / 384)).padStart(4, "0")}`;
  const day = Date.UTC(2019 + random.below(7), random.below(12), 1 + random.below(28));
  return {
    path: `${plate}/${name}.zarr`,
    name,
    species: oneOf(WORDS.species),
    tissue: oneOf(WORDS.tissue),
    gene,
    probes: `"${[...new Set(Array.from({ length: 3 }, () => oneOf(WORDS.probes)))]}"`,
    date: new Date(day).toISOString().slice(0, 10),
    magnification: oneOf(WORDS.magnification),
    z_planes: 1 + random.below(300),
    exposure_ms: random.between(5, 500).toFixed(1),
    notes: oneOf(WORDS.notes),
    thumbnail_url: `thumbnails/${plate}/${name}.jpg`,
  };
}
