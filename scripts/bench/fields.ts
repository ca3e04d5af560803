/** Builds screens of tiny fields, where all that counts is what each further image costs. */

import { existsSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure } from "./measure.ts";

export interface FieldsOptions {
  /** The command, with no arguments. */
  zarrium: string[];
  /** Where the plates are kept from one run to the next. */
  root: string;
  scratch: string;
  /** Numbers of fields, each rounded up to whole plates of 1,000. */
  sizes?: number[];
}

export interface FieldsFigure {
  fields: number;
  work: string;
  /** Processor time. */
  msPerField: number;
  /** The peak of the largest process. */
  megabytes: number;
}

const ROWS = [..."ABCDEFGHIJ"];
const COLUMNS = Array.from({ length: 25 }, (_, at) => String(at + 1));
const FIELDS = ["0", "1", "2", "3"];
const FIELDS_PER_PLATE = ROWS.length * COLUMNS.length * FIELDS.length;
const SHAPE = [2, 32, 32];
const SHARDS = 2;

export function benchFields(options: FieldsOptions): FieldsFigure[] {
  const { zarrium, root, scratch, sizes = [10_000, 100_000] } = options;
  console.log("\nbuild on plates of tiny fields: processor time a field, and peak memory");
  return sizes.flatMap((size) => {
    const plates = Math.ceil(size / FIELDS_PER_PLATE);
    const fields = plates * FIELDS_PER_PLATE;
    const build = [...zarrium, "build", screenOf(root, plates), "-o"];
    const [whole, sharded] = [0, 1].map(() => [...build, mkdtempSync(join(scratch, "fields-"))]);
    const works = {
      "first build": [whole],
      "again, nothing changed": [whole],
      [`${SHARDS} shards`]: Array.from({ length: SHARDS }, (_, at) => [
        ...sharded,
        `--shard=${at + 1}/${SHARDS}`,
      ]),
      "the build after them": [sharded],
    };
    return Object.entries(works).map(([work, commands]) => {
      const runs = commands.map(measure);
      const msPerField = (1000 * runs.reduce((sum, run) => sum + run.processorSeconds, 0)) / fields;
      const megabytes = Math.max(...runs.map((run) => run.megabytes));
      const cells = [`${msPerField.toFixed(2)} ms`, `${megabytes.toFixed(0)} MB`];
      const name = `${fields.toLocaleString("en")}, ${work}`;
      console.log(`  ${name.padEnd(36)}${cells.map((cell) => cell.padStart(11)).join("")}`);
      return { fields, work, msPerField, megabytes };
    });
  });
}

/** The folder of so many plates, written if it is not there. */
export function screenOf(root: string, plates: number): string {
  const folder = join(root, `fields-${plates * FIELDS_PER_PLATE}`);
  if (existsSync(folder)) return folder;
  for (let plate = 0; plate < plates; plate++)
    writePlate(join(`${folder}.part`, `plate-${plate}.zarr`), plate);
  renameSync(`${folder}.part`, folder);
  return folder;
}

function writePlate(folder: string, number: number): void {
  const wells = ROWS.flatMap((row, rowIndex) =>
    COLUMNS.map((column, columnIndex) => ({ path: `${row}/${column}`, rowIndex, columnIndex })),
  );
  const [rows, columns] = [ROWS, COLUMNS].map((names) => names.map((name) => ({ name })));
  writeGroup(folder, { plate: { name: `Plate ${number}`, rows, columns, wells } });
  for (const row of ROWS) writeGroup(join(folder, row), {});
  let seed = number * FIELDS_PER_PLATE;
  for (const { path } of wells) {
    writeGroup(join(folder, path), { well: { images: FIELDS.map((field) => ({ path: field })) } });
    for (const field of FIELDS) writeField(join(folder, path, field), seed++);
  }
}

function writeField(folder: string, seed: number): void {
  const space = ["y", "x"].map((name) => ({ name, type: "space", unit: "micrometer" }));
  const axes = [{ name: "c", type: "channel" }, ...space];
  const datasets = [{ path: "0", coordinateTransformations: [{ type: "scale", scale: [1, 0.65, 0.65] }] }];
  const channels = [
    { label: "DAPI", color: "0000FF" },
    { label: "GFP", color: "00FF00" },
  ];
  writeGroup(folder, { multiscales: [{ axes, datasets }], omero: { channels } });
  writeNode(join(folder, "0"), {
    node_type: "array",
    shape: SHAPE,
    data_type: "uint16",
    chunk_grid: { name: "regular", configuration: { chunk_shape: SHAPE } },
    chunk_key_encoding: { name: "default", configuration: { separator: "." } },
    fill_value: 0,
    codecs: [{ name: "bytes", configuration: { endian: "little" } }],
    dimension_names: axes.map(({ name }) => name),
  });
  writeFileSync(join(folder, "0", "c.0.0.0"), cellOf(seed));
}

/** A nucleus in a cell, whose place and brightness differ from field to field. */
function cellOf(seed: number): Uint16Array {
  const [channels, height, width] = SHAPE;
  const [left, top, peak] = [8 + (seed % 17), 8 + (seed % 13), 1000 + (seed % 997)];
  return Uint16Array.from({ length: channels * height * width }, (_, at) => {
    const [channel, y, x] = [Math.floor(at / (height * width)), Math.floor(at / width) % height, at % width];
    return 100 + peak * Math.exp(-((x - left) ** 2 + (y - top) ** 2) / (20 + 60 * channel));
  });
}

function writeGroup(folder: string, ome: object): void {
  writeNode(folder, { node_type: "group", attributes: { ome: { version: "0.5", ...ome } } });
}

function writeNode(folder: string, node: object): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "zarr.json"), JSON.stringify({ zarr_format: 3, ...node }));
}
