import { isLattice } from "../../../catalog/display/scale-bar.ts";
import type { Details } from "../../../catalog/site/details.ts";
import { positionShown } from "../../../explore/position-shown.ts";
import type { ImageMetadata } from "../../../ngff/model.ts";
import type { Rendering } from "../../../ngff/rendering.ts";
import { countOf } from "../../../words.ts";

const METHODS = { max: "Maximum", min: "Minimum", mean: "Mean", slice: "Mean" };
const BLANKS = { constant: "It holds one value throughout.", noise: "It shows nothing above the noise." };

/** What the picture shows, or why there is none. */
export function captionOf(details: Details): string {
  const { picture } = details;
  if (picture.status === "empty") {
    return picture.isUncertain
      ? "No pixels were found where they were sought. The image may have some elsewhere."
      : "The store declares this image, but holds none of its pixels.";
  }
  if (picture.status === "failed") return picture.message;
  const { sampled, blank, reasons, isShared } = picture.rendering;
  const subject =
    details.kind === "plate"
      ? `${countOf(details.fields.length, "field")} in ${countOf(details.plate.wells.length, "well")}. Each well shows one field${details.plate.acquisitions ? " of one acquisition" : ""}, all with the same contrast`
      : describe(picture.rendering, details.image);
  const share = sampled === undefined ? "" : `, sampled from ${percentOf(sampled)} of the data`;
  const isTiles = details.kind !== "plate" && isLattice(picture.rendering, details.image);
  const tiles = isTiles ? " as tiles that lie apart in the image" : "";
  return [
    `${subject}${share}${tiles}`,
    ...(reasons ?? []).map((reason) => `It shows ${reason}`),
    isShared && details.kind === "field" && "Its contrast is that of the plate's other fields",
    blank && BLANKS[blank],
  ]
    .filter(Boolean)
    .join(". ");
}

function percentOf(share: number): string {
  return share < 0.01 ? "under 1%" : `${Math.min(99, Math.round(share * 100))}%`;
}

/** Like `Maximum of 40 planes, level 1, t = 0`. */
function describe(rendering: Rendering, image: ImageMetadata): string {
  const { method, planes, level, sliced, down } = rendering;
  const { roles, shape, channels } = image;
  const [z, t] = [positionShown(rendering, image, "z"), positionShown(rendering, image, "t")];
  const isLong = (axis: number | undefined): boolean => axis !== undefined && shape[axis] > 1;
  const plane = isLong(roles.z) && z !== undefined ? `Plane ${z}` : "One plane";
  return [
    down
      ? `One line, with ${down === "t" ? "time" : "depth"} running down`
      : planes < 2
        ? plane
        : `${METHODS[method]} of ${countOf(planes, "plane")}`,
    method === "slice" && planes > 1 && `around plane ${z}`,
    level === 0 ? "full-resolution level" : `level ${level}`,
    isLong(roles.t) && down !== "t" && `t = ${t}`,
    sliced && `${sliced.map((index) => channels[index].name).join(" and ")} at plane ${z}`,
  ]
    .filter(Boolean)
    .join(", ");
}
