import { rescaled } from "../imaging/survey/geometry.ts";
import type { ImageMetadata } from "../ngff/model.ts";
import type { Rendering } from "../ngff/rendering.ts";

/** A picture's plane or time point, as captions and sliders count: in the largest level. */
export function positionShown(
  rendering: Rendering,
  { roles, levels, shape }: ImageMetadata,
  role: "z" | "t",
): number | undefined {
  const [axis, index] = [roles[role], rendering[role]];
  if (axis === undefined || index === undefined) return index;
  return rescaled(index, levels[rendering.level].shape[axis], shape[axis]);
}
