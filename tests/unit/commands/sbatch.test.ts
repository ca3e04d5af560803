import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

/** The only sbatch on the PATH is a stand-in, which records its arguments. */
async function submit(option: string) {
  needs("sh");
  const cwd = scratch();
  writeImage(join(cwd, "data/a.zarr"));
  put(
    join(cwd, "bin/sbatch"),
    '#!/bin/sh\nwhile read -r _; do :; done\necho "$SBATCH_ARRAY_INX $*" >>calls\necho 1\n',
  );
  chmodSync(join(cwd, "bin/sbatch"), 0o755);
  const env = { PATH: join(cwd, "bin"), SBATCH_ARRAY_INX: "7-9" };
  const result = await zarrium(["build", "data", "--slurm=1", `--sbatch=${option}`], { cwd, env });
  return { ...result, calls: existsSync(join(cwd, "calls")) ? readFileSync(join(cwd, "calls"), "utf8") : "" };
}

test.each(["--array=1-9%2", "-p short --arr 1-9", "-a1-9", "-Ha 1-9"])(
  "%s is refused",
  async (option) => {
    expect(await submit(option)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--array"),
      calls: "",
    });
  },
  30_000,
);

test("only the job that renders is an array", async () => {
  const { code, calls } = await submit('-A lab -pall --comment="not -a list"');
  expect(code).toBe(0);
  expect(calls.match(/--array\S*|7-9/g)).toEqual(["--array=1-1"]);
}, 30_000);
