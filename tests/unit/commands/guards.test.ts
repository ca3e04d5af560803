import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { init } from "../../../src/commands/init.ts";
import { build } from "../../../src/index.ts";
import { withoutSecrets } from "../../../src/secrets.ts";
import { filesOf, siteRows, zarrium } from "../../support/cli.ts";
import { serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { unpackedFiles } from "../../support/published.ts";
import { closedAfterTest, isolateCloudSettings } from "../../support/remote.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

isolateCloudSettings();

const SECRET = "s3cr3t";

/** The cache counts too. */
function filesWith(text: string, folder: string): string[] {
  const unpacked = unpackedFiles(folder);
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => {
    if (unpacked[name]?.includes(text)) return true;
    const path = join(folder, name);
    return name.includes(text) || (statSync(path).isFile() && readFileSync(path).includes(text));
  });
}

test.each([
  ["https://me:pw@host/a.zarr?sig=x", "https://host/a.zarr"],
  ["https://me:p/w?d@host/a", "https://host/a"],
  ["https:///me:pw@host/a", "https:///host/a"],
  ["ftp://me:p@w@host/a?token=x", "ftp://host/a"],
  ["s3://ABCDEFGHIJKLMNOP:se/cret@lab/a", "s3://lab/a"],
  ...["http://host:81/a@b", "http://[::1]:81/a@b", "s3://tenant:lab/a@b?.zarr", "what?/a@b"].map((same) => [
    same,
    same,
  ]),
])("%s is shown as %s", (typed, shown) => {
  expect(withoutSecrets(typed)).toBe(shown);
});

test("a thumbnail's path copies nothing but a picture, and a group stays in its store", async () => {
  needs("symbolic links");
  const root = scratch();
  const [site, table] = [join(root, "out/site"), join(root, "tables/list.csv")];
  put(join(root, "key.png"), SECRET);
  put(join(root, "real.gif"), "GIF89a");
  const rows = ["a,/,../key.png", "b,/,link.jpg", "../../c,/,../real.gif", "d,/0/../../e,../real.gif"];
  put(table, ["path,group_path,thumbnail_url", ...rows].join("\n"));
  symlinkSync(join(root, "key.png"), join(root, "tables/link.jpg"));
  const { failures } = await build({ sources: [table], output: site, workers: 1 });
  expect(failures).toMatchObject([{ path: "d", message: expect.stringContaining("leads out of the store") }]);
  expect(filesWith(SECRET, site)).toEqual([]);
  expect(filesWith("GIF89a", site)).toEqual([siteRows(site)[2].thumbnail_url]);
  expect(readdirSync(join(root, "out"))).toEqual(["site"]);
});

test("a table from a URL reads no local file, and its token goes with no other request", async () => {
  const [web, local, site] = [scratch(), scratch(), join(scratch(), "site")];
  const store = writeImage(join(local, "private.zarr"));
  put(join(local, "private.gif"), "GIF89a");
  writeImage(join(web, "data/a.zarr"));
  const other = await closedAfterTest(serveFolder(web));
  const { url } = await closedAfterTest(serveFolder(web));
  const rows = [
    `${other.url}/data/a.zarr,,`,
    `${store},,`,
    `file://${store},,`,
    `b.zarr,${store},`,
    `c.zarr,,${local}/private.gif`,
    `d.zarr,,file://${local}/private.gif`,
    "e.zarr,,private.gif",
    "private.zarr,,",
  ];
  put(join(web, "data/list.csv"), ["path,uri,thumbnail_url", ...rows].join("\n"));
  put(join(local, "config.json"), { data: { baseUrl: local, thumbnailBaseUrl: local } });
  const sources = [`${url}/data/list.csv?token=${SECRET}`];
  const result = await build({ sources, output: site, config: join(local, "config.json"), workers: 1 });
  expect(result).toMatchObject({ rendered: 1, data: [] });
  expect(result.failures).toHaveLength(4);
  expect([...filesWith("GIF89a", site), ...filesWith(SECRET, site)]).toEqual([]);
  expect(other.asked.join() + JSON.stringify(result)).not.toContain(SECRET);
});

test("no command tells or writes a password or a token, as it passes or fails", async () => {
  const [web, tables, out] = [scratch(), scratch(), scratch()];
  writeImage(join(web, "data/a.zarr"));
  const { url } = await closedAfterTest(serveFolder(web));
  const withPassword = url.replace("//", `//me:${SECRET}@`);
  const table = join(tables, "list.csv");
  const rows = [
    `${url}/data/a.zarr?token=${SECRET},`,
    `${url}/data/gone.zarr?token=${SECRET},`,
    `${withPassword}/data/b.zarr,`,
    `${url}/data/c.zarr?token=${SECRET},${url}/c.png?X-Amz-Signature=${SECRET}`,
    `${withPassword}/data/d.zarr,${withPassword}/d.png?size=300`,
  ];
  put(table, ["path,thumbnail_url", ...rows].join("\n"));
  const runs: [code: number, args: string[]][] = [
    [1, ["build", table, "--site-url", url, "--workers", "1"]],
    [1, ["mips", "--input-csv", table, "-o", "pictures", "--workers", "1"]],
    [1, ["embed", "--input-csv", table]],
    [2, ["build", web, "--base-url", `${url}/data?token=${SECRET}`]],
    [2, ["discover", web, "--base-url", withPassword]],
    [2, ["discover", "s3://lab", "--endpoint-url", withPassword.replace("http", "ftp")]],
  ];
  for (const [index, [code, args]] of runs.entries()) {
    const result = await zarrium([...args, "-v", "--report", `${index}.json`], { cwd: out });
    expect(result.code, result.stderr).toBe(code);
    expect(result.stdout + result.stderr).not.toContain(SECRET);
  }
  expect(filesWith(SECRET, out)).toEqual([]);
  expect(siteRows(join(out, "site")).map((row) => row.thumbnail_url)).toEqual([
    expect.stringMatching(/^thumbnails\//),
    "",
    "",
    `${url}/c.png`,
    `${url}/d.png?size=300`,
  ]);
});

test("every page has a policy that allows its own inline scripts, by hash, and no other", async () => {
  const [source, root] = [scratch(), scratch()];
  writeImage(join(source, "a.zarr"));
  writePlate(join(source, "p.zarr"), ["A/1"]);
  await build({ sources: [source], output: join(root, "site"), workers: 1 });
  await init(join(root, "plain"));
  const pages = Object.entries(filesOf(root)).filter(([path]) => path.endsWith(".html"));
  expect(pages.map(([path]) => path)).toEqual(
    expect.arrayContaining(["site/index.html", "site/404.html", "plain/index.html"]),
  );
  expect(pages.filter(([path]) => path.startsWith("site/images/"))).toHaveLength(3);
  for (const [path, html] of pages) {
    const tag = /<meta http-equiv="Content-Security-Policy" content="([^"]+)"/.exec(html);
    expect(tag?.index, path).toBeLessThan(html.indexOf("<script"));
    const allowed =
      /script-src ([^;]+)/
        .exec(tag?.[1] ?? "")?.[1]
        .trim()
        .split(/\s+/) ?? [];
    expect(
      allowed.filter((source) => !source.startsWith("'sha256-")),
      path,
    ).toEqual(["'self'"]);
    for (const [, attributes, script] of html.matchAll(/<script([^>]*)>(.*?)<\/script>/gs)) {
      if (/\bsrc=|json"/.test(attributes)) continue;
      expect(allowed, path).toContain(
        `'sha256-${createHash("sha256").update(script, "latin1").digest("base64")}'`,
      );
    }
    expect(html, path).not.toMatch(/<\w[^<>]*\son[a-z]+=/);
  }
});
