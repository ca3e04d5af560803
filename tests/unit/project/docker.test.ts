import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { init } from "../../../src/commands/init.ts";
import { filesOf } from "../../support/cli.ts";
import { hasNginx, runEntryScript, startContainer } from "../../support/nginx.ts";
import { projectRoot } from "../../support/shared.ts";
import { put, scratch } from "../../support/stores.ts";

const HTML = "usr/share/nginx/html";
const TAG = '<meta name="zarrium-runtime" content="runtime.json">';
const COMPOSE = readFileSync(join(projectRoot, "docker/docker-compose.yml"), "utf8");
/** Where the compose file mounts each variable. */
const MOUNTS = Object.fromEntries(
  [...COMPOSE.matchAll(/\{(\w+):-\/dev\/null\}:\/(.+):ro/g)].map(([, name, path]) => [name, path]),
);

/** The image's files, these, and /dev/null at the mounts that are left, as compose has it. */
async function container(files: Record<string, string> = {}) {
  const root = scratch();
  await init(join(root, HTML));
  for (const [path, content] of Object.entries(files)) put(join(root, path), content);
  for (const path of Object.values(MOUNTS).map((mount) => join(root, mount))) {
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path)) symlinkSync("/dev/null", path);
  }
  return root;
}

async function up(root: string, env: Record<string, string> = {}) {
  const { url, stop, log } = await startContainer(root, env);
  onTestFinished(stop);
  const get = (path: string, options: RequestInit = {}) =>
    fetch(url + path, { redirect: "manual", ...options });
  return { get, text: async (path: string) => (await get(path)).text(), stop, log };
}

describe.skipIf(!hasNginx)("the container", () => {
  test("serves the gallery, compressed, and lets only hashed assets be kept", async () => {
    const { get, text, log } = await up(await container({ [`${HTML}/images.csv`]: "path\n".repeat(100) }));
    const page = await text("/");
    expect(page).not.toContain(TAG);
    const hashed = page.match(/assets\/[\w.-]+\.(js|css)/g) ?? [];
    expect(hashed.length).toBeGreaterThan(1);
    for (const path of [...hashed, "", "config.json", "images.csv", "assets/icon.svg"]) {
      const { headers } = await get(`/${path}`);
      expect(headers.get("content-encoding"), path).toBe("gzip");
      expect(headers.get("cache-control"), path).toMatch(hashed.includes(path) ? "immutable" : "no-cache");
    }
    expect((await get("/runtime.json")).status).toBe(404);
    expect((await get("/assets")).headers.get("location")).toBe("/assets/");
    const lost = await get("/images/gone.html");
    expect([lost.status, await lost.text()]).toEqual([404, await text("/404.html")]);
    expect(log()).toBe("");
  });

  test.each([MOUNTS.CONFIG_FILE, "etc/zarrcade/config.json"])("serves a config at /%s", async (path) => {
    const root = await container({ [path]: '{"title": "Mine"}' });
    chmodSync(join(root, path), 0o600);
    expect(await (await up(root)).text("/config.json")).toBe('{"title": "Mine"}');
  });

  test("hands any CONFIG_URL to the page, writes nothing to the site, and forgets it again", async () => {
    const root = await container();
    const before = filesOf(join(root, HTML));
    const plain = await up(root);
    const etag = (await plain.get("/")).headers.get("etag") ?? "";
    const revalidate = { headers: { "if-none-match": etag } };
    expect((await plain.get("/", revalidate)).status).toBe(304);
    await plain.stop();

    const configUrl = 'https://example.org/é c.json?a="1"&b=\\n$uri`id`\';%s</script>';
    const linked = await up(root, { CONFIG_URL: `${configUrl}\r` });
    expect(JSON.parse(await linked.text("/runtime.json"))).toEqual({ format: 1, configUrl });
    expect(await (await linked.get("/?search=a", revalidate)).text()).toContain(`<head>${TAG}`);
    expect(filesOf(join(root, HTML))).toEqual(before);
    await linked.stop();

    expect(await (await up(root)).text("/")).not.toContain(TAG);
  });

  test("serves a mounted site and its stores to viewers, and nothing hidden", async () => {
    const { SITE_DIR, DATA_DIR } = MOUNTS;
    const zarrFiles = [".zattrs", ".zgroup", ".zmetadata", "0/.zarray", "zarr.json"];
    const { get, text } = await up(
      await container({
        [`${SITE_DIR}/index.html`]: "built",
        [`${SITE_DIR}/.zarrium/cache.json`]: "private",
        [`${SITE_DIR}/.zarrium/.zattrs`]: "private",
        [`${DATA_DIR}/.snapshot/a.zarr/0`]: "private",
        [`${DATA_DIR}/a b.zarr/0/0.0`]: "0123456789",
        ...Object.fromEntries(zarrFiles.map((name) => [`${DATA_DIR}/a b.zarr/${name}`, name])),
      }),
    );
    expect(await text("/")).toBe("built");
    for (const name of zarrFiles) expect(await text(`/data/a b.zarr/${name}`)).toBe(name);
    const hidden = [
      ".zarrium/cache.json",
      "%2Ezarrium/cache.json",
      ".zarrium/.zattrs",
      "data/.snapshot/a.zarr/0",
    ];
    for (const path of hidden) expect((await get(`/${path}`)).status, path).toBe(404);

    const part = await get("/data/a b.zarr/0/0.0", { headers: { range: "bytes=-3" } });
    expect([part.status, await part.text()]).toEqual([206, "789"]);
    expect(part.headers.get("access-control-expose-headers")).toContain("Content-Range");
    expect(part.headers.get("content-security-policy")).toBe("sandbox");
    expect((await get("/")).headers.get("content-security-policy")).toBeNull();
    const missing = await get("/data/a b.zarr/0/0.1");
    const preflight = await get("/data/a b.zarr/0/0.0", { method: "OPTIONS" });
    expect([missing.status, preflight.status]).toEqual([404, 204]);
    for (const { headers } of [part, missing, preflight]) {
      expect(headers.get("access-control-allow-origin")).toBe("*");
    }
  });

  test.each(["CONFIG_FILE", "SITE_DIR"])("stops where %s names nothing", (name) => {
    const root = scratch();
    mkdirSync(join(root, MOUNTS[name]), { recursive: true });
    expect(runEntryScript(root)).toMatchObject({ status: 1, stderr: expect.stringContaining(name) });
  });
});

describe.skipIf(process.platform === "win32")("release.sh", () => {
  function release(args: string[], env: Record<string, string>) {
    const bin = scratch();
    put(join(bin, "docker"), '#!/bin/sh\necho "$PWD: $*"\n[ "$1" != "$FAILS" ]\n');
    chmodSync(join(bin, "docker"), 0o755);
    const { status, stdout } = spawnSync(join(projectRoot, "docker/release.sh"), args, {
      cwd: bin,
      env: { PATH: bin + delimiter + process.env.PATH, ...env },
      encoding: "utf8",
    });
    return {
      status,
      calls: stdout
        .replaceAll(`${resolve(projectRoot)}: `, "")
        .split("\n")
        .filter(Boolean),
    };
  }

  test("builds from the project's root, then pushes the version and latest", () => {
    expect(release(["1.2.0"], { IMAGE: "lab/z" })).toEqual({
      status: 0,
      calls: [
        expect.stringMatching(
          /^build --file docker\/Dockerfile .*--tag lab\/z:1.2.0 --tag lab\/z:latest \.$/,
        ),
        "push lab/z:1.2.0",
        "push lab/z:latest",
      ],
    });
  });

  test("stops at the first failure", () => {
    expect(release(["1"], { IMAGE: "z", FAILS: "build" }).calls).toHaveLength(1);
    expect(release(["1"], { IMAGE: "z", FAILS: "push" })).toEqual({
      status: 1,
      calls: [expect.anything(), "push z:1"],
    });
  });

  test("does nothing without an image and a version", () => {
    for (const args of [[], ["--help"], ["1 2"]]) {
      expect(release(args, { IMAGE: "z" })).toEqual({ status: 2, calls: [] });
    }
    expect(release(["1"], {})).toEqual({ status: 2, calls: [] });
  });
});
