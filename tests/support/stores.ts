/** Writes small uncompressed stores for tests, independently of the code that reads them. */
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

const TYPES = {
  int8: [Int8Array, "|i1"],
  uint8: [Uint8Array, "|u1"],
  int16: [Int16Array, "<i2"],
  uint16: [Uint16Array, "<u2"],
  int32: [Int32Array, "<i4"],
  uint32: [Uint32Array, "<u4"],
  float32: [Float32Array, "<f4"],
  float64: [Float64Array, "<f8"],
} as const;

export interface ArraySpec {
  shape: number[];
  /** Default: the whole array. */
  chunks?: number[];
  dtype?: keyof typeof TYPES;
  format?: 2 | 3;
  /** The value at an index, one argument per axis. `null` writes no chunks. */
  value?: ((...index: number[]) => number) | null;
  separator?: "." | "/";
  /** Overrides keys of the array's metadata. */
  metadata?: object;
}

export interface ImageSpec extends Partial<ArraySpec> {
  /** One letter per axis. Default: the end of `tczyx`. */
  axes?: string;
  /** Each halves x and y. */
  levels?: number;
  scale?: number[];
  /** Overrides keys of the multiscale. */
  multiscale?: object;
  /** Beside `multiscales`, such as `omero`. */
  attributes?: object;
}

/** A folder that is removed when the test ends. By its real path, since on macOS a link leads to it. */
export function scratch(): string {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), "zarrium-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function put(path: string, content: string | Uint8Array | object): void {
  mkdirSync(dirname(path), { recursive: true });
  const isRaw = typeof content === "string" || content instanceof Uint8Array;
  writeFileSync(path, isRaw ? content : JSON.stringify(content));
}

export function writeGroup(folder: string, attributes: object = {}, format: 2 | 3 = 2): void {
  if (format === 3) {
    put(join(folder, "zarr.json"), {
      zarr_format: 3,
      node_type: "group",
      attributes: { ome: { version: "0.5", ...attributes } },
    });
    return;
  }
  put(join(folder, ".zgroup"), { zarr_format: 2 });
  put(join(folder, ".zattrs"), attributes);
}

/** A ramp that differs along every axis. */
export const ramp = (...index: number[]): number => index.reduce((sum, at) => sum * 3 + at, 0) + 1;

export function* indicesOf(shape: number[]): Generator<number[]> {
  const index = shape.map(() => 0);
  for (let left = shape.reduce((a, b) => a * b, 1); left > 0; left--) {
    yield [...index];
    for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) index[axis] = 0;
  }
}

export function writeArray(folder: string, spec: ArraySpec): void {
  const { shape, chunks = shape, dtype = "uint16", format = 2, value = ramp, separator = "/" } = spec;
  const [Type, numpyType] = TYPES[dtype];
  const v2 = {
    dtype: numpyType,
    chunks,
    compressor: null,
    filters: null,
    order: "C",
    dimension_separator: separator,
  };
  const v3 = {
    node_type: "array",
    data_type: dtype,
    chunk_grid: { name: "regular", configuration: { chunk_shape: chunks } },
    chunk_key_encoding: { name: "default", configuration: { separator } },
    codecs: [{ name: "bytes", configuration: { endian: "little" } }],
  };
  const metadata = {
    zarr_format: format,
    shape,
    fill_value: 0,
    ...(format === 2 ? v2 : v3),
    ...spec.metadata,
  };
  put(join(folder, format === 2 ? ".zarray" : "zarr.json"), metadata);
  if (!value) return;
  for (const chunk of indicesOf(shape.map((size, axis) => Math.ceil(size / chunks[axis])))) {
    const values = Array.from(indicesOf(chunks), (at) =>
      value(...at.map((offset, axis) => chunk[axis] * chunks[axis] + offset)),
    );
    put(
      join(folder, (format === 2 ? chunk : ["c", ...chunk]).join(separator)),
      new Uint8Array(new Type(values).buffer),
    );
  }
}

export function writeImage(folder: string, spec: ImageSpec = {}): string {
  const { shape = [2, 16, 24], levels = 1, format = 2, value = ramp } = spec;
  const names = [...(spec.axes ?? "tczyx".slice(-shape.length))];
  const types: Record<string, string> = { t: "time", c: "channel" };
  const datasets = Array.from({ length: levels }, (_, level) => {
    const factors = names.map((name) => ("xy".includes(name) ? 2 ** level : 1));
    writeArray(join(folder, String(level)), {
      ...spec,
      shape: shape.map((size, axis) => Math.ceil(size / factors[axis])),
      value: value && ((...index) => value(...index.map((at, axis) => at * factors[axis]))),
    });
    const scale = factors.map((factor, axis) => factor * (spec.scale?.[axis] ?? 1));
    return { path: String(level), coordinateTransformations: [{ type: "scale", scale }] };
  });
  const axes = names.map((name) =>
    types[name] ? { name, type: types[name] } : { name, type: "space", unit: "micrometer" },
  );
  const multiscale = { version: format === 2 ? "0.4" : undefined, axes, datasets, ...spec.multiscale };
  writeGroup(folder, { multiscales: [multiscale], ...spec.attributes }, format);
  return folder;
}

/** `wells` are paths like `A/1`. */
export function writePlate(folder: string, wells: string[], fields = 1, spec: ImageSpec = {}): string {
  const [rows, columns] = [0, 1].map((part) => [...new Set(wells.map((path) => path.split("/")[part]))]);
  const named = (names: string[]) => names.map((name) => ({ name }));
  const listed = wells.map((path) => {
    const [row, column] = path.split("/");
    return { path, rowIndex: rows.indexOf(row), columnIndex: columns.indexOf(column) };
  });
  writeGroup(folder, { plate: { rows: named(rows), columns: named(columns), wells: listed } }, spec.format);
  const images = Array.from({ length: fields }, (_, index) => ({ path: String(index) }));
  for (const row of rows) writeGroup(join(folder, row), {}, spec.format);
  for (const well of wells) {
    writeGroup(join(folder, well), { well: { images } }, spec.format);
    for (const { path } of images) writeImage(join(folder, well, path), spec);
  }
  return folder;
}

/** Each well has two fields of each of two acquisitions, but the first well lacks the first acquisition. */
export function writeCycledPlate(
  folder: string,
  wells: string[],
  specOf: (well: number, cycle: number, site: number) => ImageSpec,
): string {
  writePlate(folder, wells, 0);
  const { plate } = JSON.parse(readFileSync(join(folder, ".zattrs"), "utf8"));
  const acquisitions = ["Cycle 1", "Cycle 2"].map((name, id) => ({ id, name }));
  writeGroup(folder, { plate: { ...plate, acquisitions } });
  for (const [well, path] of wells.entries()) {
    const fields = [...indicesOf([2, 2])].filter(([cycle]) => well > 0 || cycle > 0);
    const images = fields.map(([acquisition], at) => ({ path: String(at), acquisition }));
    writeGroup(join(folder, path), { well: { images } });
    for (const [at, [cycle, site]] of fields.entries())
      writeImage(join(folder, path, String(at)), specOf(well, cycle, site));
  }
  return folder;
}
