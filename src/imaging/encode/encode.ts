import { bytesPerPixel, type Raster } from "../contrast/composite.ts";
import { encodePng } from "./png.ts";
import { poolSpots } from "./pool-spots.ts";

/** A finished picture, before it is sized and compressed. */
export interface Drawing {
  raster: Raster;
  /** Physical width over height. */
  aspect: number;
  /** Whether small bright spots are the content, and must survive shrinking. */
  isDark: boolean;
}

export interface PictureFormat {
  type: "jpeg" | "png" | "webp";
  /** A smaller picture is enlarged to this longer edge. */
  minEdge: number;
  /** A larger one is shrunk to this. */
  maxEdge: number;
  quality: number;
  /** The page enlarges it, so a small one is stored more finely than `type` and `quality` say. */
  fillsPage?: boolean;
}

export interface Size {
  width: number;
  height: number;
}

export interface EncodedPicture extends Size {
  type: PictureFormat["type"];
  bytes: Uint8Array;
}

/** The page enlarges a smaller frame so much that JPEG's blocks would show. */
const LEAST_LOSSY_EDGE = 128;
const SPRITE_QUALITY = 85;
/** How a picture that fills the page is stored, up to these longer edges. */
const FINER = [
  { edge: 256, type: "png", quality: 100 },
  { edge: 511, type: "jpeg", quality: 93 },
] as const;

type Sharp = typeof import("sharp").default;
let loading: Promise<Sharp> | undefined;

export function loadSharp(): Promise<Sharp> {
  loading ??= import("sharp").then(({ default: sharp }) => {
    // Other threads already use the cores, and no picture is opened twice, so a cache would not help.
    sharp.concurrency(1);
    sharp.cache(false);
    return sharp;
  });
  return loading;
}

export function encode(drawing: Drawing, format: PictureFormat): Promise<EncodedPicture> {
  return encodeAt(drawing, sizeOf(drawing, format.minEdge, format.maxEdge), format);
}

export async function encodeAt(
  drawing: Drawing,
  { width, height }: Size,
  format: Omit<PictureFormat, "minEdge" | "maxEdge">,
): Promise<EncodedPicture> {
  const { type, quality } = FINER.find(({ edge }) => format.fillsPage && Math.max(width, height) <= edge) ?? format;
  const { raster } = drawing;
  const isTiny = width >= 2 * raster.width && height >= 2 * raster.height;
  const source = pooled(drawing, { width, height });
  const isSized = width === source.width && height === source.height;
  if (isSized && type === "png") return { type, bytes: encodePng(source), width, height };

  const picture = await open(source);
  // Each pixel of a tiny picture stays a crisp square.
  if (!isSized) picture.resize(width, height, { fit: "fill", kernel: isTiny ? "nearest" : "lanczos3" });
  if (type === "png") picture.png({ compressionLevel: 3 });
  else if (type === "webp") picture.webp({ quality });
  else {
    // Thin red or blue structures are lost where colour is stored at half the resolution of the data.
    // Optimised tables would save a twentieth of the size for over half as much time again.
    picture.jpeg({ quality, chromaSubsampling: isTiny ? "4:2:0" : "4:4:4", optimiseCoding: false });
  }
  return { type, bytes: await picture.toBuffer(), width, height };
}

/** Pictures of one size, one below the other. They are shrunk to fit `within`, and never enlarged. */
export async function encodeSprite(frames: Drawing[], within: Size): Promise<EncodedPicture> {
  const { width, height } = sizeOf(frames[0], 1, Math.max(within.width, within.height));
  const parts: Uint8Array[] = [];
  // Each is sized by itself, or it would bleed into the next.
  for (const frame of frames) {
    const source = pooled(frame, { width, height });
    const isSized = width === source.width && height === source.height;
    parts.push(
      isSized
        ? source.data
        : await (await open(source)).resize(width, height, { fit: "fill" }).raw().toBuffer(),
    );
  }
  const raster = { data: Buffer.concat(parts), width, height: height * frames.length };
  const type = Math.max(width, height) < LEAST_LOSSY_EDGE ? "png" : "jpeg";
  return encodeAt({ raster, aspect: 1, isDark: false }, raster, { type, quality: SPRITE_QUALITY });
}

export function sizeOf({ raster, aspect }: Drawing, minEdge: number, maxEdge: number): Size {
  // The finer axis keeps its pixels, and the other is stretched to match.
  const natural = Math.round(Math.max(raster.width, raster.height * aspect) / Math.min(1, aspect));
  const edge = Math.max(minEdge, Math.min(maxEdge, natural));
  return {
    width: Math.max(1, Math.round(edge * Math.min(1, aspect))),
    height: Math.max(1, Math.round(edge / Math.max(1, aspect))),
  };
}

async function open(raster: Raster): Promise<ReturnType<Sharp>> {
  const { data, width, height } = raster;
  const channels = bytesPerPixel(raster);
  const picture = (await loadSharp())(data, { raw: { width, height, channels } });
  return channels === 1 ? picture.toColourspace("b-w") : picture;
}

function pooled({ raster, isDark }: Drawing, { width, height }: Size): Raster {
  return isDark ? poolSpots(raster, raster.width / width, raster.height / height) : raster;
}
