import { type Plane, transposedPlane } from "../../zarr/values.ts";
import { MOST_CHANNELS } from "../contrast/appearance.ts";
import { composite } from "../contrast/composite.ts";
import type { Drawing, Size } from "../encode/encode.ts";
import { MOST_SIDE_PLANES } from "../projection/depth-plan.ts";
import { type ProjectionPlan, planProjection } from "../projection/plan.ts";
import { aspectOf, levelFor, requestAt } from "../survey/geometry.ts";
import { profileOf } from "../survey/profile.ts";
import { canAfford, type FinishedPreview } from "./finished-preview.ts";

/** The depth is drawn within these multiples of the preview's longer edge. */
const DEPTH = { least: 1 / 50, most: 2 };
const LEAST_EDGE = 256;
const ENLARGED_EDGE = 512;

/** Both have z down, and hold a plane for each of `channels`. */
interface Sides {
  channels: number[];
  xz: Plane[];
  yz: Plane[];
}

/** The volume from below and from the right, by the preview's method and in its colours. */
export async function drawSides(
  preview: FinishedPreview,
): Promise<Record<"xz" | "zy", [Drawing, Size]> | undefined> {
  const { image, view, rendering, drawing, size } = preview;
  const { x, z } = image.roles;
  if (z === undefined || image.shape[z] < 2) return undefined;
  // Transmitted light is left out: its maximum shows only haze.
  const shown = rendering.channels
    .filter(({ index }) => rendering.method === "slice" || !rendering.sliced?.includes(index))
    .slice(0, MOST_CHANNELS);
  if (shown.length === 0) return undefined;
  const sides = view.depth?.sides
    ? { channels: view.plan.request.channels, ...view.depth.sides }
    : await readSides(
        preview,
        z,
        shown.map(({ index }) => index),
      );
  if (!sides) return undefined;
  const edge = Math.max(size.width, size.height);
  const physical = size.width / aspectOf({ ...image, roles: { x, y: z } });
  const bounded = Math.max(DEPTH.least * edge, Math.min(DEPTH.most * edge, physical));
  // The sides of a small preview are enlarged until each plane has a row of its own.
  const scale = Math.min(Math.ceil(ENLARGED_EDGE / edge), Math.ceil(sides.xz[0].height / bounded));
  const depth = Math.round(scale * bounded);
  // A maximum through the whole width is brighter than one through the depth, and would burn out.
  const windowed = shown.map((channel) => {
    if (rendering.method !== "max" || rendering.rgb) return channel;
    const { quantile } = profileOf(sides.xz[sides.channels.indexOf(channel.index)], image.dtype);
    return { ...channel, window: { ...channel.window, end: Math.max(channel.window.end, quantile(0.99)) } };
  });
  const draw = (planes: Plane[], width: number, height: number): [Drawing, Size] => {
    const layers = windowed.map((channel) => ({
      ...channel,
      plane: planes[sides.channels.indexOf(channel.index)],
    }));
    return [
      { raster: composite(layers, "sum"), aspect: width / height, isDark: drawing.isDark },
      { width, height },
    ];
  };
  return {
    xz: draw(sides.xz, scale * size.width, depth),
    zy: draw(sides.yz.map(transposedPlane), depth, scale * size.height),
  };
}

/** A side view is a projection with the axes changed round. A slice goes through the middle. */
async function readSides(
  preview: FinishedPreview,
  z: number,
  channels: number[],
): Promise<Sides | undefined> {
  const { image, view, rendering, projector } = preview;
  const { roles, levels } = image;
  const smallest = Math.max(rendering.level, levelFor(image, LEAST_EDGE));
  const isSlice = rendering.method === "slice";
  // A slice reads few chunks, so it can afford the preview's sharpness.
  for (const index of new Set(isSlice ? [rendering.level, smallest] : [smallest, rendering.level])) {
    const level = levels[index];
    const planOf = (across: number, through: number): ProjectionPlan =>
      planProjection({
        ...requestAt(view.plan.request, level),
        roles: { ...roles, x: across, y: z, z: through },
        z: level.shape[through] >> 1,
        channels,
        maxEdge: MOST_SIDE_PLANES,
        isShrunkApart: true,
      });
    const plans = [planOf(roles.x, roles.y), planOf(roles.y, roles.x)];
    if (level.shape[z] < 2 || !canAfford(preview, plans)) continue;
    const [xz, yz] = [await projector.project(plans[0]), await projector.project(plans[1])];
    if (xz.hasPixels || yz.hasPixels) return { channels, xz: xz.planes, yz: yz.planes };
  }
  return undefined;
}
