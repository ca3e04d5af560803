import type { ImageMetadata, PlateMetadata } from "../ngff/model.ts";
import type { Rendering } from "../ngff/rendering.ts";

export interface PictureFile {
  /** Relative to the site's root. */
  url: string;
  width: number;
  height: number;
}

/** The outcome of rendering an image or a plate. */
export type Picture =
  | { status: "ok"; thumbnail: PictureFile; preview: PictureFile; rendering: Rendering; warnings: string[] }
  /** The arrays are declared, but no chunk has been written. */
  | { status: "empty" }
  | { status: "failed"; message: string };

export interface ImageDetails {
  kind: "image" | "field";
  id: string;
  image: ImageMetadata;
  picture: Picture;
  /** For a field of a plate: the plate's id. */
  plateId?: string;
}

export interface PlateDetails {
  kind: "plate";
  id: string;
  plate: PlateMetadata;
  picture: Picture;
  /** In the order of the plate's wells. */
  fields: { id: string; groupPath: string; well: string; thumbnailUrl?: string }[];
}

/** What a build knows of one row of the table beyond its cells. All of it is published. */
export type Details = ImageDetails | PlateDetails;
