/** Branching cells in confocal stacks. */
import { NucleusPainter, ovalAt } from "./nuclei.ts";
import { Plane } from "./plane.ts";
import { Random, TAU } from "./random.ts";
import { type Point, scatter, toward } from "./shapes.ts";
import { COLORS, type Recipe, SIZE, type Specimen } from "./specimen.ts";

const DEPTH = 8;
const UP = -TAU / 4;

interface Branch extends Point {
  z: number;
  heading: number;
  width: number;
  length: number;
  /** How many more times it forks. */
  forks: number;
}

interface Habit {
  /** The angle between sister branches. */
  spread: number;
  /** A branch's length over its parent's. */
  shrink: number;
  wiggle: number;
  /** Per pixel of length. */
  spines: number;
  /** The row at which the layer that it grows in ends. */
  floor?: number;
}

class Stack {
  readonly planes = Array.from({ length: DEPTH }, () => new Plane(SIZE));

  /** A point source spreads to the planes beside its own, wider and dimmer. */
  spot({ x, y }: Point, z: number, sigma: number, peak: number): void {
    for (let k = Math.max(0, Math.ceil(z - 1.5)); k < DEPTH && k < z + 1.5; k++) {
      const defocus = (k - z) ** 2;
      this.planes[k].spot(x, y, sigma + 0.4 * defocus, peak * Math.exp(-0.9 * defocus));
    }
  }

  grow(random: Random, branch: Branch, habit: Habit, brightness: number): void {
    let { x, y, z, heading } = branch;
    const width = Math.max(0.62, branch.width);
    const peak = (brightness * Math.min(0.33, 0.07 + 0.15 * branch.width)) / width;
    const beat = random.angle();
    const climb = 0.02 * random.normal();
    for (let left = branch.length * random.between(0.6, 1.4); left > 0; left--) {
      heading += habit.wiggle * random.normal() + 0.04 * (branch.heading - heading);
      ({ x, y } = toward({ x, y }, heading, 1));
      if (y > (habit.floor ?? Infinity)) return;
      z = Math.min(DEPTH - 1, Math.max(0, z + climb));
      this.spot(
        { x, y },
        z,
        width,
        peak * random.between(0.5, 1.5) * (1 + 0.25 * Math.sin(left / 2.5 + beat)),
      );
      if (!random.chance(habit.spines)) continue;
      const head = toward({ x, y }, heading + (random.chance(0.5) ? UP : -UP), width + random.between(1, 3));
      this.spot(head, z, 0.75, brightness * random.between(0.2, 0.6));
    }
    if (branch.forks === 0) return;
    for (const side of [-1, 1]) {
      const child = {
        x,
        y,
        z,
        heading: heading + side * habit.spread * random.between(0.2, 0.8),
        width: branch.width * random.between(0.68, 0.88),
        length: branch.length * habit.shrink,
        forks: Math.max(0, branch.forks - (random.chance(0.15) ? 2 : 1)),
      };
      this.grow(random, child, habit, brightness);
    }
  }

  /** A cell body with `count` like branches all around it. */
  star(
    random: Random,
    branch: Omit<Branch, "heading">,
    count: number,
    habit: Habit,
    brightness: number,
  ): void {
    this.spot(branch, branch.z, 3.2 * branch.width, 0.9 * brightness);
    const turn = random.angle();
    for (let n = 0; n < count; n++) {
      const heading = turn + (TAU * (n + random.between(-0.3, 0.3))) / count;
      this.grow(
        random,
        {
          ...branch,
          ...toward(branch, heading, 2 * branch.width),
          heading,
          length: branch.length * random.between(0.65, 1.3),
        },
        habit,
        brightness,
      );
    }
  }
}

/** The nuclei of the tissue around the traced cells. */
function counterstain(random: Random, keep: (point: Point) => number): Stack {
  const stack = new Stack();
  const painter = new NucleusPainter(random, SIZE, 6);
  for (const point of scatter(random, SIZE, 13, 3)) {
    if (!random.chance(keep(point))) continue;
    const [oval, z, brightness] = [
      ovalAt(random, point, 5.5),
      random.below(DEPTH - 1),
      random.between(0.2, 0.6),
    ];
    painter.stain(stack.planes[z], oval, brightness, 0.25);
    painter.stain(stack.planes[z + 1], oval, 0.5 * brightness);
  }
  return stack;
}

function confocal(pixelSize: number, channels: [name: string, color: string, stack: Stack][]): Specimen {
  return {
    channels: channels.map(([name, color, { planes }]) => ({
      name,
      color,
      planes: planes.map((plane) => plane.throughLens(0.3, 0.45)),
    })),
    pixelSize,
    series: { axis: "z", step: 6 * pixelSize },
    dtype: "uint8",
    photons: 150,
  };
}

export const pyramidalNeurons: Recipe = (random) => {
  const stack = new Stack();
  const habit = { spread: 0.9, shrink: 0.9, wiggle: 0.09, spines: 0.12 };
  for (let n = 0; n < 7; n++) {
    const soma = {
      x: 30 + 75 * n + 12 * random.normal(),
      y: random.between(330, 440),
      z: random.between(1, 6),
    };
    const [brightness, heading] = [n % 2 ? 1.1 : 0.6, UP + 0.05 * random.normal()];
    const trunk = soma.y - 130;
    stack.star(random, { ...soma, width: 1.3, length: 20, forks: 2 }, 6, habit, brightness);
    for (let up = 0; up < 22; up += 2)
      stack.spot(toward(soma, heading, up), soma.z, 6.5 - up / 4.2, 0.25 * brightness);
    stack.grow(
      random,
      { ...soma, heading: -UP, width: 0.6, length: 200, forks: 0 },
      { ...habit, spines: 0 },
      brightness,
    );
    for (let up = 0; up < trunk; up++) {
      const point = toward(soma, heading + (4 * Math.sin(up / 30 + n)) / (up + 40), up);
      const width = 1.9 - (0.7 * up) / trunk;
      stack.spot(point, soma.z, width, (brightness * random.between(0.25, 0.45)) / width);
      const shoot = {
        ...point,
        z: soma.z,
        heading: heading + (up % 2 ? 1 : -1),
        width: 0.8,
        length: 24,
        forks: 1,
      };
      if (up + 1 >= trunk)
        stack.grow(random, { ...shoot, heading, width, length: 28, forks: 4 }, habit, brightness);
      else if (up > 25 && random.chance(0.035)) stack.grow(random, shoot, habit, brightness);
    }
  }
  const nuclei = counterstain(random, ({ y }) => (y < 110 ? 0.06 : y > 320 && y < 450 ? 0.55 : 0.2));
  return confocal(0.8, [
    ["Thy1-YFP", "B8FF38", stack],
    ["DAPI", COLORS.blue, nuclei],
  ]);
};

export const purkinjeCell: Recipe = (random) => {
  const stack = new Stack();
  const soma = { x: 256, y: 430, z: 3.5 };
  const habit = { spread: 1.05, shrink: 0.84, wiggle: 0.12, spines: 0.25 };
  stack.spot(soma, soma.z, 13, 1.6);
  stack.grow(
    random,
    { ...soma, heading: UP, width: 4.5, length: 50, forks: 0 },
    { ...habit, wiggle: 0 },
    0.9,
  );
  for (const lean of [-0.85, -0.1, 0.7]) {
    stack.grow(
      random,
      { ...soma, y: 392, heading: UP + lean, width: 3.4, length: 58, forks: 9 },
      { ...habit, floor: 410 },
      0.6,
    );
  }
  stack.grow(
    random,
    { ...soma, heading: -UP, width: 0.9, length: 140, forks: 0 },
    { ...habit, spines: 0 },
    1,
  );
  const nuclei = counterstain(random, ({ y }) => (y > 440 ? 1 : 0.05));
  return confocal(0.5, [
    ["Calbindin", COLORS.orange, stack],
    ["DAPI", COLORS.azure, nuclei],
  ]);
};

/** Each neuron expresses its own mix of three fluorescent proteins. */
export const multicolourNeurons: Recipe = (random) => {
  const stacks = [new Stack(), new Stack(), new Stack()];
  const habit = { spread: 0.9, shrink: 1, wiggle: 0.08, spines: 0.02 };
  scatter(random, SIZE, 92).forEach((soma, n) => {
    const branch = { ...soma, z: random.between(1, 6), width: 1.45, length: 44, forks: 2 };
    stacks.forEach((stack, c) => {
      const share = Math.min(1, 0.45 + 0.8 * Math.cos(2.4 * n - (c * TAU) / 3));
      // The same seed gives the neuron the same shape in every channel.
      if (share > 0.1) stack.star(new Random(`neuron ${n}`), branch, 5, habit, share);
    });
  });
  return confocal(0.7, [
    ["mCherry", "FF2838", stacks[0]],
    ["EYFP", "40FF20", stacks[1]],
    ["mCerulean", "1878FF", stacks[2]],
  ]);
};

export const glia: Recipe = (random) => {
  const [astrocytes, microglia] = [new Stack(), new Stack()];
  scatter(random, SIZE, 82).forEach((soma, n) => {
    const branch = { ...soma, z: random.between(1, 6), width: 1.5, forks: 3 };
    if (n % 3)
      astrocytes.star(
        random,
        { ...branch, length: 20 },
        9,
        { spread: 0.7, shrink: 0.85, wiggle: 0.08, spines: 0 },
        0.8,
      );
    else
      microglia.star(
        random,
        { ...branch, length: 19 },
        5,
        { spread: 1.5, shrink: 0.85, wiggle: 0.22, spines: 0.15 },
        1,
      );
  });
  return confocal(0.45, [
    ["GFAP", COLORS.cyan, astrocytes],
    ["Iba1", COLORS.magenta, microglia],
  ]);
};

export const ganglionCell: Recipe = (random) => {
  const stack = new Stack();
  const branch = { x: 256, y: 256, z: 3.5, width: 2.5, length: 46, forks: 6 };
  stack.star(random, branch, 8, { spread: 0.95, shrink: 0.88, wiggle: 0.11, spines: 0.03 }, 0.7);
  return confocal(0.6, [["Alexa 488", COLORS.white, stack]]);
};
