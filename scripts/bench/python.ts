import { spawnSync } from "node:child_process";

/** The path of a Python that has numcodecs, whose codecs are native. */
export function pythonWithCodecs(): string {
  const python = process.env.PYTHON ?? "/usr/bin/python3";
  if (spawnSync(python, ["-c", "import numcodecs"]).status === 0) return python;
  throw new Error(
    `This work needs Python's numcodecs, which ${python} could not import. Install Debian's python3-numcodecs, ` +
      "or run `pip install numcodecs` and set PYTHON to that Python's path.",
  );
}
