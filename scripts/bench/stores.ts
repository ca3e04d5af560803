/** The benchmark's sets of stores. They are the same on every run. */
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { writeGroup } from "../examples/zarr.ts";
import { type Stack, writeStack } from "./stack.ts";

export type StoreSet = "screen" | "many" | "stacks" | "deep" | "deeper";

const SHAPES = {
  screen: {
    channels: 3,
    depth: 1,
    edge: 1080,
    levels: 3,
    chunk: { depth: 1, edge: 1080 },
    compressor: "lz4",
  },
  many: { channels: 2, depth: 4, edge: 128, levels: 2, chunk: { depth: 4, edge: 128 }, compressor: "lz4" },
  stacks: { channels: 3, depth: 40, edge: 768, levels: 3, chunk: { depth: 8, edge: 256 }, compressor: "lz4" },
  deep: {
    channels: 2,
    depth: 256,
    edge: 1024,
    levels: 1,
    chunk: { depth: 16, edge: 256 },
    compressor: "zstd",
  },
} satisfies Record<string, Stack>;
const PLATE = { rows: 16, columns: 24, fields: 4, distinctFields: 16 };

const padded = (number: number, digits: number): string => String(number).padStart(digits, "0");

const WRITERS: Record<StoreSet, (folder: string, root: string) => Promise<void>> = {
  screen: (folder) => writePlate(join(folder, "plate.zarr")),
  async many(folder) {
    for (let index = 0; index < 2000; index++) {
      const path = `batch_${padded(Math.floor(index / 50), 2)}/field_${padded(index, 4)}.zarr`;
      await writeStack(join(folder, path), path, SHAPES.many);
    }
  },
  async stacks(folder) {
    for (let index = 0; index < 16; index++) {
      const path = `stack_${padded(index, 2)}.zarr`;
      await writeStack(join(folder, path), path, SHAPES.stacks);
    }
  },
  deep: (folder) => writeStack(join(folder, "deep.zarr"), "deep", SHAPES.deep),
  deeper: async (folder, root) =>
    repeatAlongZ(join(await storesOf(root, "deep"), "deep.zarr"), join(folder, "deeper.zarr"), 10),
};

/** The folder of a set, written on first use. */
export async function storesOf(root: string, set: StoreSet): Promise<string> {
  const folder = join(root, set);
  if (existsSync(folder)) return folder;
  console.error(`Writing ${folder}`);
  const draft = `${folder}-draft`;
  rmSync(draft, { recursive: true, force: true });
  await WRITERS[set](draft, root);
  renameSync(draft, folder);
  return folder;
}

/** All but the first few fields are hard links, which spares the disk and the page cache. */
async function writePlate(folder: string): Promise<void> {
  const rows = Array.from({ length: PLATE.rows }, (_, row) => ({ name: String.fromCharCode(65 + row) }));
  const columns = Array.from({ length: PLATE.columns }, (_, column) => ({ name: String(column + 1) }));
  const images = Array.from({ length: PLATE.fields }, (_, field) => ({ path: String(field) }));
  const wells = rows.flatMap((row, rowIndex) =>
    columns.map((column, columnIndex) => ({ path: `${row.name}/${column.name}`, rowIndex, columnIndex })),
  );
  await writeGroup(folder, "v2", { plate: { version: "0.4", rows, columns, wells } });
  for (const { name } of rows) await writeGroup(join(folder, name), "v2", {});
  for (const { path } of wells)
    await writeGroup(join(folder, path), "v2", { well: { version: "0.4", images } });
  const fields = wells.flatMap((well) => images.map((image) => join(folder, well.path, image.path)));
  for (const [index, field] of fields.entries()) {
    if (index < PLATE.distinctFields) await writeStack(field, `field ${index}`, SHAPES.screen);
    else execFileSync("cp", ["-al", fields[index % PLATE.distinctFields], field]);
  }
}

/** The copies are links, so the disk holds the chunks once. */
function repeatAlongZ(from: string, to: string, times: number): void {
  const array = JSON.parse(readFileSync(join(from, "0", ".zarray"), "utf8")) as {
    shape: number[];
    chunks: number[];
  };
  const [, channels, depth] = array.shape;
  const layers = depth / array.chunks[2];
  for (let channel = 0; channel < channels; channel++) {
    const path = join("0", "0", String(channel));
    mkdirSync(join(to, path), { recursive: true });
    for (let z = 0; z < layers * times; z++)
      symlinkSync(join(from, path, String(z % layers)), join(to, path, String(z)));
  }
  for (const name of [".zattrs", ".zgroup"]) cpSync(join(from, name), join(to, name));
  writeFileSync(
    join(to, "0", ".zarray"),
    JSON.stringify({ ...array, shape: array.shape.with(2, depth * times) }),
  );
}
