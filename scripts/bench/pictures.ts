/** Our PNG writer against sharp's, and our vector code against plain JavaScript. */
import { composite } from "../../src/imaging/contrast/composite.ts";
import { plainPainter } from "../../src/imaging/contrast/paint-kernels.ts";
import { loadSharp } from "../../src/imaging/encode/encode.ts";
import { encodeMask, encodePng } from "../../src/imaging/encode/png.ts";
import { plainPooler, poolSpots } from "../../src/imaging/encode/pool-spots.ts";
import { release } from "../../src/imaging/pixel-memory.ts";
import { printPair, processorTimes } from "./measure.ts";
import { spotsOverNoise } from "./specimen.ts";

type Encode = () => Uint8Array | Promise<Uint8Array>;

export async function benchPictures(rounds: number): Promise<void> {
  const sharp = await loadSharp();
  const compare = async (name: string, library: Encode, ours: Encode): Promise<void> => {
    const sizes = `${(await library()).length} and ${(await ours()).length} bytes`;
    printPair(name, await processorTimes([library, ours], rounds), sizes);
  };
  console.log("\nWriting a PNG: by sharp, by our own code, and the ratio");
  for (const edge of [128, 768]) {
    const size = { width: edge, height: edge };
    const planes = [1, 2, 3].map((seed) => spotsOverNoise(1, edge, seed));
    const colors = Uint8ClampedArray.from(
      { length: 3 * edge * edge },
      (_, at) => (planes[at % 3][Math.floor(at / 3)] - 100) / 8,
    );
    const data = new Uint8Array(colors.buffer);
    await compare(
      `picture of ${edge} × ${edge}`,
      () =>
        sharp(data, { raw: { ...size, channels: 3 } })
          .png({ compressionLevel: 3 })
          .toBuffer(),
      () => encodePng({ data, ...size }),
    );
  }
  const size = { width: 1024, height: 1024 };
  const data = Uint8Array.from(spotsOverNoise(1, size.width), (value) => Number(value > 500 && value < 800));
  const greyAndAlpha = new Uint8Array(Uint16Array.from(data, (isSet) => isSet * 0xffff).buffer);
  await compare(
    "one-bit outlines of 1024 × 1024",
    () =>
      sharp(greyAndAlpha, { raw: { ...size, channels: 2 } })
        .png({ palette: true, colours: 2, effort: 1, dither: 0 })
        .toBuffer(),
    () => encodeMask({ data, ...size }),
  );
  await benchVectors(rounds);
}

async function benchVectors(rounds: number): Promise<void> {
  console.log("\nThree channels of 1080 × 1080: in plain JavaScript, in vectors, and the ratio");
  const layers = ["0000ff", "00ff00", "ff00ff"].map((color, seed) => ({
    color,
    inverted: false,
    window: { start: 100, end: 2000 },
    plane: { data: spotsOverNoise(1, 1080, seed), width: 1080, height: 1080 },
  }));
  const painting = [plainPainter(), undefined].map(
    (painter) => () => release(composite(layers, "sum", painter)),
  );
  printPair("windows and colours", await processorTimes(painting, rounds));
  const raster = composite(layers, "sum");
  const pooling = [plainPooler(), undefined].map((pooler) => () => release(poolSpots(raster, 2, 2, pooler)));
  printPair("shrinking that keeps spots", await processorTimes(pooling, rounds));
}
