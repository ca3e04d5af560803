import { execFile, execFileSync } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { proxyFor } from "../../../src/storage/http/proxy.ts";
import { listen, selfSigned, serveFolder, startProxy } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import {
  bucketOf,
  closedAfterTest,
  contentsOf,
  isolateCloudSettings,
  search,
  setEnv,
  writeShards,
} from "../../support/remote.ts";
import { S3_KEYS } from "../../support/s3.ts";
import { projectRoot } from "../../support/shared.ts";
import { put, scratch, writeGroup, writeImage, writePlate } from "../../support/stores.ts";

isolateCloudSettings();

describe("the choice of a proxy", () => {
  test.each<[Record<string, string>, string, string | undefined]>([
    [{ http_proxy: "p:3128" }, "http://a.test", "http://p:3128/"],
    [{ http_proxy: "p" }, "http://a.test", "http://p:1080/"],
    [{ http_proxy: "p:80" }, "http://a.test", "http://p/"],
    [{ http_proxy: "p:1" }, "https://a.test", undefined],
    [{ https_proxy: "p:1", HTTPS_PROXY: "q:1" }, "https://a.test", "http://p:1/"],
    [{ ALL_PROXY: "p:1" }, "https://a.test", "http://p:1/"],
    [{ all_proxy: "socks5://q:1", https_proxy: "p:1" }, "https://a.test", "http://p:1/"],
  ])("%j for %s is %s", (env, url, proxy) => {
    setEnv(env);
    expect(proxyFor(new URL(url))?.href).toBe(proxy);
  });

  test.each([
    ["lab.test", "s3.eu.lab.test", "biolab.test"],
    ["x.test, .LAB.test", "lab.test", "lab.test.org"],
    ["lab.test:9000", "lab.test:9000", "lab.test"],
    ["10.1.0.0/16", "10.1.200.3", "10.2.0.1"],
    ["10.0.0.1", "10.0.0.1", "110.0.0.1"],
    ["fd00::/8", "[fd12::1]", "[fe80::1]"],
  ])("no_proxy=%s covers %s, and not %s", (no_proxy, covered, other) => {
    setEnv({ http_proxy: "p:1", no_proxy });
    expect([covered, other].map((host) => proxyFor(new URL(`http://${host}`))?.host)).toEqual([
      undefined,
      "p:1",
    ]);
  });
});

describe.each(["http", "https"])("%s through a proxy", (scheme) => {
  async function setUp(login?: string) {
    const folder = scratch();
    writeImage(join(folder, "a.zarr"));
    const certificate = scheme === "https" ? selfSigned(scratch()) : undefined;
    const s3 = await bucketOf(folder, { certificate, isPrivate: true });
    const proxy = await closedAfterTest(startProxy([s3.url], login));
    setEnv({ ...S3_KEYS, AWS_ENDPOINT_URL: s3.url, AWS_CA_BUNDLE: certificate ?? "" });
    return { s3, proxy, host: new URL(proxy.url).host, expected: await contentsOf(folder) };
  }

  test("takes a tunnel only for https, and the proxy needs no scheme", async () => {
    const { proxy, host, expected } = await setUp();
    setEnv({ [`${scheme}_proxy`]: host });
    expect(await contentsOf("s3://lab")).toEqual(expected);
    expect(new Set(proxy.asked.map((line) => line.startsWith("CONNECT")))).toEqual(
      new Set([scheme === "https"]),
    );
  });

  test.each([
    ["me:p@ss", "me:p%40ss"],
    ["me:100%", "me:100%"],
    ["token:", "token"],
  ])("logs in as %s, and names a wrong login without showing it", async (login, typed) => {
    const { host, expected } = await setUp(login);
    setEnv({ [`${scheme}_proxy`]: `http://${typed}@${host}` });
    expect(await contentsOf("s3://lab")).toEqual(expected);
    setEnv({ [`${scheme}_proxy`]: `http://me:s3cr3t@${host}` });
    const { failures } = await search("s3://lab");
    expect(failures).toMatchObject([{ message: expect.stringContaining(`The proxy ${host} answered 407`) }]);
    expect(JSON.stringify(failures)).not.toContain("s3cr3t");
  });

  test("refuses SOCKS by name, unless the host needs no proxy", async () => {
    const { proxy, host, expected } = await setUp();
    setEnv({ ALL_PROXY: `socks5h://${host}` });
    await expect(contentsOf("s3://lab")).rejects.toThrow("ALL_PROXY names a SOCKS proxy");
    setEnv({ no_proxy: "127.0.0.0/8" });
    expect(await contentsOf("s3://lab")).toEqual(expected);
    expect(proxy.connections()).toBe(0);
  });
});

// Under npm, the second is the machine's own Node. It may be too old to strip types, so both run the built code.
test.each([...new Set([process.execPath, process.env.npm_node_execpath ?? process.execPath])])(
  "a role is assumed through the proxy and with the bundle, and %s prints no warning",
  async (node) => {
    const [folder, certificate] = [scratch(), selfSigned(scratch())];
    writeImage(join(folder, "a.zarr"));
    const s3 = await bucketOf(folder, { certificate, isPrivate: true });
    const keys = "<AccessKeyId>S3RVER</AccessKeyId><SecretAccessKey>S3RVER</SecretAccessKey>";
    const result = `<AssumeRoleResult><Credentials>${keys}</Credentials></AssumeRoleResult>`;
    const sts = await closedAfterTest(
      listen(
        (_, response) => response.end(`<AssumeRoleResponse>${result}</AssumeRoleResponse>`),
        certificate,
      ),
    );
    const proxy = await closedAfterTest(startProxy([s3.url, sts.url]));
    const config = join(scratch(), "config");
    const role = "role_arn = arn:aws:iam::123456789012:role/reader\nsource_profile = base";
    put(
      config,
      `[default]\n${role}\n[profile base]\naws_access_key_id = dummy\naws_secret_access_key = dummy`,
    );
    const env = {
      AWS_CONFIG_FILE: config,
      AWS_SHARED_CREDENTIALS_FILE: "/nonexistent",
      AWS_ENDPOINT_URL: sts.url,
      AWS_CA_BUNDLE: certificate,
      https_proxy: proxy.url,
    };
    const args = [join(projectRoot, "dist/cli/main.js"), "discover", "s3://lab", "--endpoint-url", s3.url];
    const { stdout, stderr } = await promisify(execFile)(node, args, { env });
    expect(stdout).toContain("a.zarr");
    expect(stderr).not.toMatch(/warn|node:/i);
    expect(proxy.asked).toContain(`CONNECT ${new URL(sts.url).host}`);
  },
);

test.each(["ignored", "refused", "misread"] as const)(
  "where `bytes=-N` is %s, large shards and zips are read by `bytes=A-B`",
  async (suffixes) => {
    needs("zip");
    const root = scratch();
    const store = writeShards(join(root, "data/a.zarr"), 2 << 20);
    execFileSync("zip", ["-qr0", "../a.zip", "."], { cwd: store });
    const ranges: string[] = [];
    const { url } = await closedAfterTest(
      serveFolder(root, {
        suffixes,
        intercept({ method, url = "", headers }) {
          if (method === "GET" && /(c\/\d\/0|zip)$/.test(url)) ranges.push(headers.range ?? "whole");
          return false;
        },
      }),
    );
    for (const name of ["a.zarr", "a.zip"])
      expect((await contentsOf(`${url}/data/${name}`))[0].pixels).toEqual([[1, 2, 3, 4, 5, 6, 7, 8]]);
    expect(ranges).not.toContain("whole");
    expect(ranges).toContain(`bytes=${4 + (2 << 20)}-${4 + (2 << 20) + 31}`);
  },
);

describe("a listing that fails", () => {
  test("on a web server, by redirecting in a circle, fails no store", async () => {
    const root = scratch();
    const store = writeImage(join(root, "data/a.zarr"));
    const { url, asked } = await closedAfterTest(
      serveFolder(root, {
        intercept: ({ url = "" }, response) =>
          url.includes("?") && !!response.writeHead(302, { location: url }).end(),
      }),
    );
    expect(await contentsOf(`${url}/data/a.zarr`)).toEqual(await contentsOf(store));
    expect(asked.join()).toContain("list-type");
  });

  test("in a bucket fails only what no metadata declares", async () => {
    const folder = scratch();
    writePlate(join(folder, "plate"), ["A/1", "B/2"]);
    writeGroup(join(folder, "group"));
    writeImage(join(folder, "group/a"));
    const s3 = await bucketOf(folder, { fault: ({ prefix }) => (prefix === undefined ? undefined : 501) });
    const access = { endpointUrl: s3.url };
    expect(await search("s3://lab/plate", access)).toMatchObject({
      names: ["plate/A/1/0", "plate/B/2/0"],
      failures: [],
      warnings: [{ message: expect.stringContaining("a listing failed") }],
    });
    for (const source of ["s3://lab", "s3://lab/group"])
      expect((await search(source, access)).failures).toMatchObject([
        { message: expect.stringContaining("501") },
      ]);
  });
});
