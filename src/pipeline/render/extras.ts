import type { Extras, PictureFile } from "../../catalog/site/details.ts";
import { messageOf } from "../../errors.ts";
import { type EncodedPicture, encodeAt, encodeSprite, sizeOf } from "../../imaging/encode/encode.ts";
import { encodeMask } from "../../imaging/encode/png.ts";
import { drawChannels } from "../../imaging/extras/channel-layers.ts";
import type { FinishedPreview } from "../../imaging/extras/finished-preview.ts";
import { drawOutlines } from "../../imaging/extras/outlines.ts";
import { drawSides } from "../../imaging/extras/sides.ts";
import { drawStrip, stripAxesOf } from "../../imaging/extras/strip.ts";
import type { DepthRequest } from "../../imaging/projection/depth-plan.ts";
import { UnusableLabel } from "../../ngff/label-placement.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import { WriteError } from "../../storage/disk/atomic-write.ts";
import type { ExtraChoices } from "../input/render-settings.ts";

const MOST_LABELS = 8;
const SIDE_FORMAT = { type: "jpeg", quality: 85, fillsPage: true } as const;
/** Outlines are drawn at least this large, so that they stay thin when the page enlarges a small preview. */
const LEAST_OUTLINE_EDGE = 512;

/** What the preview's pass over the chunks should gather. */
export function depthFor(
  image: ImageMetadata,
  { slider, sideViews }: ExtraChoices,
): DepthRequest | undefined {
  const frames = slider && stripAxesOf(image)[0] === "z";
  return frames || sideViews ? { frames, sides: sideViews } : undefined;
}

/** The extras are made in a fixed order, so that the same ones fit the budget each time. A fault is a warning. */
export async function makeExtras(
  scene: FinishedPreview,
  choices: ExtraChoices,
  write: (picture: EncodedPicture) => PictureFile,
): Promise<{ extras?: Extras; isIncomplete: boolean }> {
  const { image, rendering, size, projector } = scene;
  const extras: Extras = {};
  let isIncomplete = false;
  const attempt = async (what: string, make: () => Promise<void>): Promise<void> => {
    try {
      await make();
    } catch (error) {
      if (error instanceof WriteError) throw error;
      isIncomplete ||= !(error instanceof UnusableLabel);
      projector.warnings.add(`The page has no ${what}. ${messageOf(error)}`);
    }
  };
  // Outlines, frames and sides line up only with a preview of the whole frame, with its axes in their usual roles.
  const isWhole =
    rendering.sampled === undefined &&
    !rendering.box &&
    !rendering.down &&
    scene.view.plan.request.roles.z === image.roles.z;

  if (choices.channelSwitches) {
    await attempt("channel switches", async () => {
      const drawn = await drawChannels(scene);
      if (drawn)
        extras.channels = { sheet: write(await encodeSprite(drawn.frames, size)), layers: drawn.layers };
    });
  }
  for (const label of choices.labelOutlines && isWhole ? image.labelImages.slice(0, MOST_LABELS) : []) {
    await attempt(`outlines of the label image ${label.name}`, async () => {
      const edge = Math.max(LEAST_OUTLINE_EDGE, size.width, size.height);
      const mask = await drawOutlines({ ...scene, size: sizeOf(scene.drawing, edge, edge) }, label);
      if (!mask) return;
      extras.labels ??= [];
      extras.labels.push({
        name: label.name,
        file: write({ width: mask.width, height: mask.height, type: "png", bytes: encodeMask(mask) }),
      });
    });
  }
  if (choices.slider && isWhole) {
    await attempt("slider", async () => {
      const drawn = await drawStrip(scene);
      if (!drawn) return;
      const { frames, axis, positions } = drawn;
      extras.strip = { sheet: write(await encodeSprite(frames, size)), axis, positions };
    });
  }
  if (choices.sideViews && isWhole) {
    await attempt("side views", async () => {
      const drawn = await drawSides(scene);
      if (!drawn) return;
      const [xz, zy] = await Promise.all(
        [drawn.xz, drawn.zy].map(([drawing, own]) => encodeAt(drawing, own, SIDE_FORMAT)),
      );
      extras.sides = { xz: write(xz), zy: write(zy), method: rendering.method };
    });
  }
  return { extras: Object.keys(extras).length > 0 ? extras : undefined, isIncomplete };
}
