import { join } from "node:path";
import { type Problem, toProblem } from "../../errors.ts";
import type { Stamps } from "../../imaging/chunk-reader.ts";
import { type DrawSettings, drawImage } from "../../imaging/draw.ts";
import { encode, type PictureFormat } from "../../imaging/encode.ts";
import { drawPlate, type WellImage } from "../../imaging/plate-grid.ts";
import type { Projector } from "../../imaging/projector.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import type { Rendering } from "../../ngff/rendering.ts";
import { WriteError, writeAtomically } from "../../storage/atomic-write.ts";
import type { StoreLocation } from "../../storage/location.ts";
import { digest } from "../digest.ts";
import type { Place } from "../discover/inventory.ts";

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
  settings: DrawSettings;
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

export async function runJob(
  { subject, settings, folder, outputs }: Job,
  projector: Projector,
): Promise<Outcome> {
  const drawn = await (Array.isArray(subject)
    ? drawPlate(subject, settings, projector)
    : drawImage(subject, settings, projector));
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
