/** What the cells that describe a store say of its image, in a biologist's words. */
import type { Row } from "../table/columns.ts";

/** By the symbols that a table writes. The full list of units would weigh on the gallery's first view. */
const MICROMETRES = new Map(
  Object.entries({
    pm: 1e-6,
    "\u00c5": 1e-4,
    nm: 1e-3,
    "\u03bcm": 1,
    um: 1,
    mm: 1e3,
    cm: 1e4,
    in: 25_400,
    dm: 1e5,
    m: 1e6,
    km: 1e9,
  }),
);

/** Like `Stack,Time-lapse,Has labels`. Empty where the store was not read. */
export function typesOf(row: Row, isPlate: boolean): string {
  if (isPlate) return "Plate";
  const lengths = byAxis(row, "dimensions_voxels");
  if (lengths.length === 0) return "";
  const long = lengths.filter(([, length]) => Number(length) > 1).map(([axis]) => axis);
  const isStack = long.filter((axis) => !/^(c|t|ch|channels?|time)$/.test(axis)).length > 2;
  const isTimeLapse = long.includes("t") || Number(row("num_timepoints")) > 1;
  return [
    !isStack && !isTimeLapse && "Plane",
    isStack && "Stack",
    isTimeLapse && "Time-lapse",
    row("labels") && "Has labels",
  ]
    .filter(Boolean)
    .join();
}

/** The length along x in a cell like `3 ✕ 500.00 nm ✕ 500.00 nm`. In micrometres, if it has a unit. */
export function widthOf(row: Row, column: string): { width: number; hasUnit: boolean } | undefined {
  const sizes = byAxis(row, column);
  const [number, symbol = ""] = (sizes.find(([axis]) => axis === "x") ?? sizes.at(-1))?.[1].split(" ") ?? [];
  const unit = MICROMETRES.get(symbol.normalize("NFKC"));
  const width = Number((Number(number) * (unit ?? 1)).toPrecision(9));
  return width > 0 ? { width, hasUnit: unit !== undefined } : undefined;
}

/** Whether a channel's name, like `0` or `Channel 1`, only gives its place among `count`. `488` is a wavelength. */
export function isUnnamedChannel(name: string, count: number): boolean {
  const place = /^(?:ch|channel|band)?[\s_:-]*(?:\d+:)?(\d+)$/i.exec(name)?.[1];
  return place !== undefined && Number(place) <= Math.max(99, count);
}

function byAxis(row: Row, column: string): [axis: string, size: string][] {
  const order = row("axes_order").toLowerCase();
  const axes = order.split(order.includes(",") ? "," : "");
  const sizes = row(column).split("✕");
  return axes.length === sizes.length ? axes.map((axis, at) => [axis, sizes[at].trim()]) : [];
}
