/** Cultured cells with fluorescent cytoskeleton, organelles and junctions. */
import { NucleusPainter, ovalAt } from "./nuclei.ts";
import { band, Plane, ramp, texture } from "./plane.ts";
import { type Random, TAU } from "./random.ts";
import {
  bearing,
  distance,
  eachInOval,
  indexAt,
  mosaic,
  type Oval,
  type Point,
  scatter,
  toward,
  wander,
  warpField,
} from "./shapes.ts";
import { COLORS, type Recipe, SIZE } from "./specimen.ts";

interface Cell {
  nucleus: Oval;
  /** Where the cell holds on to the glass, in order around it. */
  anchors: Point[];
  /** The distance from the nucleus to the edge, for each degree. */
  edge: number[];
}

/** The membrane sags inward between anchors, which gives spread cells their pointed outline. */
function spreadCell(random: Random, centre: Point, radius: number): Cell {
  const nucleus = ovalAt(random, centre, 0.25 * radius);
  const count = 6 + random.below(3);
  const anchors = Array.from({ length: count }, (_, n) => {
    const turn = (TAU * (n + random.between(-0.3, 0.3))) / count;
    const length = radius * random.between(0.85, 1.2) * (1 + 0.25 * Math.cos(2 * turn));
    return toward(centre, nucleus.angle + turn, length);
  });
  const edge = new Array<number>(360).fill(radius);
  anchors.forEach((anchor, n) => {
    const sag = random.between(-0.12, 0.22);
    for (let t = 0; t <= 1; t += 0.002) {
      const point = between(anchor, anchors[(n + 1) % count], t);
      edge[degreeOf(centre, point)] = distance(centre, point) * (1 - sag * 4 * t * (1 - t));
    }
  });
  return { nucleus, anchors, edge };
}

function between(a: Point, b: Point, t: number): Point {
  return { x: a.x + t * (b.x - a.x), y: a.y + t * (b.y - a.y) };
}

function degreeOf(centre: Point, point: Point): number {
  return Math.round((bearing(centre, point) / TAU + 1) * 360) % 360;
}

/** 0 at the nucleus's centre and 1 at the cell's edge. */
function outward(cell: Cell, point: Point): number {
  return distance(cell.nucleus, point) / cell.edge[degreeOf(cell.nucleus, point)];
}

/** Draws a filament up to the cell's edge. Few pass over the nucleus, so it is dimmer there. */
function filament(plane: Plane, cell: Cell, path: Point[], sigma: number, peak: number): void {
  for (const point of path) {
    if (outward(cell, point) > 1) return;
    const clear = ramp(0.8, 1.3, distance(point, cell.nucleus) / cell.nucleus.radius);
    plane.spot(point.x, point.y, sigma, peak * (0.15 + 0.85 * clear));
  }
}

function actin(random: Random, plane: Plane, cell: Cell, grain: Float32Array): void {
  const { anchors, nucleus, edge } = cell;
  eachInOval(SIZE, { ...nucleus, radius: Math.max(...edge), stretch: 1 }, 1.05, (i) => {
    const r = outward(cell, { x: i % SIZE, y: Math.floor(i / SIZE) });
    plane.data[i] +=
      (0.05 + 0.06 * r * r) * ramp(1.01, 0.98, r) * (1 + 0.3 * grain[i]) + 0.3 * band(0.985, 0.03, r);
  });
  for (let bundle = 0; bundle < 9; bundle++) {
    const n = random.below(anchors.length);
    const [from, next] = [anchors[n], (n + 2 + random.below(2)) % anchors.length];
    for (let fibre = 0; fibre < 5; fibre++) {
      const start = between(
        between(from, anchors[(n + 1) % anchors.length], random.between(0, 0.3)),
        nucleus,
        0.1,
      );
      const end = between(anchors[next], nucleus, random.between(0.02, 0.35));
      const path = wander(random, start, bearing(start, end), distance(start, end), 0.0005);
      filament(plane, cell, path, random.between(0.6, 1.1), random.between(0.02, 0.12));
    }
  }
}

function microtubules(random: Random, plane: Plane, cell: Cell): void {
  const { nucleus } = cell;
  for (let n = 0; n < 6.5 * nucleus.radius; n++) {
    const heading = random.angle();
    const start = toward(nucleus, heading + 0.8 * random.normal(), nucleus.radius * random.between(0.7, 1.6));
    const path = wander(random, start, heading, nucleus.radius * random.between(2, 6), 0.008);
    filament(plane, cell, path, 0.65, random.between(0.08, 0.2) * Math.min(1, nucleus.radius / 35));
  }
}

function mitochondria(random: Random, plane: Plane, cell: Cell): void {
  const { nucleus, edge } = cell;
  for (let n = 0; n < 3.5 * nucleus.radius; n++) {
    const degree = random.below(360);
    const [angle, near] = [(degree * TAU) / 360, 1.2 * nucleus.radius];
    const start = toward(nucleus, angle, near + (0.75 * edge[degree] - near) * random.between(0, 1) ** 1.7);
    const path = wander(
      random,
      start,
      angle + random.normal(),
      random.between(2, 0.7 * nucleus.radius),
      0.045,
    );
    filament(plane, cell, path, 1, random.between(0.1, 0.26));
  }
}

function adhesions(random: Random, plane: Plane, cell: Cell): void {
  for (let n = 0; n < 70; n++) {
    const angle = bearing(cell.nucleus, cell.anchors[n % cell.anchors.length]) + 0.17 * random.normal();
    const reach = cell.edge[degreeOf(cell.nucleus, toward(cell.nucleus, angle, 1))];
    const start = toward(cell.nucleus, angle, reach * random.between(0.72, 0.95));
    filament(
      plane,
      cell,
      wander(random, start, angle, random.between(3, 9), 0),
      1.1,
      random.between(0.1, 0.3),
    );
  }
}

type Structure = "Actin" | "Tubulin" | "Mitochondria" | "Vinculin";

/** Spread cells of about `radius` pixels, with the named structures in the given colours. */
export function spreadCells(radius: number, stains: Partial<Record<Structure, string>>): Recipe {
  return (random) => {
    const cells = scatter(random, SIZE, 1.55 * radius, 30).map((point) => spreadCell(random, point, radius));
    const painter = new NucleusPainter(random, SIZE, radius / 4);
    const grain = texture(random, SIZE, 1.2);
    const dna = new Plane(SIZE);
    for (const cell of cells) painter.dna(dna, cell.nucleus, random.between(0.6, 0.85));
    const draw = { Actin: actin, Tubulin: microtubules, Mitochondria: mitochondria, Vinculin: adhesions };
    const channels = Object.entries(stains).map(([name, color]) => {
      const plane = new Plane(SIZE);
      for (const cell of cells) draw[name as Structure](random, plane, cell, grain);
      return { name, color, planes: [plane.throughLens(0.5, 0.22)] };
    });
    return {
      channels: [{ name: "DAPI", color: COLORS.blue, planes: [dna.throughLens(0.8, 0.12)] }, ...channels],
      pixelSize: Number((30 / radius).toFixed(2)),
      dtype: "uint16",
      photons: 400,
      nuclei: painter.labels,
    };
  };
}

/** A confluent sheet with stained junctions, in which patches of cells express a reporter. */
export function epithelium(gap: number, junctionColor: string, reporterColor: string): Recipe {
  return (random) => {
    const sites = scatter(random, SIZE, gap, 4);
    const warp = warpField(random, SIZE, gap / 5, gap / 28);
    const { owner, depth } = mosaic(SIZE, sites, { reach: 2 * gap, rounding: 3, warp });
    const [beads, patches] = [texture(random, SIZE, 1.5), texture(random, SIZE, 30)];
    const painter = new NucleusPainter(random, SIZE, gap / 3.4);
    const dna = new Plane(SIZE);
    const levels = sites.map((site) => {
      const oval = ovalAt(random, site, gap / 3.4);
      if (random.chance(0.04)) painter.mitosis(dna, oval);
      else painter.dna(dna, oval, random.between(0.45, 0.75));
      return patches[indexAt(SIZE, site)] > 0.6 ? random.between(0.2, 0.6) : 0.01;
    });
    const junctions = new Plane(SIZE).fill(
      (i) =>
        (0.7 * band(0, 1.8, depth[i]) + 0.1 * ramp(7, 0, depth[i])) *
        Math.exp(0.22 * beads[i] - 0.1 * patches[i]),
    );
    const reporter = new Plane(SIZE).fill(
      (i) =>
        levels[owner[i]] * ramp(0, 3, depth[i]) * Math.exp(0.25 * beads[i]) * (painter.labels[i] ? 0.3 : 1),
    );
    return {
      channels: [
        { name: "DAPI", color: COLORS.blue, planes: [dna.throughLens(0.8, 0.12)] },
        { name: "ZO-1", color: junctionColor, planes: [junctions.throughLens(0.6, 0.15)] },
        { name: "Reporter", color: reporterColor, planes: [reporter.throughLens(0.9, 0.15)] },
      ],
      pixelSize: Number((16 / gap).toFixed(2)),
      dtype: "uint16",
      photons: 300,
      nuclei: painter.labels,
    };
  };
}
