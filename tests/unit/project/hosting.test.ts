/** Runs the upload recipes in docs/hosting.md as they are written, against hosts on this machine. */
import { execFile, execFileSync, spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { build } from "../../../src/index.ts";
import { filesOf } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { unpackedFiles } from "../../support/published.ts";
import { closedAfterTest } from "../../support/remote.ts";
import { type Answer, type S3, S3_KEYS, startS3 } from "../../support/s3.ts";
import { projectRoot } from "../../support/shared.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

const STORES = { "data/a.zarr/.zattrs": "{}", "data/a.zarr/0/0": "chunk" };
const pathOf = (tool: string) =>
  spawnSync("sh", ["-c", `command -v ${tool}`], { encoding: "utf8" }).stdout?.trim();

type Change = [action: "send" | "delete", path: string];

function recipeUnder(heading: string): string {
  const page = readFileSync(join(projectRoot, "docs/hosting.md"), "utf8");
  return page.split(`\n## ${heading}\n`)[1].split("```sh\n")[1].split("```")[0];
}

/** `host` has the earlier site and its stores. In `site`, one image has since gone and another has come. */
async function lab() {
  needs("sh", "git", "rsync");
  const cwd = scratch();
  const at = (path: string) => join(cwd, path);
  const rebuild = () =>
    build({ sources: [at("imgs")], output: at("site"), siteUrl: "https://example.org/", workers: 1 });
  for (const name of ["a", "withdrawn"]) writeImage(at(`imgs/${name}.zarr`));
  await rebuild();
  // rsync tells a changed file by its size and its time in whole seconds.
  for (const path of Object.keys(filesOf(at("site")))) utimesSync(at(`site/${path}`), 1e9, 1e9);
  cpSync(at("site"), at("host"), { recursive: true, preserveTimestamps: true });
  rmSync(at("host/.zarrium"), { recursive: true });
  for (const [path, text] of Object.entries(STORES)) put(at(`host/${path}`), text);

  async function change(): Promise<void> {
    rmSync(at("imgs/withdrawn.zarr"), { recursive: true });
    writeImage(at("imgs/new.zarr"));
    await rebuild();
  }
  function standIn(name: string, script: string): void {
    put(at(`bin/${name}`), `#!/bin/sh\n${script}\n`);
    chmodSync(at(`bin/${name}`), 0o755);
  }
  async function run(heading: string, settings: Record<string, string> = {}): Promise<string> {
    // None of the user's own settings or keys.
    const env = { PATH: `${at("bin")}:${process.env.PATH}`, HOME: cwd, TMPDIR: cwd, ...settings };
    return (await promisify(execFile)("sh", ["-c", recipeUnder(heading)], { cwd, env })).stdout;
  }
  function expectMirror(folder: string, others = {}): void {
    expect(readdirSync(at(folder))).not.toContain(".zarrium");
    expect(filesOf(at(folder))).toEqual({ ...filesOf(at("site")), ...STORES, ...others });
  }
  const earlier = Object.keys(filesOf(at("host")));
  function expectWholeThroughout(changes: Change[]): void {
    expect(changes.map(([action]) => action).join(" ")).toMatch(/^(send )+(delete ?)+$/);
    const site = unpackedFiles(at("site"));
    const there = new Set(earlier);
    for (const [action, path] of changes) {
      there.add(path);
      // Nothing leads to a new index, or to a new image's page, until the files at the top do.
      if (action === "delete" || path.startsWith("search/")) continue;
      const matters = (link: string) => !(path.includes("/") && link.startsWith("images/"));
      const broken = Object.keys(site).filter(
        (link) => !there.has(link) && matters(link) && site[path].includes(link),
      );
      expect(broken, `links in ${path}`).toEqual([]);
    }
  }
  return { at, change, standIn, run, expectMirror, expectWholeThroughout };
}

test("rsync leaves the host with the new site and its stores, and whole on the way", async () => {
  const { change, standIn, run, expectMirror, expectWholeThroughout } = await lab();
  await change();
  const local = `for word; do shift; [ "$word" = example.org:/srv/site/ ] && word=host/; set -- "$@" "$word"; done`;
  standIn("rsync", `${local}\nexec ${pathOf("rsync")} --rsh=false --out-format='%o %n' "$@"`);
  const log = [...(await run("nginx")).matchAll(/^(send|del\.) (.*[^/\n])$/gm)];
  expectMirror("host");
  expectWholeThroughout(log.map(([, action, path]) => [action === "send" ? "send" : "delete", path]));
});

test("GitHub Pages gets the new site, keeps its stores and domain, and has no earlier commit", async () => {
  const { at, change, run, expectMirror } = await lab();
  const settings = { GIT_ALLOW_PROTOCOL: "file", GIT_CONFIG_NOSYSTEM: "1" };
  const env = { PATH: process.env.PATH, HOME: at("."), ...settings };
  const git = (words: string) =>
    execFileSync("git", words.split(" "), { cwd: at("."), env, encoding: "utf8" });
  put(
    at(".gitconfig"),
    `[user]\nname = A\nemail = a@example.org\n[url "file://${at("remote")}"]\ninsteadOf = git@github.com:my-lab/gallery.git\n`,
  );
  put(at("host/CNAME"), "example.org");
  git("init -q --bare -b gh-pages remote");
  for (const words of ["add --all", "commit -qm First"]) git(`--git-dir=remote --work-tree=host ${words}`);
  await change();
  await run("GitHub Pages", settings);
  mkdirSync(at("served"));
  git("--git-dir=remote --work-tree=served checkout -qf gh-pages");
  expectMirror("served", { CNAME: "example.org", ".nojekyll": "" });
  expect(git("--git-dir=remote rev-list --count --all").trim()).toBe("1");
});

test("Wrangler is handed the new site and the stores", async () => {
  const { at, change, standIn, run, expectMirror } = await lab();
  cpSync(at("host"), at("upload"), { recursive: true, preserveTimestamps: true });
  await change();
  standIn("npx", 'cp -R "$4" deployed');
  await run("Cloudflare Pages");
  expectMirror("deployed");
});

/** In the order of the keys' bytes, as S3 lists and `sync` expects. The mock puts `images/` before `images.csv`. */
function listing(s3: S3, stored: string[], prefix: string): Answer {
  const times = new Map(stored.map((key) => [key, "2002"]));
  for (const { method, key } of s3.log) {
    if (method === "PUT") times.set(key, "2100");
    if (method === "DELETE") times.delete(key);
  }
  const keys = [...times.keys()].filter((key) => key.startsWith(prefix)).sort();
  const entries = keys.map(
    (key) =>
      `<Contents><Key>${key}</Key><Size>${s3.get("my-bucket", key).length}</Size>` +
      `<LastModified>${times.get(key)}-01-01T00:00:00Z</LastModified><ETag>"0"</ETag></Contents>`,
  );
  return { status: 200, body: `<ListBucketResult>${entries.join("")}</ListBucketResult>` };
}

// The AWS CLI is too large to install for one test.
test.skipIf(!pathOf("aws"))(
  "S3 ends with the new site, loses nothing else in the bucket, and is whole on the way",
  async () => {
    const { at, change, standIn, run, expectMirror, expectWholeThroughout } = await lab();
    const s3 = await closedAfterTest(startS3());
    const stored = Object.keys(filesOf(at("host"))).map((path) => `gallery/${path}`);
    s3.upload(at("host"), "my-bucket", "gallery");
    const others = ["images/a.zarr/0", "gallery-old/index.html", "notes.txt"];
    for (const key of others) s3.put("my-bucket", key, "theirs");
    s3.rules.fault = ({ prefix }) =>
      prefix === undefined ? undefined : listing(s3, [...stored, ...others], prefix);
    await change();
    standIn("aws", `exec ${pathOf("aws")} --endpoint-url ${s3.url} "$@"`);
    await run("S3", { ...S3_KEYS, AWS_DEFAULT_REGION: "us-east-1", AWS_EC2_METADATA_DISABLED: "true" });
    const writes = s3.log.filter(({ method }) => !["GET", "HEAD"].includes(method));
    expect(writes.filter(({ key }) => !key.startsWith("gallery/"))).toEqual([]);
    const changes = writes.map(
      ({ method, key }): Change => [method === "PUT" ? "send" : "delete", key.slice("gallery/".length)],
    );
    for (const [action, path] of changes) {
      if (action === "send") put(at(`host/${path}`), s3.get("my-bucket", `gallery/${path}`));
      else rmSync(at(`host/${path}`));
    }
    expectMirror("host");
    expectWholeThroughout(changes);
  },
  180_000,
);

test.skipIf(!pathOf("actionlint"))("actionlint passes the project's workflow and the manual's", () => {
  const page = readFileSync(join(projectRoot, "docs/hosting.md"), "utf8");
  const own = readFileSync(join(projectRoot, ".github/workflows/test.yml"), "utf8");
  for (const input of [own, page.split("```yaml\n")[1].split("```")[0]])
    expect(spawnSync("actionlint", ["-"], { input, encoding: "utf8" })).toMatchObject({
      status: 0,
      stdout: "",
    });
});
