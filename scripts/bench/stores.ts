import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../command.mjs";

export const python = process.env.PYTHON ?? "/usr/bin/python3";
export const sharedBench = join(projectRoot, "..", "shared", "bench");

/** The folder of a workload, written on first use. */
export function storesOf(root: string, name: "stacks" | "deep" | "many" | "deeper"): string {
  const folder = join(root, name);
  if (existsSync(folder)) return folder;
  console.error(`Writing ${folder}`);
  const draft = join(root, "draft");
  rmSync(draft, { recursive: true, force: true });
  if (name === "deeper")
    repeatAlongZ(join(storesOf(root, "deep"), "deep.zarr"), join(draft, name, "deeper.zarr"), 10);
  else execFileSync(python, [join(sharedBench, "make_stores.py"), draft, name], { stdio: "inherit" });
  renameSync(join(draft, name), folder);
  return folder;
}

/** The copies are links, so the disk holds the chunks once. */
function repeatAlongZ(from: string, to: string, times: number): void {
  const array = JSON.parse(readFileSync(join(from, "0", ".zarray"), "utf8")) as {
    shape: number[];
    chunks: number[];
  };
  const [, channels, depth] = array.shape;
  const layers = depth / array.chunks[2];
  for (let channel = 0; channel < channels; channel++) {
    const path = join("0", "0", String(channel));
    mkdirSync(join(to, path), { recursive: true });
    for (let z = 0; z < layers * times; z++)
      symlinkSync(join(from, path, String(z % layers)), join(to, path, String(z)));
  }
  for (const name of [".zattrs", ".zgroup"]) cpSync(join(from, name), join(to, name));
  writeFileSync(
    join(to, "0", ".zarray"),
    JSON.stringify({ ...array, shape: array.shape.with(2, depth * times) }),
  );
}

/** Ten copies of a folder of stores, as hard links. */
export function tenfold(folder: string): string {
  const target = `${folder}-tenfold`;
  if (existsSync(target)) return target;
  const unfinished = mkdtempSync(`${target}-`);
  for (let copy = 0; copy < 10; copy++) execFileSync("cp", ["-al", folder, join(unfinished, `copy_${copy}`)]);
  renameSync(unfinished, target);
  return target;
}
