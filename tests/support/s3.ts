/**
 * A real S3 server on loopback, behind a proxy that adds what it lacks and what networks do.
 * Free of Vitest, so that benchmarks can use it too.
 */
import { createHash } from "node:crypto";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { Agent, request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { listen } from "./loopback.ts";

const S3rver = createRequire(import.meta.url)("@20minutes/s3rver");
const OBJECT_SUFFIX = "._S3rver_object";

/** The only keys that the server takes. */
export const S3_KEYS = { AWS_ACCESS_KEY_ID: "S3RVER", AWS_SECRET_ACCESS_KEY: "S3RVER" };

export interface S3Request {
  method: string;
  bucket: string;
  key: string;
  /** Set for a listing. */
  prefix?: string;
  url: URL;
  headers: IncomingHttpHeaders;
}

export interface Answer {
  status: number;
  headers?: IncomingHttpHeaders;
  body?: Buffer | string;
}

/** A status, an answer, or: close the connection, never answer, or close it halfway through the body. */
export type Fault = number | Answer | "drop" | "stall" | "cut";

export interface S3Rules {
  /** Milliseconds added to every request. */
  delay?: number;
  /** Entries in a page of a listing, folders included. Default: 1000. With 0, the server's own listing. */
  pageSize?: number;
  /** Refuses unsigned requests. */
  isPrivate?: boolean;
  /** Refuses listings, and so answers 403 for absent keys. */
  forbidsListing?: boolean;
  /** Answers 301, with no Location, to a request signed for another region. */
  region?: string;
  /** Answers a repeated read from memory, which keeps the server's own work out of a benchmark. */
  replays?: boolean;
  fault?(request: S3Request): Fault | undefined;
}

export type S3 = Awaited<ReturnType<typeof startS3>>;

export function s3Error(status: number, code: string, headers?: IncomingHttpHeaders): Answer {
  const body = `<?xml version="1.0" encoding="UTF-8"?><Error><Code>${code}</Code></Error>`;
  return { status, headers: { "content-type": "application/xml", ...headers }, body };
}

/** `rules` may be changed while it runs. */
export async function startS3(rules: S3Rules = {}) {
  const directory = mkdtempSync(join(tmpdir(), "zarrium-s3-"));
  const server = new S3rver({ address: "127.0.0.1", port: 0, silent: true, directory });
  const { port } = await server.run();
  const agent = new Agent({ keepAlive: true });
  const log: S3Request[] = [];
  const load = { now: 0, most: 0 };
  const replayed = new Map<string, Answer>();
  let lastWrite: Promise<unknown> = Promise.resolve();

  async function forward({ method, url, headers }: S3Request, body?: Buffer): Promise<Answer> {
    const path = url.pathname + url.search;
    const sent = httpRequest({ host: "127.0.0.1", port, agent, method, path, headers }).end(body);
    const [answer] = (await once(sent, "response")) as [IncomingMessage];
    const { connection: _, "keep-alive": __, ...own } = answer.headers;
    return { status: answer.statusCode ?? 500, headers: own, body: await buffer(answer) };
  }

  async function write(request: S3Request, body: Buffer): Promise<Answer> {
    const stored = await server.store.getMetadata(request.bucket, request.key).catch(() => undefined);
    const { "if-match": match, "if-none-match": noneMatch } = request.headers;
    if (match && !stored) return s3Error(404, "NoSuchKey");
    if ((noneMatch === "*" && stored) || (match && match !== stored.etag))
      return s3Error(412, "PreconditionFailed");
    replayed.clear();
    return forward(request, body);
  }

  /** From the server's files, since its own listing leaves out a folder that holds only folders. */
  function page({ bucket, prefix = "", url }: S3Request, size: number): Answer {
    const folder = join(directory, bucket, prefix);
    const names = (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
      .filter((entry) => entry.isDirectory() || entry.name.endsWith(OBJECT_SUFFIX))
      .map(
        (entry) =>
          prefix + (entry.isDirectory() ? `${entry.name}/` : entry.name.slice(0, -OBJECT_SUFFIX.length)),
      )
      .sort();
    const start = Number(url.searchParams.get("continuation-token")?.split("+/=")[1] ?? 0);
    const entries = names.slice(start, start + size).map((name) => {
      const text = encodeURIComponent(name).replaceAll("%20", "+").replaceAll("%2F", "/");
      return name.endsWith("/")
        ? `<CommonPrefixes><Prefix>${text}</Prefix></CommonPrefixes>`
        : `<Contents><Key>${text}</Key></Contents>`;
    });
    const hasMore = start + size < names.length;
    const token = hasMore ? `<NextContinuationToken>1+/=${start + size}</NextContinuationToken>` : "";
    const head = `<EncodingType>url</EncodingType><IsTruncated>${hasMore}</IsTruncated>${token}`;
    return { status: 200, body: `<ListBucketResult>${head}${entries.join("")}</ListBucketResult>` };
  }

  async function read(request: S3Request): Promise<Answer> {
    // The server promises a byte of an empty file, and never sends it.
    const file =
      request.headers.range && statSync(fileOf(request.bucket, request.key), { throwIfNoEntry: false });
    if (file && file.size === 0) return s3Error(416, "InvalidRange");
    const answer = await forward(request);
    if (rules.forbidsListing && answer.status === 404) return s3Error(403, "AccessDenied");
    // The server has checked the signature and the bucket, but does not know the proxy's tokens.
    const isPaged = request.prefix !== undefined && ![403, 404].includes(answer.status);
    return isPaged && rules.pageSize !== 0 ? page(request, rules.pageSize ?? 1000) : answer;
  }

  async function answerTo(request: S3Request, incoming: IncomingMessage): Promise<Answer> {
    const { method, prefix, headers, url } = request;
    const signedFor = headers.authorization?.split("/")[2];
    if (rules.region && signedFor && signedFor !== rules.region)
      return s3Error(301, "PermanentRedirect", { "x-amz-bucket-region": rules.region });
    if ((rules.isPrivate && !signedFor) || (rules.forbidsListing && prefix !== undefined))
      return s3Error(403, "AccessDenied");
    if (method === "PUT") {
      const body = await buffer(incoming);
      // One at a time, so that a condition still holds when its write lands.
      const written = lastWrite.then(() => write(request, body));
      lastWrite = written.catch(() => {});
      return written;
    }
    const id = `${method} ${url.href} ${headers.range}`;
    const answer = replayed.get(id) ?? (await read(request));
    if (rules.replays) replayed.set(id, answer);
    return answer;
  }

  const proxy = await listen(async (incoming, response) => {
    const url = new URL(incoming.url ?? "", proxy.url);
    const [bucket, ...names] = url.pathname.slice(1).split("/").map(decodeURIComponent);
    const [method, key] = [incoming.method ?? "", names.join("/")];
    const prefix = method === "GET" && !key ? (url.searchParams.get("prefix") ?? "") : undefined;
    const request = { method, bucket, key, prefix, url, headers: incoming.headers };
    log.push(request);
    load.most = Math.max(load.most, ++load.now);
    if (rules.delay) await sleep(rules.delay);
    const fault = rules.fault?.(request);
    if (fault === "stall") return void response.on("close", () => load.now--);
    const given =
      typeof fault === "number" ? s3Error(fault, fault === 403 ? "AccessDenied" : "Fault") : fault;
    const answer =
      typeof given === "object"
        ? given
        : await answerTo(request, incoming).catch(() => s3Error(500, "ProxyFault"));
    load.now--;
    // A dropped write has landed: only its answer is lost.
    if (fault === "drop") return void response.destroy();
    response.writeHead(answer.status, answer.headers);
    if (fault !== "cut") return void response.end(answer.body);
    const body = Buffer.from(answer.body ?? "");
    response.write(body.subarray(0, body.length >> 1), () => response.destroy());
  });

  const fileOf = (bucket: string, key: string): string => server.store.getResourcePath(bucket, key, "object");

  function put(bucket: string, key: string, content: string | Uint8Array): void {
    const path = fileOf(bucket, key);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    writeFileSync(`${path}.md5`, createHash("md5").update(content).digest("hex"));
    replayed.clear();
  }

  function upload(folder: string, bucket: string, prefix = ""): void {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name);
      if (statSync(path).isDirectory()) upload(path, bucket, join(prefix, name));
      else put(bucket, join(prefix, name), readFileSync(path));
    }
  }

  return {
    url: proxy.url,
    rules,
    log,
    /** `most` is the most requests that were in flight at once. */
    load,
    connections: proxy.connections,
    /** Makes the bucket, if need be. */
    put,
    get: (bucket: string, key: string): Buffer => readFileSync(fileOf(bucket, key)),
    upload,
    async close(): Promise<void> {
      await proxy.close();
      agent.destroy();
      server.httpServer.closeAllConnections();
      await server.close();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}
