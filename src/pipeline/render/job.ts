import { join } from "node:path";
import type { Picture, PictureFile } from "../../catalog/site/details.ts";
import { type GroupName, type Problem, toProblem } from "../../errors.ts";
import { drawStretched } from "../../imaging/contrast/stretch.ts";
import { type Drawn, drawImage, type NoPixels, type SharedStyle } from "../../imaging/draw.ts";
import { type EncodedPicture, encode, type PictureFormat } from "../../imaging/encode/encode.ts";
import { drawPlate, type WellImage } from "../../imaging/plate-grid.ts";
import type { DepthRequest } from "../../imaging/projection/depth-plan.ts";
import type { Projector } from "../../imaging/projection/projector.ts";
import { release } from "../../imaging/release.ts";
import { shareStyle } from "../../imaging/shared-style.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import { WriteError, writeAtomically } from "../../storage/disk/atomic-write.ts";
import type { StoreLocation } from "../../storage/location.ts";
import type { Stamps } from "../../zarr/chunk-reader.ts";
import type { ExtraChoices, RenderSettings } from "../input/render-settings.ts";
import { digest } from "../model/digest.ts";
import type { Image, Plate } from "../model/images.ts";
import { type FileRecord, OwnedFiles } from "../output/owned-files.ts";

export interface Output {
  format: PictureFormat;
  /** Relative to the job's folder. */
  path: string;
  /** The path is a stem, and gains a digest and an extension, so that a new picture never replaces a published one. */
  isNamedByContent?: boolean;
}

/** The pictures to make of one image or plate. Plain data, so it can cross threads. */
export interface Job {
  group: GroupName;
  location: StoreLocation;
  subject: ImageMetadata | WellImage[];
  settings: RenderSettings;
  folder: string;
  outputs: Output[];
  /** Set for a job that makes no picture, but finds the style that these fields and their like share. */
  sample?: ImageMetadata[];
  /** They have the size of the last output. Each file's path is the stem, a digest and an extension. */
  extras?: { choices: ExtraChoices; stem: string };
}

export type Outcome = (Written & (Drawing | ({ status: "empty" } & NoPixels) | Styled)) | Failure;

interface Written {
  /** Those that are named by their content, the extras' too. */
  files: FileRecord[];
  /** Where files that were in their way have been saved. */
  saved: string[];
  /** An extra or a sampled field could not be read, and the next build should try again. */
  isIncomplete?: boolean;
  stamps: Stamps;
}

interface Styled {
  status: "styled";
  style: SharedStyle | undefined;
}

interface Drawing extends Omit<Extract<Picture, { status: "ok" }>, "thumbnail" | "preview"> {
  /** One per output. */
  pictures: PictureFile[];
}

export interface Failure {
  status: "failed";
  problem: Problem;
  /** No other job can succeed either, as on a full disk. */
  isFatal: boolean;
}

export function failureOf(error: unknown, group: GroupName): Failure {
  return { status: "failed", problem: toProblem(error, group), isFatal: error instanceof WriteError };
}

/** A plate is drawn from each well's first field in its first acquisition. */
export function subjectOf(found: Image | Plate): Job["subject"] {
  if (!("wells" in found)) return found;
  const byGroup = new Map(found.fields.map((field) => [field.groupPath, field]));
  return found.wells.map(({ row, column, fields }) => {
    const images = fields.map((group) => byGroup.get(group) as Image);
    const image = images.find(({ acquisition }) => acquisition === found.acquisitions?.[0]);
    return { row, column, image: image ?? images[0], isGap: !image };
  });
}

function draw(
  { subject, settings }: Job,
  projector: Projector,
  depth?: DepthRequest,
): Promise<Drawn | NoPixels> {
  // CLAHE would give each well a contrast of its own, so a plate is always drawn faithfully.
  if (Array.isArray(subject)) return drawPlate(subject, settings, projector);
  return settings.stretch
    ? drawStretched(subject, { ...settings, depth }, settings.stretch, projector)
    : drawImage(subject, { ...settings, depth }, projector);
}

export async function runJob(job: Job, projector: Projector): Promise<Outcome> {
  const { subject, folder, outputs, sample } = job;
  const owned = new OwnedFiles(folder);
  const written: Written = { files: [], saved: owned.saved, stamps: projector.stamps };
  if (sample) {
    const style = await shareStyle(sample, job.settings, projector, () => {
      written.isIncomplete = true;
    });
    return { status: "styled", style, ...written };
  }
  // Loaded on demand, so that a command which makes no extras starts faster.
  const extras =
    job.extras && !Array.isArray(subject)
      ? { ...job.extras, image: subject, code: await import("./extras.ts") }
      : undefined;
  const drawn = await draw(job, projector, extras?.code.depthFor(extras.image, extras.choices));
  if (!("view" in drawn)) return { status: "empty", ...drawn, ...written };
  const write = (picture: EncodedPicture, name: string, isNamedByContent?: boolean): PictureFile => {
    const { bytes, type, width, height } = picture;
    const path = isNamedByContent ? `${name}-${digest(bytes, 8)}.${type === "jpeg" ? "jpg" : type}` : name;
    if (isNamedByContent) owned.put(path, bytes, (record) => written.files.push(record));
    else writeAtomically(join(folder, path), bytes);
    return { url: path, width, height };
  };
  const encoded = await Promise.all(outputs.map(({ format }) => encode(drawn.drawing, format)));
  const pictures = outputs.map(({ path, isNamedByContent }, at) =>
    write(encoded[at], path, isNamedByContent),
  );
  const { width, height } = encoded[encoded.length - 1];
  const made = await extras?.code.makeExtras(
    { ...drawn, image: extras.image, size: { width, height }, projector, budget: job.settings.budget },
    extras.choices,
    (picture) => write(picture, extras.stem, true),
  );
  release(drawn.drawing.raster, ...drawn.view.values.values(), ...(drawn.view.depth?.frames ?? []));
  const warnings = [...projector.warnings].sort();
  return { status: "ok", pictures, rendering: drawn.rendering, warnings, ...written, ...made };
}
