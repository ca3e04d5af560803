/** Stained nuclei, and the specimens that consist of little else. */
import { band, Plane, ramp, texture } from "./plane.ts";
import { type Random, TAU } from "./random.ts";
import { eachInOval, indexAt, type Oval, type Point, scatter, toward, wander } from "./shapes.ts";
import { COLORS, type Recipe, SIZE } from "./specimen.ts";

export function ovalAt(random: Random, { x, y }: Point, radius: number): Oval {
  return {
    x,
    y,
    radius: radius * random.between(0.82, 1.12),
    stretch: random.between(1.1, 1.55),
    angle: random.angle(),
  };
}

/** Draws nuclei with shared textures, and numbers those drawn by `dna`. */
export class NucleusPainter {
  readonly labels: Uint16Array;
  readonly #random: Random;
  readonly #grain: Float32Array;
  readonly #lumps: Float32Array;
  #count = 0;

  constructor(random: Random, size: number, radius: number) {
    this.labels = new Uint16Array(size * size);
    this.#random = random;
    this.#grain = texture(random, size, Math.max(0.9, radius / 18));
    this.#lumps = texture(random, size, radius / 2.2);
  }

  /** Visits a nucleus whose outline is not quite an ellipse. */
  each(plane: Plane, oval: Oval, visit: (index: number, r: number) => void): void {
    eachInOval(plane.size, oval, 1.25, (i, r) => visit(i, r * (1 + 0.04 * this.#lumps[i])));
  }

  stain(plane: Plane, oval: Oval, brightness: number, mottle = 0.16): void {
    this.each(plane, oval, (i, r) => {
      plane.data[i] +=
        brightness * ramp(1.05, 0.9, r) * Math.exp(mottle * this.#grain[i]) * (1 - 0.2 * r * r);
    });
  }

  /** Chromatin, with a denser rim and dark nucleoli. */
  dna(plane: Plane, oval: Oval, brightness: number): void {
    const label = ++this.#count;
    this.stain(plane, oval, brightness);
    this.each(plane, oval, (i, r) => {
      plane.data[i] += 0.15 * brightness * band(0.9, 0.14, r);
      if (r < 1) this.labels[i] = label;
    });
    this.foci(plane, oval, 1 + this.#random.below(3), oval.radius / 7, -0.5 * brightness);
    this.foci(plane, oval, 7, Math.max(0.8, oval.radius / 17), 0.4 * brightness);
  }

  foci(plane: Plane, oval: Oval, count: number, sigma: number, peak: number): void {
    const random = this.#random;
    for (let n = 0; n < count; n++) {
      const { x, y } = toward(oval, random.angle(), 0.74 * oval.radius * Math.sqrt(random.between(0, 1)));
      plane.spot(x, y, sigma * random.between(0.7, 1.3), peak * random.between(0.5, 1.2));
    }
  }

  /** Condensed chromosomes: one plate in metaphase, or two in anaphase. */
  mitosis(plane: Plane, oval: Oval): void {
    const random = this.#random;
    const { radius, angle } = oval;
    const label = ++this.#count;
    for (const side of random.chance(0.5) ? [0] : [-1, 1]) {
      const centre = toward(oval, angle, side * 0.65 * radius);
      const outline = { ...centre, radius: 0.5 * radius, stretch: 2, angle: angle + TAU / 4 };
      eachInOval(plane.size, outline, 1, (i) => this.labels.fill(label, i, i + 1));
      for (let n = 0; n < (side ? 14 : 26); n++) {
        const start = toward(centre, outline.angle, random.between(-0.6, 0.6) * radius);
        const heading = angle + (side > 0 || (!side && n % 2) ? Math.PI : 0) + 0.5 * random.normal();
        const sigma = Math.max(0.8, radius / 17);
        for (const { x, y } of wander(random, start, heading, 0.4 * radius, 0.04))
          plane.spot(x, y, sigma, 0.17 / sigma);
      }
    }
  }
}

type Marker = "damage" | "replication" | "cycle" | "envelope";

/** Cultured nuclei with one kind of marker beside the DNA stain. `cover` runs from 0 (sparse) to 1. */
export function nuclei(marker: Marker, radius: number, cover: number): Recipe {
  return (random) => {
    const painter = new NucleusPainter(random, SIZE, radius);
    const colonies = texture(random, SIZE, 45);
    const [dna, first, second] = [0, 1, 2].map(() => new Plane(SIZE));
    for (const point of scatter(random, SIZE, 2.3 * radius)) {
      if (colonies[indexAt(SIZE, point)] > 4 * cover - 2) continue;
      const oval = ovalAt(random, point, radius);
      if (random.chance(0.06)) {
        painter.mitosis(dna, oval);
        continue;
      }
      painter.dna(dna, oval, random.between(0.45, 0.8));
      const level = random.between(0, 1);
      if (marker === "damage") {
        painter.stain(first, oval, 0.05);
        painter.foci(first, oval, 3 + 45 * level ** 2, 1.5, 0.9);
      } else if (marker === "replication") {
        if (level > 0.6) painter.stain(first, oval, 0.6 * level, 0.45);
        else if (level > 0.45) painter.foci(first, oval, 18, 1.2, 0.7);
      } else if (marker === "cycle") {
        painter.stain(first, oval, ramp(0.7, 0.3, level) * random.between(0.4, 0.9));
        painter.stain(second, oval, ramp(0.35, 0.7, level) * random.between(0.4, 0.8));
      } else {
        painter.each(first, oval, (i, r) => {
          first.data[i] += (0.5 + 0.35 * level) * (band(1, 0.11, r) + 0.13 * ramp(1, 0.9, r));
        });
        painter.foci(second, oval, 14, 2, 0.6);
      }
    }
    const stains: Record<Marker, [name: string, color: string][]> = {
      damage: [
        ["DAPI", COLORS.blue],
        ["γH2AX", COLORS.yellow],
      ],
      replication: [
        ["Hoechst", COLORS.blue],
        ["EdU", "60FF20"],
      ],
      cycle: [
        ["Hoechst", "1830A0"],
        ["Cdt1", COLORS.red],
        ["Geminin", COLORS.green],
      ],
      envelope: [
        ["DAPI", "2848D0"],
        ["Lamin B1", COLORS.green],
        ["SC35", COLORS.magenta],
      ],
    };
    return {
      channels: stains[marker].map(([name, color], c) => ({
        name,
        color,
        planes: [[dna, first, second][c].throughLens(0.8, 0.16)],
      })),
      pixelSize: Number((7 / radius).toFixed(2)),
      dtype: "uint16",
      photons: 300,
      nuclei: painter.labels,
    };
  };
}

/** One field of a screen: as `effect` rises from 0 to 1, cells are lost and the rest turn on a death reporter. */
export function treatedWell(effect: number): Recipe {
  return (random) => {
    const [size, radius] = [192, 7];
    const painter = new NucleusPainter(random, size, radius);
    const [dna, body, reporter] = [0, 1, 2].map(() => new Plane(size));
    for (const point of scatter(random, size, 22)) {
      if (random.chance(0.62 * effect)) continue;
      const oval = ovalAt(random, point, radius);
      if (random.chance(0.03 + 0.9 * effect)) {
        painter.dna(dna, { ...oval, radius: 4 }, 0.9);
        painter.stain(reporter, { ...oval, stretch: 1.1 }, random.between(0.5, 0.9));
        painter.foci(reporter, { ...oval, radius: 13 }, 6, 1.6, 0.6);
      } else {
        const brightness = random.between(0.25, 0.5);
        painter.dna(dna, oval, random.between(0.6, 0.9));
        painter.stain(
          body,
          { ...oval, radius: 1.8 * oval.radius, stretch: 1.4 * oval.stretch },
          brightness,
          0.3,
        );
        painter.stain(body, oval, -0.75 * brightness);
      }
    }
    return {
      channels: [
        { name: "Hoechst", color: COLORS.blue, planes: [dna.throughLens(0.7, 0.1)] },
        { name: "Calcein", color: COLORS.green, planes: [body.throughLens(0.9, 0.15)] },
        { name: "Caspase-3", color: COLORS.magenta, planes: [reporter.throughLens(0.8, 0.2)] },
      ],
      pixelSize: 1.3,
      dtype: "uint16",
      photons: 250,
      nuclei: painter.labels,
    };
  };
}
