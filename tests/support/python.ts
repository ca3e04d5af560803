import { spawnSync } from "node:child_process";
import { isStrict } from "./strict.ts";

/** Debian's own, which sees its packages where another Python is first on the PATH. */
export const python = process.env.PYTHON ?? "/usr/bin/python3";

export const hasPython = spawnSync(python, ["-c", "import zarr, skimage"]).status === 0;

if (!hasPython) {
  if (isStrict) throw new Error(`${python} lacks zarr-python or scikit-image.`);
  console.warn(`Skipping the tests that need zarr-python and scikit-image. Set PYTHON to one that has them.`);
}
