import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listen, serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import {
  bucketOf,
  closedAfterTest,
  contentsOf,
  isolateCloudSettings,
  pixelsOf,
  search,
} from "../../support/remote.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

isolateCloudSettings();

function zip(folder: string, archive: string, ...flags: string[]): string {
  needs("zip");
  execFileSync("zip", ["-qr", ...flags, archive, "."], { cwd: folder });
  return archive;
}

const pixelsAt = async (...args: Parameters<typeof contentsOf>) =>
  (await contentsOf(...args)).map(({ pixels }) => pixels);

test.each([
  ["stored.ozx", "", ["-0"]],
  ["deflated.zip", "", ["-9"]],
  ["zip64.ozx", "", ["-0", "-fz"]],
  ["streamed.ZIP", "", ["-fd", "-D"]],
  ["in a folder.zip", "export/细胞.zarr", []],
])("%s is read from disk, a bucket and web servers", async (name, inner, flags) => {
  const [content, root] = [scratch(), scratch()];
  const store = writeImage(join(content, inner), {
    format: name.endsWith("ozx") ? 3 : 2,
    chunks: [1, 16, 12],
  });
  put(join(content, "__MACOSX/._junk"), "junk");
  const expected = await pixelsAt(store);
  expect(await pixelsAt(zip(content, join(root, name), ...flags))).toEqual(expected);
  expect((await search(root)).names).toEqual([`${name}/`]);
  const s3 = await bucketOf(root);
  for (const source of ["s3://lab", `s3://lab/${name}`])
    expect(await pixelsAt(source, { endpointUrl: s3.url })).toEqual(expected);
  for (const ignoresRange of [false, true]) {
    const { url } = await closedAfterTest(serveFolder(root, { ignoresRange }));
    expect(await pixelsAt(`${url}/${name}`)).toEqual(expected);
  }
});

test("each of several stores in a zip is found", async () => {
  const content = scratch();
  writeImage(join(content, "a.zarr"));
  writeImage(join(content, "more/b.zarr"), { format: 3, value: () => 7 });
  const archive = zip(content, join(scratch(), "all.zip"));
  expect((await search(archive)).names).toEqual(["all.zip/a.zarr", "all.zip/more/b.zarr"]);
  expect(await pixelsAt(archive)).toEqual(await pixelsAt(content));
});

test("a remote zip is searched by ranges, in a few requests", async () => {
  const [content, root] = [scratch(), scratch()];
  writeImage(content, { format: 3, chunks: [1, 2, 2] });
  put(join(content, "ballast"), randomBytes(3 << 20));
  zip(content, join(root, "a.ozx"), "-0");
  const s3 = await bucketOf(root);
  expect((await search("s3://lab/a.ozx", { endpointUrl: s3.url })).names).toEqual(["a.ozx/"]);
  expect(s3.log.filter(({ headers }) => !headers.range)).toEqual([]);
  expect(s3.log.length).toBeLessThan(8);
});

test("a zip that cannot be read is named, and the rest are found", async () => {
  const [content, root] = [writeImage(scratch()), scratch()];
  const whole = readFileSync(zip(content, join(root, "good.zip")));
  put(join(root, "cut.zip"), whole.subarray(0, whole.length - 40));
  put(join(root, "empty.zip"), "");
  zip(content, join(root, "locked.zip"), "-P", "password");
  zip(content, join(root, "packed.zip"), "-Z", "bzip2");
  const s3 = await bucketOf(root);
  for (const source of [root, "s3://lab"]) {
    const { names, failures } = await search(source, { endpointUrl: s3.url });
    expect(names).toEqual(["good.zip/"]);
    expect(failures.map(({ path, message }) => `${path}: ${message}`)).toEqual(
      [
        /^cut.zip: Not a readable/,
        /^empty.zip: Not a readable/,
        /^locked.zip: .*encrypted/,
        /^packed.zip: .*method 12/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  }
});

test("a changed byte in a chunk fails its image by name", async () => {
  const archive = zip(
    writeImage(scratch(), { dtype: "uint8", value: () => 77 }),
    join(scratch(), "a.zip"),
    "-0",
  );
  const bytes = readFileSync(archive);
  bytes[bytes.indexOf(Buffer.alloc(64, 77)) + 9] = 78;
  put(archive, bytes);
  await expect(pixelsOf((await search(archive)).images[0])).rejects.toThrow(/0\/0\/0\/0 is corrupt/);
});

test.each(["0/1", "0/1/0/0"])("a link in place of %s fails its image by name", async (key) => {
  needs("symbolic links");
  const store = writeImage(scratch(), { axes: "cyx", chunks: [1, 16, 24] });
  const target = join(scratch(), "target");
  renameSync(join(store, key), target);
  symlinkSync(target, join(store, key));
  const archive = zip(store, join(scratch(), "a.zip"), "-y");
  await expect(contentsOf(archive)).rejects.toThrow(`${key} is a symbolic link in the zip`);
});

test("a Git LFS pointer in place of a zip is named as one", async () => {
  const root = scratch();
  put(
    join(root, "a.zip"),
    `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 9\n`,
  );
  const { url } = await closedAfterTest(serveFolder(root));
  for (const source of [root, `${url}/a.zip`])
    expect((await search(source)).failures[0].message).toContain("This zip is a Git LFS pointer");
});

test.each([true, false])(
  "a zip is read where ranges come with no size (HEAD gives it: %s)",
  async (hasLength) => {
    const store = writeImage(scratch());
    const bytes = readFileSync(zip(store, join(scratch(), "a.zip")));
    const { url } = await closedAfterTest(
      listen(({ headers }, response) => {
        const [, first, last] = /(\d*)-(\d+)/.exec(headers.range ?? "") ?? [];
        if (!last)
          return void response.writeHead(200, hasLength ? { "content-length": bytes.length } : {}).end(bytes);
        const start = first ? Number(first) : bytes.length - Number(last);
        const part = bytes.subarray(start, first ? Number(last) + 1 : undefined);
        response.writeHead(206, { "content-range": `bytes ${start}-${start + part.length - 1}/*` }).end(part);
      }),
    );
    expect(await pixelsAt(`${url}/a.zip`)).toEqual(await pixelsAt(store));
  },
);
