import { integerRange } from "../ngff/data-types.ts";
import type { Channel, DataType } from "../ngff/model.ts";
import type { RenderedChannel } from "../ngff/rendering.ts";
import { type Profile, SIGNAL_SIGMAS } from "./profile.ts";

type Window = RenderedChannel["window"];
type Contrast = Pick<RenderedChannel, "window" | "windowSource">;

/** A stored window leaves the picture black where its bright parts stay below this share of full colour. */
const LEAST_BRIGHTNESS = 0.2;
/** The window of an empty channel spans this many standard deviations of its noise. */
const EMPTY_SIGMAS = { besideSignal: 60, alone: 14 };

/** The stored window where it shows the plane well, else one measured from the plane. */
export function chooseContrast(
  channel: Channel,
  profile: Profile,
  dtype: DataType,
  hasSignalElsewhere: boolean,
): Contrast {
  const measured = measureWindow(profile, dtype, hasSignalElsewhere);
  return channel.window && isUsable(channel.window, measured, profile, dtype)
    ? { window: channel.window, windowSource: "stored" }
    : { window: measured, windowSource: "measured" };
}

/** One window for the three channels of a colour picture, which keeps its hues. */
export function trueColorWindow(profiles: Profile[], dtype: DataType): Window {
  const top = Math.max(...profiles.map(({ quantile }) => quantile(0.999)));
  const range = integerRange(dtype);
  // The least of the usual ranges that holds the values.
  const full = dtype === "uint8" ? 255 : [1, 255, 1023, 4095, 16383, 65535].find((limit) => top <= limit);
  const isExposed = full !== undefined && (range?.[1] === 255 || top > 0.75 * full);
  return { start: 0, end: isExposed || top <= 0 ? (full ?? 1) : top };
}

function measureWindow(profile: Profile, dtype: DataType, hasSignalElsewhere: boolean): Window {
  const { quantile, noise, peak } = profile;
  const median = quantile(0.5);
  if (profile.isFlat) {
    const typeMax = integerRange(dtype)?.[1] ?? (median <= 1 ? 1 : 4 * median);
    return { start: Math.min(0, median), end: Math.max(typeMax, median) };
  }
  if (profile.isEmpty) {
    return {
      start: median,
      end: median + noise * EMPTY_SIGMAS[hasSignalElsewhere ? "besideSignal" : "alone"],
    };
  }
  const top = Math.min(quantile(0.999), peak);
  if (profile.isBright) {
    const start = quantile(0.001);
    return top > start
      ? { start, end: top }
      : { start: Math.min(0, quantile(0)), end: Math.max(peak, 0) || 1 };
  }
  // From the middle of the background, so that half of its noise is black.
  const start = Math.min(median, quantile(0.01) + 2 * noise);
  // Where spots are so few that the percentile is still background, the brightest spot sets the range.
  const isTopBackground = top - median <= SIGNAL_SIGMAS * noise || top - median < 0.05 * (peak - median);
  const end = isTopBackground ? peak : top;
  return end > start ? { start, end } : { start: quantile(0), end: peak };
}

function isUsable(window: Window, measured: Window, profile: Profile, dtype: DataType): boolean {
  const [, typeMax = Number.POSITIVE_INFINITY] = integerRange(dtype) ?? [];
  const span = window.end - window.start;
  if (profile.isFlat) return true;
  if (typeMax > 255 && window.start <= 0 && window.end >= typeMax) return false;
  const median = profile.quantile(0.5);
  // Converters store the least and greatest value, which for an empty channel is the noise's own range.
  if (profile.isEmpty)
    return (median + 3 * profile.noise - window.start) / span < 0.6 && window.end < typeMax;
  const isBlack = (measured.end - window.start) / span < LEAST_BRIGHTNESS;
  const isBurnt = profile.isBright
    ? profile.quantile(0.25) > window.end
    : profile.quantile(0.7) >= window.end && measured.end > window.end;
  return !isBlack && !isBurnt;
}
