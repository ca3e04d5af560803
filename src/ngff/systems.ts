/** Where SpatialData places an element in its named coordinate systems. */
import { asList, asNumber, asRecord, asText, type Json } from "./json.ts";
import { systemName, transformsOf } from "./transforms.ts";

/** A row for each of x, y and z: the weights of x, y and z, then an offset. */
export type Affine = number[][];

const SPACE = ["x", "y", "z"];
export const IDENTITY: Affine = SPACE.map((_, row) => [0, 1, 2, 3].map((column) => Number(row === column)));

/** Undefined where the two share no system that both reach by transforms that are understood. */
export function affineBetween(from: Json, to: Json): Affine | undefined {
  const targets = systemsOf(to);
  for (const [name, there] of systemsOf(from)) {
    const target = targets.get(name);
    const back = target && inverted(target);
    if (there && back) return composed(there, back);
  }
  return undefined;
}

/** By a system's name, the way into it. Undefined for a transform that is not understood. */
export type Systems = Map<string | undefined, Affine | undefined>;

export function systemsOf(attributes: Json): Systems {
  // Shapes and points have no pyramid, and keep their transforms at the top.
  const multiscale = asRecord([attributes.multiscales ?? attributes].flat()[0]);
  const axes = namesOf(multiscale) ?? [];
  return new Map(transformsOf(multiscale).map((each) => [systemName(each.output), affineOf(each, axes)]));
}

function namesOf(system: unknown): string[] | undefined {
  const names = asList(asRecord(system).axes).map((axis) => asText(asRecord(axis).name) ?? "");
  return names.length > 0 ? names : undefined;
}

function affineOf(transform: Json, axes: string[]): Affine | undefined {
  const inputs = namesOf(transform.input) ?? axes;
  const outputs = namesOf(transform.output) ?? inputs;
  const { type } = transform;
  if (type === "identity") return IDENTITY;
  if (type === "sequence") {
    const steps = transformsOf(transform).map((step) => affineOf(step, inputs));
    return steps.reduce((sum, step) => sum && step && composed(sum, step), IDENTITY);
  }
  if (type === "mapAxis") return axisMap(transform.mapAxis, inputs, outputs);
  if (type !== "scale" && type !== "translation" && type !== "affine") return undefined;
  const stored = asList(transform[type]);
  const number = (value: unknown): number => asNumber(value) ?? Number.NaN;
  const affine = IDENTITY.map((row, axis) => {
    const at = (type === "affine" ? outputs : inputs).indexOf(SPACE[axis]);
    if (at < 0) return row;
    if (type !== "affine") return row.with(type === "scale" ? axis : 3, number(stored[at]));
    const weights = asList(stored[at]).map(number);
    return [...SPACE.map((name) => weights[inputs.indexOf(name)] ?? 0), weights[inputs.length]];
  });
  return affine.flat().every(Number.isFinite) ? affine : undefined;
}

/** SpatialData names the input axis of each output axis, and one that it leaves out stays. NGFF 0.6 lists their indices. */
function axisMap(stored: unknown, inputs: string[], outputs: string[]): Affine | undefined {
  if (typeof stored !== "object" || stored === null) return undefined;
  const sources = SPACE.map((name) => {
    if (!Array.isArray(stored)) return asRecord(stored)[name] ?? name;
    return outputs.includes(name) ? inputs[asNumber(stored[outputs.indexOf(name)]) ?? -1] : name;
  });
  const rows = sources.map((source) => IDENTITY[SPACE.indexOf(source as string)]);
  return rows.every(Boolean) ? rows : undefined;
}

/** Whether it only moves things along x and y. */
export function isShift(affine: Affine | undefined): boolean {
  return !!affine?.every((row, axis) =>
    row.every((weight, at) => weight === IDENTITY[axis][at] || (at === 3 && axis < 2)),
  );
}

/** The first, then the second. */
export function composed(first: Affine, second: Affine): Affine {
  return second.map(([x, y, z, offset]) =>
    first[0].map((_, at) => x * first[0][at] + y * first[1][at] + z * first[2][at] + (at === 3 ? offset : 0)),
  );
}

/** Undefined where z mixes with x or y, since one picture then cannot be laid over another. */
export function inverted([[a, b, xz, x], [c, d, yz, y], [zx, zy, depth, z]]: Affine): Affine | undefined {
  const area = a * d - b * c;
  if (area === 0 || xz || yz || zx || zy) return undefined;
  return [
    [d / area, -b / area, 0, (b * y - d * x) / area],
    [-c / area, a / area, 0, (c * x - a * y) / area],
    [0, 0, 1 / (depth || 1), -z / (depth || 1)],
  ];
}
