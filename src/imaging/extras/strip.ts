import type { ImageMetadata } from "../../ngff/model.ts";
import type { RenderedChannel } from "../../ngff/rendering.ts";
import { type Plane, stacked } from "../../zarr/values.ts";
import { channelMixOf, MOST_CHANNELS, profileInMix } from "../contrast/appearance.ts";
import { composite } from "../contrast/composite.ts";
import { chooseContrasts } from "../contrast/contrast.ts";
import type { Drawing } from "../encode/encode.ts";
import { FRAME_EDGE, MOST_FRAMES, spread } from "../projection/depth-plan.ts";
import { planProjection } from "../projection/plan.ts";
import { levelFor, requestAt, rescaled } from "../survey/geometry.ts";
import { profileOf } from "../survey/profile.ts";
import { allowanceOf, type FinishedPreview } from "./finished-preview.ts";

type StripAxis = "z" | "t";

interface Frames {
  /** At full resolution. */
  positions: number[];
  /** By channel: its frames, one below the other. */
  values: Map<number, Plane>;
}

/** With fewer time points than this, the strip runs along z. */
const LEAST_TIME_POINTS = 4;
const LEAST_FRAMES = 4;
const SAMPLING_STEP = 8;

/** The axes that a strip could run along, the preferred one first. */
export function stripAxesOf({ shape, roles }: ImageMetadata): StripAxis[] {
  const sizeOf = (axis: StripAxis): number => shape[roles[axis] ?? -1] ?? 1;
  const axes: StripAxis[] = sizeOf("t") >= LEAST_TIME_POINTS ? ["t", "z"] : ["z", "t"];
  return axes.filter((axis) => sizeOf(axis) > 1);
}

export async function drawStrip(
  preview: FinishedPreview,
): Promise<{ frames: Drawing[]; axis: StripAxis; positions: number[] } | undefined> {
  for (const axis of stripAxesOf(preview.image)) {
    const found = (axis === "z" && gatheredFrames(preview)) || (await readFrames(preview, axis));
    if (!found) continue;
    const { positions, values } = found;
    const layers = contrastOf(preview, found, axis).map((channel) => ({
      ...channel,
      plane: values.get(channel.index) as Plane,
    }));
    const { data, width, height } = composite(layers, "sum");
    const length = data.length / positions.length;
    const frames = positions.map((_, at) => ({
      ...preview.drawing,
      raster: {
        data: data.subarray(at * length, (at + 1) * length),
        width,
        height: height / positions.length,
      },
    }));
    return { frames, axis, positions };
  }
  return undefined;
}

function gatheredFrames({ image, view: { plan, depth } }: FinishedPreview): Frames | undefined {
  if (!depth?.frames || !plan.depth) return undefined;
  const { channels } = plan.request;
  return {
    positions: plan.depth.frames.map((z) => rescaled(z, plan.planes, image.shape[image.roles.z as number])),
    values: new Map(depth.frames.map((plane, position) => [channels[position], plane])),
  };
}

/** Reads frames from a small level, as many as the allowance permits. */
async function readFrames(preview: FinishedPreview, axis: StripAxis): Promise<Frames | undefined> {
  const { image, view, rendering, drawing, projector } = preview;
  const along = image.roles[axis] as number;
  const wanted = Math.min(MOST_FRAMES, image.shape[along]);
  const channels = rendering.channels.slice(0, MOST_CHANNELS).map(({ index }) => index);
  const method = axis === "z" ? "slice" : rendering.method;
  const sliced = method === "slice" ? [] : channels.filter((index) => rendering.sliced?.includes(index));
  const smallest = image.levels.findLastIndex(
    ({ shape }, index) => index <= levelFor(image, FRAME_EDGE / 2) && shape[along] >= wanted,
  );
  // A small level may not have been written yet.
  for (const index of new Set([smallest, Math.min(smallest, rendering.level)])) {
    const plansAt = (position: number) => {
      const request = {
        ...requestAt(view.plan.request, image.levels[index]),
        maxEdge: FRAME_EDGE,
        [axis]: position,
      };
      // A plane of the slider is one plane, though the preview may be a slab.
      if (axis === "z") request.thickness = 1;
      const pooling = drawing.isDark || sliced.length > 0 ? "max" : "mean";
      const own = channels.filter((channel) => !sliced.includes(channel));
      return [
        planProjection({ ...request, method, channels: own, pooling }),
        planProjection({ ...request, method: "slice", channels: sliced, pooling: "mean" }),
      ].filter((plan) => plan.stackCount > 0);
    };
    const cost = plansAt(0).reduce((sum, plan) => sum + plan.cost, 0);
    const count = Math.min(wanted, Math.floor(allowanceOf(preview) / cost));
    if (count < Math.min(wanted, LEAST_FRAMES)) return undefined;
    const size = image.levels[index].shape[along];
    const positions: number[] = [];
    const frames = new Map(channels.map((channel) => [channel, [] as Plane[]]));
    let hasPixels = false;
    const own = rendering[axis];
    const ownHere =
      own === undefined ? undefined : rescaled(own, image.levels[rendering.level].shape[along], size);
    for (const position of including(spread(size, count), ownHere)) {
      const plans = plansAt(position);
      const projections = [];
      for (const plan of plans) projections.push(await projector.project(plan));
      const isWritten = projections.some((projection) => projection.hasPixels);
      hasPixels ||= isWritten;
      // A time point with no chunks is not yet acquired, and is skipped. A plane with none is just dark.
      if (!isWritten && axis === "t") continue;
      positions.push(rescaled(position, size, image.shape[along]));
      for (const [at, { planes }] of projections.entries())
        for (const [output, plane] of planes.entries())
          frames.get(plans[at].request.channels[output])?.push(plane);
    }
    if (hasPixels && positions.length > 1)
      return {
        positions,
        values: new Map([...frames].map(([channel, planes]) => [channel, stacked(planes)])),
      };
  }
  return undefined;
}

/** The preview's own frame takes the place of the nearest, so that the slider can start there. */
function including(positions: number[], own: number | undefined): number[] {
  if (own === undefined) return positions;
  const distances = positions.map((position) => Math.abs(position - own));
  return positions.with(distances.indexOf(Math.min(...distances)), own);
}

/** The preview's colours, with one window for all frames. A single plane's background is below a maximum's. */
function contrastOf(
  { image, rendering }: FinishedPreview,
  { positions, values }: Frames,
  axis: StripAxis,
): RenderedChannel[] {
  const channels = rendering.channels.slice(0, MOST_CHANNELS);
  if (rendering.rgb) return channels;
  // The preview's maximum already gives the window's top, so a few frames suffice to find its bottom.
  const isBounded = axis === "z" && rendering.method === "max";
  const profiles = channels.map(({ index }) => {
    const frames = values.get(index) as Plane;
    return profileOf(isBounded ? sampleOf(frames, positions.length) : frames, image.dtype);
  });
  const mix = channelMixOf(profiles);
  return channels.map((channel, position) => {
    if (isBounded && channel.windowSource === "stored") return channel;
    const profile = profileInMix(profiles[position], mix);
    const stored = !isBounded && channel.windowSource === "stored" ? channel.window : undefined;
    const [{ window, windowSource }] = chooseContrasts([{ stored, profile }], image.dtype, mix);
    if (windowSource === "stored") return { ...channel, window };
    // Frames with nothing in them pull the upper percentile down, which would burn out the others.
    const ceiling = isBounded ? channel.window.end : Math.min(profile.peak, channel.window.end);
    const start = Math.min(window.start, channel.window.start);
    return { ...channel, window: { start, end: Math.max(window.end, ceiling) } };
  });
}

function sampleOf({ data, width, height }: Plane, count: number): Plane {
  const length = data.length / count;
  const sampled = Math.ceil(count / SAMPLING_STEP);
  return stacked(
    Array.from({ length: sampled }, (_, index) => {
      const start = rescaled(index, sampled, count) * length;
      return { data: data.subarray(start, start + length), width, height: height / count };
    }),
  );
}
