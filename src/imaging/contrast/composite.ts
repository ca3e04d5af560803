import type { RenderedChannel } from "../../ngff/rendering.ts";
import type { Plane } from "../../zarr/values.ts";
import { type Painter, plainPainter, RUN, simdPainter } from "./paint-kernels.ts";

/** Row by row: red, green and blue bytes, or one byte of grey. */
export interface Raster {
  data: Uint8Array;
  width: number;
  height: number;
}

export type Layer = Pick<RenderedChannel, "color" | "window" | "inverted"> & { plane: Plane };

let ownPainter: Painter | undefined;

function usualPainter(): Painter {
  ownPainter ??= simdPainter() ?? plainPainter();
  return ownPainter;
}

/** Tints each plane and merges them: by their sum, as viewers do, or by their maximum. NaN is black. */
export function composite(layers: Layer[], merge: "sum" | "max", painter: Painter = usualPainter()): Raster {
  const { width, height } = layers[0].plane;
  const data = Buffer.allocUnsafeSlow(width * height * 3);
  const tints = layers.map(({ color }) =>
    [0, 2, 4].map((at) => Math.min(0x7fff, Math.round((Number.parseInt(color.slice(at, at + 2), 16) * 0x8000) / 255))),
  );
  for (let first = 0; first < width * height; first += RUN) {
    const count = Math.min(RUN, width * height - first);
    painter.parts.fill(0);
    for (let index = 0; index < layers.length; index++) {
      applyWindow(layers[index], first, count, painter);
      for (let part = 0; part < 3; part++) if (tints[index][part] > 0) painter[merge](count, part, tints[index][part]);
    }
    painter.pack(count);
    data.set(painter.rgb.subarray(0, 3 * count), 3 * first);
  }
  return { data, width, height };
}

/** A plane through its window, in grey. */
export function levelsOf(layer: Layer): Raster {
  const { width, height } = layer.plane;
  const data = new Uint8Array(width * height);
  const painter = usualPainter();
  for (let first = 0; first < data.length; first += RUN) {
    const count = Math.min(RUN, data.length - first);
    applyWindow(layer, first, count, painter);
    data.set(painter.levels.subarray(0, count), first);
  }
  return { data, width, height };
}

export function bytesPerPixel({ data, width, height }: Raster): 1 | 3 {
  return data.length === width * height ? 1 : 3;
}

/** Leaves a run's levels in the painter. */
function applyWindow({ plane, window, inverted }: Layer, first: number, count: number, painter: Painter): void {
  const values = plane.data.subarray(first, first + count);
  const origin = inverted ? window.end : window.start;
  const gain = (inverted ? -255 : 255) / (window.end - window.start);
  if (values instanceof Uint16Array || values instanceof Uint8Array) {
    painter.values.set(values);
    painter.window(count, origin, gain);
  } else for (let i = 0; i < count; i++) painter.levels[i] = (values[i] - origin) * gain;
}
