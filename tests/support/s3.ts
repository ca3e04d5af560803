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
import { dirname, join, sep } from "node:path";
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
  /** What a listing gives as a file's ETag. Empty for none. */
  listedEtag?(md5: string): string;
  /** Turns down unsigned requests: as Amazon does, or as Cloudflare's R2 or a tenant's bucket on Ceph does. */
  isPrivate?: boolean | "r2" | "tenant";
  /** Refuses a request unless its signature covers the agreement to pay. */
  requesterPays?: boolean;
  /** A session token that has expired. */
  expiredToken?: string;
  /** Milliseconds by which the server's clock is ahead. Signatures are then checked only for their time. */
  clockAhead?: number;
  /** Keys in Glacier. */
  archived?: RegExp;
  /** Keys that are encrypted with a KMS key, and whether the server's own credentials may use it. */
  kms?: { keys: RegExp; isGranted: boolean };
  /** From `selfSigned`, for https. Read only at the start. */
  certificate?: string;
  /** Refuses listings, and so answers 403 for absent keys. */
  forbidsListing?: boolean;
  /** Answers 400 to a request signed for another region. Only a listing has the right one in a header. */
  region?: string;
  /** Answers that request as another region's host does: 301, with no Location. */
  redirects?: boolean;
  /** Answers a repeated read from memory, which keeps the server's own work out of a benchmark. */
  replays?: boolean;
  fault?(request: S3Request): Fault | undefined;
}

export type S3 = Awaited<ReturnType<typeof startS3>>;

/** `fields` are the page's other elements. Node leaves the page out of the answer to a HEAD, as S3 does. */
export function s3Error(
  status: number,
  code: string,
  fields: Record<string, string> = {},
  headers?: IncomingHttpHeaders,
): Answer {
  const elements = Object.entries({ Code: code, ...fields }).map(([tag, text]) => `<${tag}>${text}</${tag}>`);
  const body = `<?xml version="1.0" encoding="UTF-8"?>\n<Error>${elements.join("")}</Error>`;
  return { status, headers: { "content-type": "application/xml", ...headers }, body };
}

export const REQUEST_TIMEOUT = s3Error(400, "RequestTimeout", {
  Message: "Your socket connection to the server was not read from or written to within the timeout period.",
});

const MOST_SKEW_MS = 15 * 60_000;

/** Amazon tells a signed request which right it lacks. */
function denied({ headers }: S3Request, action?: string): Answer {
  const lack = `User: arn:aws:iam::123456789012:user/reader is not authorized to perform: ${action}`;
  return s3Error(403, "AccessDenied", { Message: action && headers.authorization ? lack : "Access Denied" });
}

/** How the real services turn a request down, before they look for its key. */
function refusalOf(request: S3Request, rules: S3Rules): Answer | undefined {
  const { bucket, prefix, headers } = request;
  const { authorization } = headers;
  const signedFor = authorization?.split("/")[2];
  const { region } = rules;
  if (region && signedFor && signedFor !== region) {
    const named = { "x-amz-bucket-region": region };
    if (rules.redirects)
      return s3Error(301, "PermanentRedirect", { Endpoint: `${bucket}.s3.${region}.amazonaws.com` }, named);
    const Message = `The authorization header is malformed; the region '${signedFor}' is wrong; expecting '${region}'`;
    return s3Error(
      400,
      "AuthorizationHeaderMalformed",
      { Message, Region: region },
      prefix === undefined ? {} : named,
    );
  }
  if (!authorization) {
    if (rules.isPrivate === "r2") return s3Error(400, "InvalidArgument", { Message: "Authorization" });
    if (rules.isPrivate === "tenant") return s3Error(404, "NoSuchBucket", { BucketName: bucket });
    if (rules.isPrivate) return denied(request);
  }
  if (rules.expiredToken && headers["x-amz-security-token"] === rules.expiredToken)
    return s3Error(400, "ExpiredToken", { Message: "The provided token has expired." });
  const signedAt = String(headers["x-amz-date"]).replace(/(....)(..)(..T..)(..)/, "$1-$2-$3:$4:");
  if (Math.abs(Date.now() + (rules.clockAhead ?? 0) - Date.parse(signedAt)) > MOST_SKEW_MS) {
    const Message = "The difference between the request time and the current time is too large.";
    return s3Error(403, "RequestTimeTooSkewed", { Message });
  }
  const pays =
    headers["x-amz-request-payer"] === "requester" && authorization?.includes("x-amz-request-payer");
  if (rules.requesterPays && !pays) return denied(request);
  return rules.forbidsListing && prefix !== undefined ? denied(request, "s3:ListBucket") : undefined;
}

/** How they withhold an object that is there. */
function withholdingOf(request: S3Request, { archived, kms }: S3Rules): Answer | undefined {
  const { method, key, headers } = request;
  if (method === "GET" && archived?.test(key)) {
    const Message = "The operation is not valid for the object's storage class";
    return s3Error(403, "InvalidObjectState", { Message, StorageClass: "GLACIER" });
  }
  if (!kms?.keys.test(key)) return undefined;
  if (headers.authorization)
    return kms.isGranted || method === "HEAD" ? undefined : denied(request, "kms:Decrypt");
  const Message =
    "Requests specifying Server Side Encryption with AWS KMS managed keys require AWS Signature Version 4.";
  return s3Error(400, "InvalidArgument", { Message });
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
  const underWay = new Set<Promise<Answer>>();
  let lastWrite: Promise<unknown> = Promise.resolve();

  async function forward({ method, url, headers }: S3Request, body?: Buffer): Promise<Answer> {
    const path = url.pathname + url.search;
    // The server behind has this machine's clock.
    const { authorization: _signature, ...unsigned } = headers;
    const sent = httpRequest({
      host: "127.0.0.1",
      port,
      agent,
      method,
      path,
      headers: rules.clockAhead ? unsigned : headers,
    }).end(body);
    const [answer] = (await once(sent, "response")) as [IncomingMessage];
    const { connection: _, "keep-alive": __, date: ___, ...own } = answer.headers;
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
    const parent = prefix.slice(0, prefix.lastIndexOf("/") + 1);
    const folder = join(directory, bucket, parent);
    const names = (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
      .filter((entry) => entry.isDirectory() || entry.name.endsWith(OBJECT_SUFFIX))
      .map(
        (entry) =>
          parent + (entry.isDirectory() ? `${entry.name}/` : entry.name.slice(0, -OBJECT_SUFFIX.length)),
      )
      .filter((name) => name.startsWith(prefix))
      .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
    const start = Number(url.searchParams.get("continuation-token")?.split("+/=")[1] ?? 0);
    const entries = names.slice(start, start + size).map((name) => {
      const text = encodeURIComponent(name).replaceAll("%20", "+").replaceAll("%2F", "/");
      return name.endsWith("/")
        ? `<CommonPrefixes><Prefix>${text}</Prefix></CommonPrefixes>`
        : `<Contents><Key>${text}</Key></Contents>`;
    });
    // A page is cut from keys and folders in the order of their UTF-8 bytes, and then has its keys first.
    entries.sort((a, b) => Number(b.startsWith("<Contents>")) - Number(a.startsWith("<Contents>")));
    const hasMore = start + size < names.length;
    const token = hasMore ? `<NextContinuationToken>1+/=${start + size}</NextContinuationToken>` : "";
    const head = `<EncodingType>url</EncodingType><IsTruncated>${hasMore}</IsTruncated>${token}`;
    return { status: 200, body: `<ListBucketResult>${head}${entries.join("")}</ListBucketResult>` };
  }

  /** A listing with no delimiter. */
  function filePage({ bucket, prefix = "", url: { searchParams } }: S3Request, size: number): Answer {
    const count = Math.min(size, Number(searchParams.get("max-keys") ?? size));
    const parent = prefix.slice(0, prefix.lastIndexOf("/") + 1);
    const folder = join(directory, bucket, parent);
    const keys = (existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [])
      .filter((name) => name.endsWith(OBJECT_SUFFIX))
      .map((name) => parent + name.slice(0, -OBJECT_SUFFIX.length).replaceAll(sep, "/"))
      .filter((key) => key.startsWith(prefix) && key > (searchParams.get("start-after") ?? ""))
      .sort();
    const entries = keys.slice(0, count).map((key) => {
      const etag = (rules.listedEtag ?? ((md5) => `&quot;${md5}&quot;`))(
        readFileSync(`${fileOf(bucket, key)}.md5`, "utf8"),
      );
      return `<Contents><Key>${encodeURIComponent(key)}</Key>${etag && `<ETag>${etag}</ETag>`}</Contents>`;
    });
    const head = `<EncodingType>url</EncodingType><IsTruncated>${keys.length > count}</IsTruncated>`;
    return { status: 200, body: `<ListBucketResult>${head}${entries.join("")}</ListBucketResult>` };
  }

  async function read(request: S3Request): Promise<Answer> {
    // The server promises a byte of an empty file, and never sends it.
    const file =
      request.headers.range && statSync(fileOf(request.bucket, request.key), { throwIfNoEntry: false });
    if (file && file.size === 0) return s3Error(416, "InvalidRange");
    // It also misreads `bytes=-N` as the first bytes.
    const suffix = /^bytes=-(\d+)$/.exec(request.headers.range ?? "")?.[1];
    const range = file && suffix && `bytes=${Math.max(0, file.size - Number(suffix))}-${file.size - 1}`;
    const answer = await forward(range ? { ...request, headers: { ...request.headers, range } } : request);
    if (rules.forbidsListing && answer.status === 404 && existsSync(join(directory, request.bucket)))
      return denied(request, "s3:ListBucket");
    const withheld = answer.status < 300 && withholdingOf(request, rules);
    if (withheld) return withheld;
    // The server has checked the signature and the bucket, but does not know the proxy's tokens.
    const isPaged = request.prefix !== undefined && ![403, 404].includes(answer.status);
    if (!isPaged || rules.pageSize === 0) return answer;
    return (request.url.searchParams.has("delimiter") ? page : filePage)(request, rules.pageSize ?? 1000);
  }

  async function answerTo(request: S3Request, incoming: IncomingMessage): Promise<Answer> {
    const { method, headers, url } = request;
    const refusal = refusalOf(request, rules);
    if (refusal) return refusal;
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
    const answering =
      typeof given === "object"
        ? Promise.resolve(given)
        : answerTo(request, incoming).catch(() => s3Error(500, "ProxyFault"));
    underWay.add(answering);
    const answer = await answering;
    underWay.delete(answering);
    load.now--;
    // A dropped write has landed: only its answer is lost.
    if (fault === "drop") return void response.destroy();
    const date = new Date(Date.now() + (rules.clockAhead ?? 0)).toUTCString();
    response.writeHead(answer.status, { date, ...answer.headers });
    if (fault !== "cut") return void response.end(answer.body);
    const body = Buffer.from(answer.body ?? "");
    response.write(body.subarray(0, body.length >> 1), () => response.destroy());
  }, rules.certificate);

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
    remove: (bucket: string, key: string): void => rmSync(fileOf(bucket, key)),
    upload,
    async close(): Promise<void> {
      await proxy.close();
      // The server complains of any request that outlives it.
      await Promise.race([Promise.all(underWay), sleep(1000, undefined, { ref: false })]);
      agent.destroy();
      server.httpServer.closeAllConnections();
      await server.close();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}
