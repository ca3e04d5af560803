import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { init } from "../../../src/commands/init.ts";
import { resolveSiteFolder } from "../../../src/pipeline/output/output-folder.ts";
import { filesOf, zarrium } from "../../support/cli.ts";
import { put, scratch } from "../../support/stores.ts";

test("init writes a whole gallery, which build does not take for its own", async () => {
  const folder = join(scratch(), "new gallery");
  const { code, stderr } = await zarrium(["init", folder]);
  const quote = process.platform === "win32" ? '"' : "'";
  expect([code, stderr]).toEqual([0, expect.stringContaining(`zarrium serve ${quote}${folder}${quote}`)]);
  expect(readdirSync(folder).sort()).toEqual([
    "404.html",
    "assets",
    "config.json",
    "config.schema.json",
    "index.html",
  ]);
  const files = filesOf(folder);
  const { config, warnings } = parseConfig(files["config.json"], "config.json");
  expect([config.dataUrl, warnings]).toEqual([undefined, []]);
  expect(existsSync(join(folder, String(config.$schema)))).toBe(true);
  const linked = files["index.html"].match(/assets\/[\w.-]+/g) ?? [];
  expect(linked.length).toBeGreaterThan(2);
  expect(Object.keys(files)).toEqual(expect.arrayContaining(linked));
  expect(() => resolveSiteFolder(folder)).toThrow("not empty");
});

test("a second run upgrades its own files, and keeps the user's", async () => {
  const folder = scratch();
  const own = { "config.json": "{ half edited", "images.csv": "path\n", "assets/logo.svg": "<svg/>" };
  for (const [path, content] of Object.entries(own)) put(join(folder, path), content);
  expect(await init(folder)).toEqual({ upgraded: false, keptConfig: true, warnings: [] });
  const fresh = filesOf(folder);
  expect(fresh).toMatchObject(own);

  put(join(folder, "index.html"), '<meta name="generator" content="Zarrium">');
  put(join(folder, "assets/old.js"), "");
  put(join(folder, "404.html"), "old");
  put(join(folder, "assets/zarrium-assets.json"), {
    format: 1,
    notFoundHash: createHash("sha256").update("old").digest("hex"),
    assets: ["assets/old.js", "assets/../images.csv"],
  });
  expect(await init(folder)).toMatchObject({ upgraded: true, keptConfig: true });
  expect(filesOf(folder)).toEqual(fresh);

  put(join(folder, "404.html"), "edited");
  await init(folder);
  expect(filesOf(folder)["404.html"]).toBe("edited");
});

test("a file of the user's under one of its names is saved and named, before and after a first run", async () => {
  const folder = scratch();
  for (const icon of ["<svg>ours</svg>", "<svg>newer</svg>"]) {
    put(join(folder, "assets/icon.svg"), icon);
    const { stderr } = await zarrium(["init", folder]);
    const copy = /\.zarrium\/replaced\/\w+\/assets\/icon\.svg/.exec(stderr)?.[0] ?? "";
    expect(readFileSync(join(folder, copy), "utf8")).toBe(icon);
  }
  expect((await init(folder)).warnings).toEqual([]);
});

test.each([
  ["index.html", "my home page", "Zarrium did not write it"],
  [".zarrium/files.jsonl", "", "zarrium build"],
  ["config.json", '{"zarrium": {"format": 1}}', "zarrium build"],
  ["zarr.json", "{}", "inside the Zarr store"],
])("a folder with %s is refused, and left as it was", async (path, content, message) => {
  const folder = scratch();
  put(join(folder, path), content);
  const before = filesOf(folder);
  await expect(init(folder)).rejects.toThrow(message);
  expect(filesOf(folder)).toEqual(before);
});
