import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { composite } from "../../../src/imaging/contrast/composite.ts";
import { plainPainter, simdPainter } from "../../../src/imaging/contrast/paint-kernels.ts";
import { encode } from "../../../src/imaging/encode/encode.ts";
import { encodePng } from "../../../src/imaging/encode/png.ts";
import { plainPooler, poolSpots, simdPooler } from "../../../src/imaging/encode/pool-spots.ts";
import { pixelMemory, release } from "../../../src/imaging/pixel-memory.ts";
import { noise } from "../../support/scenes.ts";

const runs = { seed: 16, numRuns: 40 };
const edge = fc.integer({ min: 1, max: 90 });

function filled(Type, length, seed, top) {
  const vary = noise(String(seed));
  return Type.from({ length }, () => Math.max(0, Math.min(top, vary(top / 2, top / 3))));
}

const greatestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

test("both painters give the same colours, within rounding of the plain reckoning", () => {
  const painters = [simdPainter(), plainPainter()];
  const layer = fc.record({
    color: fc.constantFrom("ff0000", "00ffff", "ffffff", "80c01a"),
    inverted: fc.boolean(),
    start: fc.integer({ min: -500, max: 40000 }),
    span: fc.constantFrom(0.001, 1, 255, 3000, 65535),
    Type: fc.constantFrom(Uint8Array, Uint16Array, Float32Array),
  });
  const layers = fc.array(layer, { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(edge, edge, layers, fc.constantFrom("sum", "max"), (width, height, given, merge) => {
      const drawn = given.map(({ Type, start, span, ...rest }, seed) => ({
        ...rest,
        window: { start, end: start + span },
        plane: { data: filled(Type, width * height, seed, Type === Uint8Array ? 255 : 65535), width, height },
      }));
      const expected = Array.from({ length: 3 * width * height }, (_, at) => {
        const tints = drawn.map(({ plane, window: { start, end }, color, inverted }) => {
          const level = Math.max(0, Math.min(1, (plane.data[Math.floor(at / 3)] - start) / (end - start)));
          return (inverted ? 1 - level : level) * Number.parseInt(color.substr(2 * (at % 3), 2), 16);
        });
        return merge === "max"
          ? Math.max(...tints)
          : Math.min(
              255,
              tints.reduce((a, b) => a + b),
            );
      });
      const [vectors, plain] = painters.map((painter) => composite(drawn, merge, painter).data);
      expect(greatestGap(vectors, plain)).toBe(0);
      expect(greatestGap(vectors, expected)).toBeLessThanOrEqual(drawn.length);
    }),
    runs,
  );
});

test("both poolers give each block two thirds of the way from its mean to its brightest", () => {
  const poolers = [simdPooler(), plainPooler()];
  const bin = fc.integer({ min: 2, max: 7 });
  fc.assert(
    fc.property(edge, edge, bin, bin, fc.constantFrom(1, 3), (width, height, binX, binY, parts) => {
      const data = filled(Uint8Array, width * height * parts, width, 255);
      const across = Math.ceil(width / binX);
      const blocks = Array.from({ length: across * Math.ceil(height / binY) * parts }, () => []);
      data.forEach((value, at) => {
        const pixel = Math.floor(at / parts);
        const block = Math.floor(pixel / width / binY) * across + Math.floor((pixel % width) / binX);
        blocks[block * parts + (at % parts)].push(value);
      });
      const expected = blocks.map(
        (own) => (own.reduce((a, b) => a + b) / own.length + 2 * Math.max(...own)) / 3,
      );
      const [vectors, plain] = poolers.map(
        (pooler) => poolSpots({ data, width, height }, binX, binY, pooler).data,
      );
      expect(vectors).toHaveLength(expected.length);
      expect(greatestGap(vectors, plain)).toBe(0);
      expect(greatestGap(vectors, expected)).toBeLessThan(0.51);
    }),
    runs,
  );
});

test.each([
  [1, 1],
  [37, 5],
  [301, 200],
])("a PNG of %i × %i decodes to its pixels", async (width, height) => {
  const data = filled(Uint8Array, 3 * width * height, width, 255);
  const decoded = await sharp(encodePng({ data, width, height })).raw().toBuffer();
  expect(decoded.equals(data)).toBe(true);
});

test("a small preview keeps its size, and a tiny one every pixel", async () => {
  const format = { type: "jpeg", minEdge: 1, maxEdge: 1024, quality: 85, fillsPage: true };
  const encoded = (width, aspect = 1) => {
    const raster = { data: filled(Uint8Array, 3 * width * width, 1, 255), width, height: width };
    return encode({ raster, aspect, isDark: true }, format);
  };
  expect(await encoded(40)).toMatchObject({ type: "png", width: 40, height: 40 });
  expect(await encoded(300)).toMatchObject({ type: "jpeg", width: 300, height: 300 });
  expect(await encoded(5, 1.3)).toMatchObject({ width: 512, height: 394 });
});

test.skipIf(!ArrayBuffer.prototype.transfer)(
  "released pixels are reused, and their old views are empty",
  () => {
    const data = new Uint8Array(pixelMemory(100_001)).fill(7);
    release({ data }, { data });
    expect(data).toHaveLength(0);
    expect([1, 2].map(() => new Uint8Array(pixelMemory(100_001))[0])).toEqual([7, 0]);
  },
);
