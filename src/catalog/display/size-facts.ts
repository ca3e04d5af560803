/** An image's sizes as people say them. The table's cells have a number for every axis, in stored order. */
import type { ImageMetadata } from "../../ngff/model.ts";
import { countOf, formatCount } from "../../words.ts";
import type { Fact } from "./item.ts";
import { durationText, stepOf } from "./scale-bar.ts";

/** Each holds from its `least`, in metres: people say 0.5 μm, but 65 nm. */
const UNITS = [
  { symbol: "m", size: 1, least: 1 },
  { symbol: "mm", size: 1e-3, least: 1e-3 },
  { symbol: "μm", size: 1e-6, least: 1e-7 },
];
const NANOMETRE = { symbol: "nm", size: 1e-9 };

/** `isShown` tells the table's columns that the page may show. What a hidden one holds is left unsaid. */
export function sizeFacts(image: ImageMetadata, isShown: (column: string) => boolean): Fact[] {
  const { roles, shape, axes } = image;
  const long = (...some: (number | undefined)[]): number[] =>
    some.filter((axis): axis is number => axis !== undefined && shape[axis] > 1);
  const [inPlane, [z], [t]] = [long(roles.x, roles.y), long(roles.z), long(roles.t)];
  const plane = inPlane.length > 0 ? inPlane : [roles.x];
  const others = long(...axes.keys()).filter((axis) => !Object.values(roles).includes(axis));
  const [hasCounts, hasSteps] = ["dimensions_voxels", "voxel_sizes"].map(isShown);
  const facts: Fact[] = [];
  function add(column: string, label: string, ...parts: (string | false | undefined)[]): void {
    const text = parts.filter(Boolean).join(", ");
    if (text) facts.push({ column, label, value: [{ text }] });
  }

  const pixels = `${plane.map((axis) => formatCount(shape[axis])).join(" × ")} ${inPlane.length > 0 ? "pixels" : "pixel"}`;
  const pixel = hasSteps && stepsText(image, plane);
  add(
    "size",
    hasCounts ? "Size" : "Pixel size",
    hasCounts && pixels,
    pixel && (hasCounts ? `${pixel} each` : pixel),
  );
  if (z !== undefined) {
    const step = hasSteps && stepsText(image, [z]);
    add("planes", "Depth", hasCounts && countOf(shape[z], "plane"), step && `${step} apart`);
  }
  if (t !== undefined && isShown("num_timepoints")) {
    const step = stepOf(image, t, "time");
    add(
      "times",
      "Time",
      countOf(shape[t], "time point"),
      step !== undefined && `${durationText(step)} apart`,
    );
  }
  if (hasCounts)
    add(
      "others",
      "Other axes",
      ...others.map((axis) => `${axes[axis].name}: ${countOf(shape[axis], "position")}`),
    );
  if (isShown("dimensions")) {
    const extent = (some: number[]): string | undefined =>
      lengthsText(some.map((axis) => (stepOf(image, axis, "space") ?? 0) * shape[axis]));
    const depth = z !== undefined && extent([z]);
    add("extent", "Extent", extent(plane), depth && `${depth} deep`);
  }
  return facts;
}

/** One length where the axes agree. A scale of 1 with no unit is what writers put for an unknown size. */
function stepsText(image: ImageMetadata, some: number[]): string | undefined {
  const distinct = (values: number[]): number[] => [...new Set(values.map(rounded))];
  const lengths = lengthsText(distinct(some.map((axis) => stepOf(image, axis, "space") ?? 0)));
  const scales = distinct(some.map((axis) => image.levels[0].scale[axis]));
  return lengths ?? (scales.some((scale) => scale !== 1) ? `${scales.join(" × ")} (no unit)` : undefined);
}

/** Like `0.8 × 1.2 mm`. Nothing where one of them is unknown, as 0. */
function lengthsText(metres: number[]): string | undefined {
  if (metres.includes(0)) return undefined;
  const most = rounded(Math.max(...metres));
  const { symbol, size } = UNITS.find(({ least }) => most >= least) ?? NANOMETRE;
  return `${metres.map((length) => rounded(length / size)).join(" × ")} ${symbol}`;
}

/** Two digits where a third adds nothing: 0.499 is 0.5, but 0.325 stays. */
function rounded(value: number): number {
  const short = Number(value.toPrecision(2));
  return Math.abs(short - value) <= 0.003 * value ? short : Number(value.toPrecision(3));
}
