import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, matchCount, test } from "../../support/browser.ts";
import { buildSite } from "../../support/built-site.ts";
import { hasNginx, startAsInManual } from "../../support/nginx.ts";
import { put, writeImage } from "../../support/stores.ts";
import { readout, settled, viewerIn } from "../image/live.ts";

test.use({ httpCredentials: { username: "kim", password: "lens" } });

test("the manual's private gallery serves site and stores behind one password", async ({ page, watch }) => {
  test.skip(!hasNginx, "nginx is not installed.");
  const root = mkdtempSync(join(tmpdir(), "zarrium-private-"));
  const images = join(root, "srv/images");
  for (const name of ["liver", "brain"])
    writeImage(join(images, `${name}.zarr`), { shape: [32, 32], value: (_, x) => (x < 16 ? 750 : 1) });
  const site = await buildSite({ source: images });
  cpSync(site.folder, join(root, "srv/site"), { recursive: true });
  put(join(root, "srv/passwords"), "kim:{PLAIN}lens\n");
  const nginx = await startAsInManual(root, "auth_basic");
  try {
    const get = (path: string, password?: string) =>
      fetch(`${nginx.url}/lab/${path}`, {
        headers: password ? { authorization: `Basic ${btoa(`kim:${password}`)}` } : {},
      });
    const chunk = "data/liver.zarr/0/0/0";
    for (const path of ["", "images.csv", site.rows[0].thumbnail_url, chunk]) {
      const answers = await Promise.all([undefined, "wrong", "lens"].map((password) => get(path, password)));
      expect(answers.map(({ status }) => status)).toEqual([401, 401, 200]);
    }
    expect((await get(".zarrium/files.jsonl", "lens")).status).toBe(404);
    expect((await get(chunk, "lens")).headers.get("content-security-policy")).toBe("sandbox");

    watch.origins.add(nginx.url);
    await page.goto(`${nginx.url}/lab/?search=liver`);
    await expect.poll(() => matchCount(page)).toBe(1);
    await page.goto(`${nginx.url}/lab/${site.rows[0].page_url}#x=4&y=4`);
    await settled(viewerIn(page));
    expect((await readout(page))[1]).toMatch(/ 750$/);
    await page.close();
  } finally {
    await nginx.stop();
    rmSync(root, { recursive: true });
  }
});
