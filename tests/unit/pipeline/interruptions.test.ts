import { cpSync, existsSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { build } from "../../../src/index.ts";
import { filesOf, IMPORT_SABOTAGE, siteRows, start, zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { bucketOf, isolateCloudSettings, search } from "../../support/remote.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

isolateCloudSettings();

/** A published site, and images that have changed since. */
async function lab() {
  const root = scratch();
  const at = (path: string) => join(root, path);
  const run = (output: string, options = {}) =>
    build({ sources: [at("in")], output: at(output), workers: 1, ...options });
  for (const name of ["a", "b", "gone"]) writeImage(at(`in/${name}.zarr`), { shape: [2, 3, 16, 24] });
  await run("old");
  rmSync(at("in/gone.zarr"), { recursive: true });
  writeImage(at("in/a.zarr"), { shape: [2, 3, 16, 24], value: (c, z, y) => c + z * y });
  writePlate(at("in/p.zarr"), ["A/1", "B/2"]);
  await run("clean");
  function sabotaged(sabotage: string, args = ["build", "in", "-o", "site"]) {
    const NODE_OPTIONS = `--max-old-space-size=150 ${IMPORT_SABOTAGE}`;
    const running = start([...args, "--workers", "1"], {
      cwd: root,
      env: { SABOTAGE: sabotage, NODE_OPTIONS },
    });
    onTestFinished(() => void running.child.kill("SIGKILL"));
    return running;
  }
  function reset() {
    rmSync(at("site"), { recursive: true, force: true });
    cpSync(at("old"), at("site"), { recursive: true });
  }
  reset();
  return { root, at, run, sabotaged, reset, clean: filesOf(at("clean")) };
}

/** Each file is one build's or the other's, whole, and all that any file names is there. */
function expectWorking(site: Record<string, string>, ...builds: Record<string, string>[]) {
  const shown = Object.entries(site).filter(([path]) => !path.endsWith(".part"));
  expect(
    shown.filter(([path, text]) => !builds.some((files) => files[path] === text)).map(([path]) => path),
  ).toEqual([]);
  const named = new Set([
    "index.html",
    "config.json",
    "images.csv",
    ...Object.keys(site).filter((path) => path.startsWith("details/")),
  ]);
  for (const path of named) {
    expect(site, `${path} is named`).toHaveProperty([path]);
    const links = site[path].match(/\b(images|search|thumbnails|previews|extras)\/[0-9a-f/-]+\.\w+/g) ?? [];
    for (const link of links) named.add(link);
  }
}

const MOMENTS = [
  "SIGKILL:2:previews/",
  "SIGKILL:3:details/",
  "SIGKILL:1:config.json",
  "SIGKILL:1:files.jsonl",
  "full:1:thumbnails/",
  "full:1:images.csv",
];

test("killed, or out of space, a build leaves a site that works, and the next one ends in the same bytes", async () => {
  needs("signals");
  const { at, run, sabotaged, reset, clean } = await lab();
  const old = filesOf(at("old"));
  const more = Array.from({ length: Number(process.env.FUZZ_RUNS ?? 0) }, (_, nth) => `SIGKILL:${nth + 1}:`);
  for (const moment of [...MOMENTS, ...more]) {
    reset();
    const { code, stderr } = await sabotaged(moment).finished;
    if (more.includes(moment) && code === 0) break;
    expect(stderr, moment).toMatch(
      moment.startsWith("full") ? /no space left\.\nFree some space/ : "sabotage",
    );
    expectWorking(filesOf(at("site")), old, clean);
    await run("site");
    expect(filesOf(at("site")), moment).toEqual(clean);
  }
}, 600_000);

test("mips, killed halfway through a picture, resumes with --skip-existing", async () => {
  needs("signals");
  const { root, at, sabotaged } = await lab();
  const mips = (output: string) => ["mips", "in", "-o", output, "--skip-existing"];
  await zarrium(mips("whole"), { cwd: root });
  expect((await sabotaged("SIGKILL:2:thumbnail.png", mips("out")).finished).code).toBeNull();
  await zarrium(mips("out"), { cwd: root });
  expect(filesOf(at("out"))).toEqual(filesOf(at("whole")));
});

test("an image that uses up its thread's memory fails alone", async () => {
  const { at, sabotaged } = await lab();
  const [field] = siteRows(at("clean")).filter(({ kind }) => kind === "field");
  const { code, stderr } = await sabotaged(`memory:1:previews/.*${field.id}`).finished;
  expect(stderr).toMatch(/1 failure:\n {2}p.zarr\/A\/1\/0: Rendering it ran out of memory/);
  expect(code).toBe(1);
  expect(
    siteRows(at("site"))
      .filter(({ picture }) => picture)
      .map(({ id }) => id),
  ).toEqual([field.id]);
});

test("a second build waits for the first, and Ctrl-C ends one that is working", async () => {
  needs("signals");
  const { at, run, sabotaged, clean } = await lab();
  const first = sabotaged("SIGSTOP:1:details/");
  await vi.waitFor(() => expect(first.output.stderr).toContain("sabotage"), 30_000);
  const onWait = vi.fn();
  const second = run("site", { onWait });
  await vi.waitFor(
    () => expect(onWait).toHaveBeenCalledWith(expect.stringContaining(`process ${first.child.pid} `)),
    30_000,
  );
  first.child.kill("SIGINT");
  first.child.kill("SIGCONT");
  await Promise.all([first.finished, second]);
  expect(first.child.signalCode).toBe("SIGINT");
  expect(filesOf(at("site"))).toEqual(clean);
});

test("a run on another machine is waited for, until it has long been silent", async () => {
  const { at, run } = await lab();
  const claim = at("site/.zarrium/locks/other.json");
  put(claim, { format: 1, host: "elsewhere", space: "", pid: 1, started: "1" });
  const onWait = vi.fn(() => utimesSync(claim, 0, 0));
  await run("site", { onWait });
  expect(onWait.mock.calls).toEqual([["process 1 on elsewhere"]]);
  expect(readdirSync(at("site/.zarrium/locks"))).toEqual([]);
});

test("shards that run at once render each image once, and a plain build then only publishes", async () => {
  const { root, at, run, clean } = await lab();
  const shards = await Promise.all(
    [1, 2, 3].map((index) => zarrium(["build", "in", "-o", "new", "--shard", `${index}/3`], { cwd: root })),
  );
  const counts = shards.map(({ stderr }) => Number(/rendered (\d+) of its \1 /.exec(stderr)?.[1]));
  expect(counts.toSorted()).toEqual([1, 2, 2]);
  expect(existsSync(at("new/index.html"))).toBe(false);
  expect(await run("new")).toMatchObject({ rendered: 0, reused: 5 });
  expect(filesOf(at("new"))).toEqual(clean);
  expect(readdirSync(at("new/.zarrium")).sort()).toEqual(["files.jsonl", "locks"]);
  expect(await run("new")).toMatchObject({ rendered: 0, reused: 5 });
});

test("shards are balanced by the bytes that they read, not by their number of images", async () => {
  const root = scratch();
  writeImage(join(root, "large.zarr"), { shape: [1, 200, 512, 512], value: null });
  for (const name of "abcd") writeImage(join(root, `${name}.zarr`));
  const { stderr } = await zarrium(["build", root, "-o", join(scratch(), "site"), "--shard", "2/2"]);
  expect(stderr).toContain("of its 4 images");
});

test("with a tenth of S3's answers failing, stalling or cut short, the site is a clean run's", async () => {
  const { at, run } = await lab();
  writeImage(at("in/tiles.zarr"), { shape: [2, 3, 16, 24], chunks: [1, 1, 8, 6] });
  const rules = {};
  const s3 = await bucketOf(at("in"), rules);
  const remote = { sources: ["s3://lab"], endpointUrl: s3.url };
  await run("calm", remote);
  const kinds = [500, "stall", "cut", 503, "drop"];
  let count = 0;
  rules.fault = () => (++count % 10 === 0 ? kinds[(count / 10) % kinds.length] : undefined);
  const { failures } = await run("stormy", { ...remote, timeout: 1 });
  expect(count).toBeGreaterThan(10 * kinds.length);
  expect(failures).toEqual([]);
  expect(filesOf(at("stormy"))).toEqual(filesOf(at("calm")));
});

test("a server that has been answering is forgiven several stalls in a row", async () => {
  const root = scratch();
  writeImage(join(root, "a.zarr"));
  let stalls = 4;
  const s3 = await bucketOf(root, {
    fault: ({ key }) => (key.endsWith(".zarray") && stalls-- > 0 ? "stall" : undefined),
  });
  expect((await search("s3://lab", { endpointUrl: s3.url, timeout: 0.5 })).names).toEqual(["a.zarr/"]);
});
