import { cpSync, existsSync, promises as fs, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { filesOf, zarrium } from "../../support/cli.ts";
import { consolidate, OUR_PATHS, pathsIn, readJson, workshop } from "../../support/embedding.ts";
import { serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { bucketOf, closedAfterTest, contentsOf, isolateCloudSettings } from "../../support/remote.ts";
import { S3_KEYS, type S3Rules } from "../../support/s3.ts";
import { put, writeImage } from "../../support/stores.ts";

isolateCloudSettings();
afterEach(() => void vi.restoreAllMocks());

const ROWS = [["a.zarr"]];
const WRITES = [...OUR_PATHS, "zarr.json", ".zattrs", ".zmetadata"];

/** A store of both versions, consolidated, and its files after a run that nothing disturbed. */
async function fullStore() {
  const shop = await workshop();
  const store = writeImage(writeImage(join(shop.data, "a.zarr")), { format: 3 });
  consolidate(store, [".zgroup", ".zattrs", "0/.zarray"]);
  const copy = join(shop.root, "copy");
  cpSync(shop.data, copy, { recursive: true });
  await shop.run(ROWS, { zarrBaseUrl: copy });
  return { ...shop, store, before: filesOf(store), after: filesOf(join(copy, "a.zarr")) };
}

function expectWritten(count: number, { store, before, after }: Awaited<ReturnType<typeof fullStore>>) {
  const now = filesOf(store);
  expect(WRITES.map((key) => now[key])).toEqual(
    WRITES.map((key, index) => (index < count ? after : before)[key]),
  );
}

test.each([0, 1, 2, 3, 4])(
  "a kill in write %i leaves a store that opens, and a rerun finishes it",
  async (count) => {
    needs("signals");
    const shop = await fullStore();
    const contents = await contentsOf(shop.data);
    const hook = join(shop.root, "kill.mjs");
    put(
      hook,
      `import { promises as fs } from "node:fs";
const { rename } = fs;
let done = 0;
fs.rename = (...paths) => (done++ === ${count} ? process.kill(process.pid, "SIGKILL") : rename(...paths));`,
    );
    const { code } = await zarrium(["embed", "--input-csv", shop.inputCsv, "--zarr-base-url", shop.data], {
      env: { NODE_OPTIONS: `--import=${pathToFileURL(hook)}` },
    });
    expect(code).toBeNull();
    expectWritten(count, shop);
    expect(await contentsOf(shop.data)).toEqual(contents);

    expect((await shop.run(ROWS, { skipExisting: true })).writes).toHaveLength(WRITES.length - count);
    expect(filesOf(shop.store)).toEqual(shop.after);
  },
  20_000,
);

test.each([0, 1, 2, 3, 4])(
  "a disk that fills in write %i loses nothing, and leaves no litter",
  async (count) => {
    const shop = await fullStore();
    const { open } = fs;
    let done = 0;
    vi.spyOn(fs, "open").mockImplementation(async (path, flags, mode) => {
      const file = await open(path, flags, mode);
      if (flags === "wx" && done++ === count)
        file.sync = () => Promise.reject(Object.assign(new Error(), { code: "ENOSPC" }));
      return file;
    });
    const { failures } = await shop.run(ROWS);
    expect(failures).toMatchObject([
      { message: `Cannot write ${join(shop.store, WRITES[count])}: there is no space left.` },
    ]);
    expectWritten(count, shop);
    expect(Object.keys(filesOf(shop.store)).filter((name) => name.endsWith(".part"))).toEqual([]);
    await shop.run(ROWS);
    expect(filesOf(shop.store)).toEqual(shop.after);
  },
);

test("an edit that another program makes meanwhile survives", async () => {
  const { data, run } = await workshop();
  const file = join(writeImage(join(data, "a.zarr")), ".zattrs");
  const { open } = fs;
  vi.spyOn(fs, "open").mockImplementation((path, flags, mode) => {
    if (String(path).includes(".zattrs.")) put(file, { ...readJson(file), theirs: 1 });
    return open(path, flags, mode);
  });
  await run(ROWS);
  expect(readJson(file).theirs).toBe(1);
  expect(pathsIn(readJson(file))).toEqual(OUR_PATHS);
});

async function inBucket(rules: S3Rules = {}) {
  const shop = await fullStore();
  const s3 = await bucketOf(shop.data, rules);
  for (const [name, value] of Object.entries(S3_KEYS)) vi.stubEnv(name, value);
  return {
    ...shop,
    s3,
    run: (rows = ROWS, options = {}) =>
      shop.run(rows, { zarrBaseUrl: "s3://lab", endpointUrl: s3.url, ...options }),
    puts: () => s3.log.filter(({ method }) => method === "PUT"),
    expectFinished() {
      for (const key of WRITES)
        expect(s3.get("lab", `a.zarr/${key}`).toString("latin1")).toBe(shop.after[key]);
    },
  };
}

test.each([{}, { isPrivate: true, forbidsListing: true }])(
  "in a bucket (%o), each write is signed and conditional",
  async (rules) => {
    const { run, puts, expectFinished } = await inBucket(rules);
    expect((await run(ROWS, { dryRun: true })).writes).toEqual(WRITES.map((key) => `s3://lab/a.zarr/${key}`));
    expect(puts()).toEqual([]);
    expect((await run()).failures).toEqual([]);
    expectFinished();
    expect((await run()).writes).toEqual([]);
    expect(puts().map(({ key }) => key)).toEqual(WRITES.map((key) => `a.zarr/${key}`));
    expect(
      puts().map(({ headers }) => [
        headers["content-type"],
        headers["if-match"] ? "ETag" : headers["if-none-match"],
      ]),
    ).toEqual([["image/jpeg", "*"], ["image/png", "*"], ...Array(3).fill(["application/json", "ETag"])]);
    expect(puts().every(({ headers }) => headers.authorization)).toBe(true);
  },
);

test("in a bucket, what was public by its ACL stays so, and no other object becomes so", async () => {
  const { s3, run, puts } = await inBucket();
  const grant = "<Grantee><URI>http://acs.amazonaws.com/groups/global/AllUsers</URI></Grantee>";
  const body = `<AccessControlList><Grant>${grant}<Permission>READ</Permission></Grant></AccessControlList>`;
  s3.rules.fault = ({ key, url }) =>
    url.searchParams.has("acl") && !key.endsWith(".zmetadata") ? { status: 200, body } : undefined;
  expect((await run()).failures).toEqual([]);
  expect(puts().map(({ headers }) => headers["x-amz-acl"])).toEqual([
    ...Array(4).fill("public-read"),
    undefined,
  ]);
  expect(puts()[0].headers.authorization).toMatch(/SignedHeaders=\S*x-amz-acl/);
});

test("in a bucket, a change between the read and the write is read again and kept", async () => {
  const { s3, run, puts } = await inBucket();
  const raced = new Set<string>();
  s3.rules.fault = ({ method, key }) => {
    if (method !== "PUT" || key.includes("thumbnails") || raced.has(key)) return undefined;
    raced.add(key);
    if (key.endsWith("zarr.json")) return 409;
    s3.put("lab", key, `{"theirs":1,${s3.get("lab", key).toString().slice(1)}`);
    return undefined;
  };
  expect((await run()).failures).toEqual([]);
  const [attributes, copy] = [".zattrs", ".zmetadata"].map((key) =>
    JSON.parse(s3.get("lab", `a.zarr/${key}`).toString()),
  );
  expect([attributes.theirs, copy.theirs]).toEqual([1, 1]);
  expect([pathsIn(attributes), pathsIn(copy.metadata[".zattrs"])]).toEqual([OUR_PATHS, OUR_PATHS]);
  expect(puts()).toHaveLength(8);
});

test("in a bucket, a refusal at each write stops the later ones, and a rerun goes on from there", async () => {
  const { s3, run, expectFinished } = await inBucket();
  for (const [index, refused] of WRITES.entries()) {
    s3.rules.fault = ({ method, key }) => (method === "PUT" && key === `a.zarr/${refused}` ? 403 : undefined);
    const { writes, failures } = await run();
    expect(writes).toEqual(index === 0 ? [] : [`s3://lab/a.zarr/${WRITES[index - 1]}`]);
    expect(failures[0].message).toContain(`${refused}: the bucket is read-only to you`);
  }
  s3.rules.fault = undefined;
  await run();
  expectFinished();
});

test("in a bucket, a write whose answer is lost is not doubled", async () => {
  const { s3, run, expectFinished } = await inBucket();
  const dropped = new Set<string>();
  s3.rules.fault = ({ method, key }) =>
    method === "PUT" && !dropped.has(key) && dropped.add(key) ? "drop" : undefined;
  expect(await run()).toMatchObject({ embedded: 1, failures: [], writes: { length: 5 } });
  expectFinished();
});

test("in a bucket, no write goes without its condition or to another key", async () => {
  const { s3, run, puts } = await inBucket();
  expect((await run([["x/../a.zarr"]])).failures[0].message).toContain("`..`");
  expect(puts()).toEqual([]);
  s3.rules.fault = ({ method }) => (method === "PUT" ? 501 : undefined);
  expect((await run()).failures[0].message).toContain("lack conditional writes");
  s3.rules.fault = ({ method }) => (method === "PUT" ? 412 : undefined);
  expect((await run()).failures[0].message).toContain("keeps changing");
});

test("a thumbnail may come from a web server, whose token stays out of the store", async () => {
  const { root, data, run } = await workshop();
  const store = writeImage(join(data, "a.zarr"));
  cpSync(join(root, "pic.png"), join(root, "web/thumbs/a b.png"));
  rmSync(join(root, "pic.png"));
  const web = await closedAfterTest(serveFolder(join(root, "web")));
  const thumbnailBaseUrl = `${web.url}/thumbs`;
  expect((await run(ROWS, { thumbnailBaseUrl })).failures[0].message).toContain("There is no thumbnail at");
  expect(existsSync(join(store, "thumbnails"))).toBe(false);
  expect((await run([["a.zarr", "/", "a b.png"]], { thumbnailBaseUrl })).embedded).toBe(1);
  expect(await run([["a.zarr", "/", `${thumbnailBaseUrl}/a%20b.png?token=secret`]])).toMatchObject({
    unchanged: 1,
  });
  expect(readFileSync(join(store, OUR_PATHS[1]))).toEqual(readFileSync(join(root, "web/thumbs/a b.png")));
});
