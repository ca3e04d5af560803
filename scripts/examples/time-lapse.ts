/** Growing colonies in transmitted light. */
import { band, Plane, ramp, texture } from "./plane.ts";
import type { Random } from "./random.ts";
import { bearing, distance, eachInOval, indexAt, type Oval, type Point, toward } from "./shapes.ts";
import { COLORS, type Recipe } from "./specimen.ts";

const SIZE = 384;
const FRAMES = 8;

interface Microbe extends Oval {
  /** The frame in which it appears; negative for those there from the start. */
  born: number;
}

/** Cells bud from earlier ones wherever there is room. */
function colonies(random: Random, founders: number, count: number, radius: number): Microbe[] {
  const cells: Microbe[] = [];
  const somewhere = (): Point => ({
    x: random.between(0.15, 0.85) * SIZE,
    y: random.between(0.15, 0.85) * SIZE,
  });
  for (let tries = 0; cells.length < count && tries < 200 * count; tries++) {
    const own = radius * random.between(0.7, 1.15);
    const mother = cells.length < founders ? undefined : cells[random.below(cells.length)];
    const point = mother ? toward(mother, random.angle(), 1.04 * (mother.radius + own)) : somewhere();
    if (cells.some((other) => distance(other, point) < other.radius + own)) continue;
    const born = (FRAMES - 1) * (1 + Math.log((cells.length + 1) / count));
    const angle = mother ? bearing(mother, point) : random.angle();
    cells.push({ ...point, radius: own, stretch: random.between(1.05, 1.3), angle, born });
  }
  return cells;
}

type Optics = "Bright-field" | "Phase contrast" | "DIC";

/** Turns optical thickness into what each kind of microscope makes of it. */
function view(optics: Optics, thickness: Plane): Plane {
  const sharp = thickness.blurred(0.9);
  const wide = thickness.blurred(optics === "Phase contrast" ? 5 : 2.4).data;
  const { data } = sharp;
  return new Plane(SIZE).fill((i) => {
    if (optics === "Bright-field") return 0.68 + 1.9 * (data[i] - wide[i]) - 0.07 * data[i];
    if (optics === "Phase contrast") return 0.52 - 1.15 * data[i] + 0.85 * wide[i];
    const point = { x: i % SIZE, y: Math.floor(i / SIZE) };
    const sheared = (by: number): number => data[indexAt(SIZE, { x: point.x + by, y: point.y + by })];
    return 0.55 + sheared(1) - sheared(-1);
  });
}

export function microbes(optics: Optics, founders: number, count: number, radius: number): Recipe {
  return (random) => {
    const cells = colonies(random, founders, count, radius);
    const [granules, lamp] = [texture(random, SIZE, 1.3), texture(random, SIZE, 50)];
    const planes = Array.from({ length: FRAMES }, (_, frame) => {
      const thickness = new Plane(SIZE).fill((i) => 0.004 * granules[i]);
      for (const cell of cells.filter(({ born }) => born <= frame)) {
        const growth = 0.6 + 0.4 * ramp(0, 1.5, frame - cell.born);
        const centre = toward(cell, cell.angle, (growth - 1) * cell.radius);
        const oval = { ...cell, ...centre, radius: growth * cell.radius };
        eachInOval(SIZE, oval, 1.05, (i, r) => {
          const body = 0.4 * ramp(1.02, 0.85, r) + 0.35 * Math.sqrt(Math.max(0, 1 - r * r));
          thickness.data[i] = Math.max(
            thickness.data[i],
            body * (1 + 0.055 * granules[i]) + 0.04 * band(0.85, 0.15, r),
          );
        });
        const vacuole = {
          ...oval,
          ...toward(centre, 5 * cell.angle, 0.25 * oval.radius),
          radius: 0.38 * oval.radius,
        };
        eachInOval(SIZE, vacuole, 1.1, (i, r) => {
          thickness.data[i] -= 0.15 * ramp(1.1, 0.75, r);
        });
      }
      return view(optics, thickness).fill((i, light) => light * (1 + 0.018 * lamp[i]));
    });
    return {
      channels: [{ name: optics, color: COLORS.white, planes }],
      pixelSize: Number((2.4 / radius).toFixed(2)),
      series: { axis: "t", step: 15 },
      dtype: "uint8",
      photons: 3000,
    };
  };
}
