import { join } from "node:path";
import { type Problem, toProblem } from "../../errors.ts";
import type { Stamps } from "../../imaging/chunk-reader.ts";
import { type Drawn, drawImage } from "../../imaging/draw.ts";
import { encode, type PictureFormat } from "../../imaging/encode.ts";
import { drawPlate, type WellImage } from "../../imaging/plate-grid.ts";
import type { Projector } from "../../imaging/projector.ts";
import { drawStretched } from "../../imaging/stretch.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import type { Rendering } from "../../ngff/rendering.ts";
import { WriteError, writeAtomically } from "../../storage/atomic-write.ts";
import type { StoreLocation } from "../../storage/location.ts";
import { digest } from "../digest.ts";
import type { Image, Place, Plate } from "../discover/inventory.ts";
import type { RenderSettings } from "./settings.ts";

export interface Output {
  format: PictureFormat;
  /** Relative to the job's folder. */
  path: string;
  /** Puts a digest of the picture before the extension, so that a new one never replaces a published one. */
  isNamedByContent?: boolean;
}

/** The pictures to make of one image or plate. Plain data, so it can cross threads. */
export interface Job {
  place: Place;
  location: StoreLocation;
  subject: ImageMetadata | WellImage[];
  settings: RenderSettings;
  folder: string;
  outputs: Output[];
}

export interface WrittenPicture {
  path: string;
  width: number;
  height: number;
  bytes: number;
}

export type Outcome =
  | { status: "ok"; pictures: WrittenPicture[]; rendering: Rendering; warnings: string[]; stamps: Stamps }
  | { status: "empty"; stamps: Stamps }
  | Failure;

export interface Failure {
  status: "failed";
  problem: Problem;
  /** No other job can succeed either, as on a full disk. */
  isFatal: boolean;
}

export function failureOf(error: unknown, place: Place): Failure {
  return { status: "failed", problem: toProblem(error, place), isFatal: error instanceof WriteError };
}

/** A plate is drawn from the first field of each well. */
export function subjectOf(found: Image | Plate): Job["subject"] {
  if (!("wells" in found)) return found;
  const byGroup = new Map(found.fields.map((field) => [field.groupPath, field]));
  return found.wells.map(({ row, column, fields: [first] }) => ({
    row,
    column,
    image: byGroup.get(first) as Image,
  }));
}

function draw({ subject, settings }: Job, projector: Projector): Promise<Drawn | undefined> {
  // CLAHE would give each well a contrast of its own, so a plate is always drawn faithfully.
  if (Array.isArray(subject)) return drawPlate(subject, settings, projector);
  return settings.stretch
    ? drawStretched(subject, settings, settings.stretch, projector)
    : drawImage(subject, settings, projector);
}

export async function runJob(job: Job, projector: Projector): Promise<Outcome> {
  const { folder, outputs } = job;
  const drawn = await draw(job, projector);
  const { stamps } = projector;
  if (!drawn) return { status: "empty", stamps };
  const encoded = await Promise.all(outputs.map(({ format }) => encode(drawn.drawing, format)));
  const pictures = encoded.map(({ bytes, width, height }, index): WrittenPicture => {
    const output = outputs[index];
    const path = output.isNamedByContent
      ? output.path.replace(/(?=\.\w+$)/, `-${digest(bytes, 8)}`)
      : output.path;
    writeAtomically(join(folder, path), bytes);
    return { path, width, height, bytes: bytes.length };
  });
  return {
    status: "ok",
    pictures,
    rendering: drawn.rendering,
    warnings: [...projector.warnings].sort(),
    stamps,
  };
}
