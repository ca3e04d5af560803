import type { RenderedChannel } from "../../ngff/rendering.ts";
import type { Plane } from "../../zarr/values.ts";
import { scattered } from "../survey/scatter.ts";
import { quantilesOf } from "./distribution.ts";

const SAMPLES = 2048;
/** Three channels have a primary each. More than that overlap, and add up to white. */
const MOST_APART = 3;
/** Nine tenths of a picture stay below this share of white. */
const MOST_WHITENESS = 0.85;

/** Dims many channels together, where their sum would burn much of the picture to white. */
export function withoutGlare(channels: RenderedChannel[], planes: Plane[]): RenderedChannel[] {
  if (channels.length <= MOST_APART || channels.some(({ inverted }) => inverted)) return channels;
  const tints = channels.map(({ color }) =>
    [0, 2, 4].map((at) => Number.parseInt(color.slice(at, at + 2), 16) / 255),
  );
  const whiteness = Float64Array.from({ length: SAMPLES }, (_, nth) => {
    const at = scattered(nth, planes[0].data.length);
    const levels = channels.map(({ window }, index) =>
      Math.max(0, Math.min(1, (planes[index].data[at] - window.start) / (window.end - window.start) || 0)),
    );
    return Math.min(
      ...[0, 1, 2].map((part) => levels.reduce((sum, level, index) => sum + level * tints[index][part], 0)),
    );
  });
  const factor = quantilesOf(whiteness)(0.9) / MOST_WHITENESS;
  if (factor <= 1) return channels;
  return channels.map(({ window: { start, end }, ...channel }) => ({
    ...channel,
    window: { start, end: start + (end - start) * factor },
    windowSource: "measured",
  }));
}
