import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { filesOf, zarrium } from "../support/cli.ts";
import { projectRoot } from "../support/shared.ts";
import { put, scratch, writeImage, writePlate } from "../support/stores.ts";
import { startSlurm } from "./slurm.ts";

let slurm: Awaited<ReturnType<typeof startSlurm>>;
beforeAll(async () => {
  slurm = await startSlurm();
});
afterAll(() => slurm?.stop());

/** With names that a shell or Slurm would take for more than text. */
const BUILD = ["build", "my images", "--metadata", "sheet.csv", "--title", "Kim's $(lab) `pictures`"];
const SITE = "100% a's site";

async function lab() {
  const root = scratch();
  for (const name of "abcdef") writeImage(join(root, `my images/${name}.zarr`), { shape: [2, 3, 16, 24] });
  writePlate(join(root, "my images/p.zarr"), ["A/1", "B/2"]);
  put(join(root, "sheet.csv"), "path,gene\na.zarr,PLK1");
  await zarrium([...BUILD, "-o", "alone"], { cwd: root });
  const submit = (args: string[], env = {}) =>
    zarrium([...BUILD, "-o", SITE, ...args], { cwd: root, env: { ...slurm.env, ...env } });
  function log(name: string) {
    const folder = join(root, SITE, ".zarrium/slurm");
    return readFileSync(join(folder, readdirSync(folder)[0], name), "utf8");
  }
  const expectSameSite = () => expect(filesOf(join(root, SITE))).toEqual(filesOf(join(root, "alone")));
  return { root, submit, log, expectSameSite };
}

test("the jobs discover nothing again, take the user's options, and build the site that one machine does", async () => {
  const { root, submit, log, expectSameSite } = await lab();
  const { code, stderr } = await submit([
    "--slurm",
    "3",
    "--sbatch=-p short --hold",
    "--sbatch",
    "--comment='two words'",
    "--report",
    "report.json",
  ]);
  expect(code, stderr).toBe(0);
  const jobs = /squeue --jobs (\d+,\d+)/.exec(stderr)?.[1] ?? "";
  expect(slurm.ask("squeue", "--noheader", "--array", "--jobs", jobs, "--format=%P %k").split("\n")).toEqual(
    Array(4).fill("short two words"),
  );
  writeImage(join(root, "my images/late.zarr"));
  slurm.ask("scontrol", "release", jobs);
  await slurm.untilIdle();
  for (const shard of [1, 2, 3]) expect(log(`render-${shard}.log`)).toContain("rendered 3 of its 3");
  expect(log("publish.log")).toContain("0 rendered, 9 unchanged");
  expect(JSON.parse(readFileSync(join(root, "report.json"), "utf8"))).toMatchObject({
    finished: true,
    failures: [],
  });
  expectSameSite();
});

test("what a killed shard left undone, the publish job renders", async () => {
  const { root, submit, log, expectSameSite } = await lab();
  const sabotage = join(projectRoot, "tests/support/sabotage.mjs");
  put(
    join(root, "shard-2.mjs"),
    `if (process.env.SLURM_ARRAY_TASK_ID === "2") await import(${JSON.stringify(sabotage)});`,
  );
  await submit(["--slurm", "3"], {
    SABOTAGE: "SIGKILL:2:previews/",
    NODE_OPTIONS: `--import=${join(root, "shard-2.mjs")}`,
  });
  await slurm.untilIdle();
  expect(log("render-2.log")).toContain("sabotage: SIGKILL");
  expect(log("publish.log")).toMatch(/: [1-3] rendered/);
  expectSameSite();
});

test("an option that sbatch refuses is told, and leaves nothing behind", async () => {
  const { root, submit } = await lab();
  const { code, stderr } = await submit(["--slurm", "2", "--sbatch=--partition=nowhere"]);
  expect(stderr).toMatch(/invalid partition/i);
  expect(code).toBe(2);
  expect(slurm.ask("squeue", "--noheader")).toBe("");
  expect(readdirSync(join(root, SITE, ".zarrium/slurm"))).toEqual([]);
  expect(existsSync(join(root, SITE, "index.html"))).toBe(false);
});
