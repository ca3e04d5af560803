// A user's script. The package test compiles it against the installed tarball, then runs it.
import { build, discover, project } from "zarrium";

const [source, output] = process.argv.slice(2);

const images = [];
for await (const image of discover(source)) {
  const planes = await project(image, { method: "max", level: 0, t: 0 });
  const shape: number[] = image.shape;
  // @ts-expect-error This is an error only where the types resolve to more than `any`.
  image.shape satisfies string;
  const sums = planes.map(({ data }) =>
    Array.from<number | bigint>(data).reduce<number>((sum, value) => sum + Number(value), 0),
  );
  images.push({ shape, sums });
}
await build({ sources: [source], output });

console.log(JSON.stringify({ node: process.version, images }));
