import type { Raster } from "./composite.ts";
import { encodePng } from "./png.ts";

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
}

export interface EncodedPicture {
  bytes: Uint8Array;
  width: number;
  height: number;
}

type Sharp = typeof import("sharp").default;
let loading: Promise<Sharp> | undefined;

export function loadSharp(): Promise<Sharp> {
  loading ??= import("sharp").then(({ default: sharp }) => {
    // The cores are busy with other images, and no picture is used twice.
    sharp.concurrency(1);
    sharp.cache(false);
    return sharp;
  });
  return loading;
}

export async function encode(
  { raster, aspect, isDark }: Drawing,
  format: PictureFormat,
): Promise<EncodedPicture> {
  // The finer axis keeps its pixels, and the other is stretched to match.
  const natural = Math.round(Math.max(raster.width, raster.height * aspect) / Math.min(1, aspect));
  const edge = Math.max(format.minEdge, Math.min(format.maxEdge, natural));
  const width = Math.max(1, Math.round(edge * Math.min(1, aspect)));
  const height = Math.max(1, Math.round(edge / Math.max(1, aspect)));
  const isTiny = width >= 2 * raster.width && height >= 2 * raster.height;
  const source = isTiny
    ? enlarge(raster, width, height)
    : isDark
      ? poolSpots(raster, raster.width / width, raster.height / height)
      : raster;
  const isSized = width === source.width && height === source.height;
  if (isSized && format.type === "png") return { bytes: encodePng(source), width, height };

  const sharp = await loadSharp();
  const picture = sharp(source.data, { raw: { width: source.width, height: source.height, channels: 3 } });
  if (!isSized) picture.resize(width, height, { fit: "fill" });
  if (format.type === "png") picture.png({ compressionLevel: 3 });
  else if (format.type === "webp") picture.webp({ quality: format.quality });
  else {
    // Thin red or blue structures are lost where colour is stored at half the resolution of the data.
    // Optimised tables would save a twentieth of the size for over half as much time again.
    picture.jpeg({
      quality: format.quality,
      chromaSubsampling: isTiny ? "4:2:0" : "4:4:4",
      optimiseCoding: false,
    });
  }
  return { bytes: await picture.toBuffer(), width, height };
}

/** Repeats each pixel, so that it stays a crisp square. It takes a tenth of sharp's time. */
function enlarge(raster: Raster, width: number, height: number): Raster {
  const data = Buffer.allocUnsafeSlow(width * height * 3);
  const source = raster.data;
  const columns = new Int32Array(width);
  for (let x = 0; x < width; x++) columns[x] = 3 * Math.floor(((x + 0.5) * raster.width) / width);
  for (let y = 0, to = 0, above = -1; y < height; y++) {
    const row = 3 * raster.width * Math.floor(((y + 0.5) * raster.height) / height);
    if (row === above) {
      data.copyWithin(to, to - 3 * width, to);
      to += 3 * width;
      continue;
    }
    above = row;
    for (let x = 0; x < width; x++, to += 3) {
      const from = row + columns[x];
      data[to] = source[from];
      data[to + 1] = source[from + 1];
      data[to + 2] = source[from + 2];
    }
  }
  return { data, width, height };
}

/** Shrinks by whole factors, each new pixel two thirds of the way from its block's mean to its brightest. */
function poolSpots(raster: Raster, xRatio: number, yRatio: number): Raster {
  const [binX, binY] = [xRatio, yRatio].map((ratio) => Math.max(1, Math.floor(ratio + 0.25)));
  if (binX === 1 && binY === 1) return raster;
  const width = Math.ceil(raster.width / binX);
  const height = Math.ceil(raster.height / binY);
  const data = new Uint8Array(width * height * 3);
  for (let y = 0, to = 0; y < height; y++) {
    const rows = Math.min(binY, raster.height - y * binY);
    for (let x = 0; x < width; x++) {
      const columns = Math.min(binX, raster.width - x * binX);
      for (let part = 0; part < 3; part++, to++) {
        let sum = 0;
        let most = 0;
        for (let row = 0; row < rows; row++) {
          const start = ((y * binY + row) * raster.width + x * binX) * 3 + part;
          for (let at = start; at < start + columns * 3; at += 3) {
            sum += raster.data[at];
            most = Math.max(most, raster.data[at]);
          }
        }
        data[to] = (sum / (rows * columns) + 2 * most) / 3 + 0.5;
      }
    }
  }
  return { data, width, height };
}
