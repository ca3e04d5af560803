import { ZarriumError } from "../../errors.ts";
import { getOrCompute } from "../../maps.ts";
import { errorCodeOf, mayMeanAbsent } from "../bucket/answers.ts";
import { byteCache } from "../byte-cache.ts";
import {
  type ByteRange,
  boundsOf,
  CHUNK_PART,
  type FileBytes,
  type FileInfo,
  type Listing,
  type Store,
} from "../store.ts";
import type { HttpResponse } from "./response.ts";

/** The most that is downloaded of a whole file which comes in place of its end. */
const PEEK_BYTES = 1 << 20;
/** How servers turn down a range that they cannot serve, or a HEAD. */
const UNSERVED = [400, 405, 416, 501];
const DOT_FILE = /(^|\/)\.[^/]*$/;

/** An answer that some hosts give for a missing file, though it does not say so. */
type Guess = "refusal" | "page";

export interface FileRequest {
  method: "GET" | "HEAD";
  key: string;
  headers?: Record<string, string>;
  /** A longer answer is refused. */
  mostBytes?: number;
  /** Of an answer that holds the whole file, no more than one byte past this is downloaded. */
  peekBytes?: number;
  signal?: AbortSignal;
}

/** The rules for ranges and for absence, which Node and a browser share. A subclass sends the requests. */
export abstract class HttpStore implements Store {
  readonly isRemote = true;
  /** Whether it has answered 404 for a missing file. Dot files do not count, as hosts have rules for them. */
  saysAbsent = false;
  /** Whole files from a server that ignores Range, which would send a shard again for each chunk. */
  readonly #wholeFiles = byteCache<FileBytes>(128 << 20, ({ bytes }) => bytes.length);
  /** For each kind of key: how the server answers one that cannot exist. */
  readonly #answersToMissing = new Map<string, Promise<Guess | undefined>>();
  /** The kinds of key that no listing can tell about. */
  readonly #unlistable = new Set<string>();
  protected takesSuffixes = true;
  /** The answer that was last taken to mean "absent", though it did not say so. */
  protected guessedFrom: Guess | undefined;

  abstract list(folder: string): Promise<Listing | undefined>;
  abstract whyEmpty(): Error | undefined;
  /** Retries passing faults. Any other answer is returned, whatever its status. */
  protected abstract send(request: FileRequest): Promise<HttpResponse>;
  /** For an answer that is neither the file nor its absence. With a status under 300, it is a web page. */
  protected abstract failure(response: HttpResponse, key: string): Error;
  /** Whether a 404 with no body can be believed. */
  protected abstract get isKnown(): boolean;
  /** Undefined where no listing can tell. */
  protected abstract isListed(key: string): Promise<boolean | undefined>;

  /** What a server said while it was failing need not hold afterwards. */
  forgetGuesses(): void {
    this.#answersToMissing.clear();
  }

  async read(key: string, range?: ByteRange, signal?: AbortSignal): Promise<FileBytes | undefined> {
    // Some servers refuse a range that runs past the file's end. So a whole file is asked for with no range.
    if (!range || "wholeOnly" in range) return this.#readWhole(key, range && range.length - 1, signal);
    const whole = this.#wholeFiles.get(key);
    if (whole) return sliceOf(whole, range);
    const isSuffix = "suffix" in range;
    if (isSuffix && !this.takesSuffixes) return this.#readWithinSize(key, range);
    const headers = {
      range: isSuffix ? `bytes=-${range.suffix}` : `bytes=${range.offset}-${range.offset + range.length - 1}`,
    };
    const response = await this.send({
      method: "GET",
      key,
      headers,
      peekBytes: isSuffix ? PEEK_BYTES : range.mostWhole,
      signal,
    });
    // The file is empty, the range runs past its end, or the server takes no suffix ranges.
    if (response.status === 416 || (isSuffix && UNSERVED.includes(response.status)))
      return this.#readWithinSize(key, range, response);
    if (await this.#isAbsent(key, response)) return undefined;
    const file = { ...infoOf(response), bytes: response.body };
    const isPart = response.status === 206;
    // A range of a file that is stored gzipped counts the packed bytes, so the whole file is fetched.
    const isGzipped = response.header("content-encoding") === "gzip";
    if (isPart && !isGzipped && isRightPart(file, range, response)) return file;
    const isCut = isSuffix && file.bytes.length > PEEK_BYTES;
    // Some servers ignore `bytes=-N`, or misread it as the first N bytes, and yet obey `bytes=A-B`.
    if (isSuffix && !isGzipped && (isPart || isCut)) {
      this.takesSuffixes = false;
      return this.#readWithinSize(key, range);
    }
    if (isPart && !isGzipped) {
      throw new ZarriumError(`The server sent another part of ${key} than was asked for.`, {
        hint: "Its handling of Range requests is faulty: read the data from elsewhere.",
      });
    }
    if (!isPart && file.bytes.length > (range.mostWhole ?? Number.POSITIVE_INFINITY))
      throw new ZarriumError(`The server ignores Range requests, so all of ${key} would have to be read.`);
    const all =
      isPart || isCut ? await this.#readWhole(key, range.mostWhole) : { ...file, size: file.bytes.length };
    if (all) this.#wholeFiles.set(key, all);
    return all && sliceOf(all, range);
  }

  async stat(key: string): Promise<FileInfo | undefined> {
    let response = await this.send({ method: "HEAD", key });
    // The answer to a HEAD has no body to say what is wrong: the region, the clock, or that a tenant must sign.
    if ([301, 403, ...UNSERVED].includes(response.status) || (response.status === 404 && !this.isKnown))
      response = await this.send({ method: "GET", key, peekBytes: 0 });
    return (await this.#isAbsent(key, response)) ? undefined : infoOf(response);
  }

  async #readWhole(key: string, mostBytes?: number, signal?: AbortSignal): Promise<FileBytes | undefined> {
    // Readers confirm a guess by reading metadata with no range, and a cache could still hold that.
    const headers = this.guessedFrom && mostBytes === undefined ? { "cache-control": "no-cache" } : undefined;
    const response = await this.send({ method: "GET", key, headers, mostBytes, signal });
    if (await this.#isAbsent(key, response)) return undefined;
    return { ...infoOf(response), size: response.body.length, bytes: response.body };
  }

  /** Asks for the file's size, and then for the range by its first and last byte. `refusal` was the first answer. */
  async #readWithinSize(
    key: string,
    range: ByteRange,
    refusal?: HttpResponse,
  ): Promise<FileBytes | undefined> {
    const info = await this.stat(key);
    if (!info) return undefined;
    if (Number.isNaN(info.size))
      return this.#readWhole(key, range.mostWhole).then((all) => all && sliceOf(all, range));
    const [offset, end] = boundsOf(range, info.size);
    if (offset === end) return { ...info, bytes: new Uint8Array() };
    if (refusal && "length" in range && range.length === end - offset) throw this.failure(refusal, key);
    const file = await this.read(key, { offset, length: end - offset, mostWhole: range.mostWhole });
    return file && { ...file, size: info.size };
  }

  /** Where the answer does not say so itself, this is a guess. Readers confirm that the store still answers. */
  async #isAbsent(key: string, response: HttpResponse): Promise<boolean> {
    const { status } = response;
    if ((status === 404 || status === 410) && errorCodeOf(response) !== "NoSuchBucket") {
      this.saysAbsent ||= !DOT_FILE.test(key);
      return true;
    }
    const isFound = status === 200 || status === 206;
    if (isFound && !(await this.#isWebPage(key, response))) return false;
    const guess = isFound ? "page" : "refusal";
    if ((isFound || mayMeanAbsent(response)) && (await this.#meansAbsent(key, guess))) {
      this.guessedFrom = guess;
      return true;
    }
    throw this.failure(response, key);
  }

  /** Without the right to list, S3 answers 403 for a key that is not there. A web server may do so for dot files. */
  async #meansAbsent(key: string, guess: Guess): Promise<boolean> {
    const isChunk = CHUNK_PART.test(key);
    if (isChunk && this.saysAbsent) return false;
    const kind = isChunk ? key.replace(CHUNK_PART, "/") : key.slice(key.lastIndexOf("/") + 1);
    if ((await this.#answerToMissing(kind, `${key}9876543210`)) !== guess) return false;
    if (!isChunk || guess === "page" || this.#unlistable.has(kind)) return true;
    // A right to list only some prefixes leaves a missing key with a 403, so the listing is asked about this one.
    const isListed = await this.isListed(key);
    if (isListed === undefined) this.#unlistable.add(kind);
    return !isListed;
  }

  #answerToMissing(kind: string, key: string): Promise<Guess | undefined> {
    return getOrCompute(this.#answersToMissing, kind, async () => {
      try {
        const response = await this.send({ method: "GET", key });
        if (response.status === 403) return "refusal";
        return response.status === 200 && (await this.#isWebPage(key, response)) ? "page" : undefined;
      } catch (error) {
        this.#answersToMissing.delete(kind);
        throw error;
      }
    });
  }

  /** Some hosts answer every missing path with their home page. */
  async #isWebPage(key: string, response: HttpResponse): Promise<boolean> {
    if (!response.header("content-type")?.includes("html")) return false;
    const holdsStart = response.status === 200 && response.body.length > 1;
    const start = holdsStart
      ? response
      : await this.send({ method: "GET", key, headers: { range: "bytes=0-255" }, peekBytes: 256 });
    return /^\uFEFF?\s*<(\?xml[^>]*>\s*<(!doctype|html)|!doctype|html|head|body|!--|h1|title|meta|script)/i.test(
      new TextDecoder().decode(start.body.subarray(0, 256)),
    );
  }
}

function isRightPart({ size, bytes }: FileBytes, range: ByteRange, response: HttpResponse): boolean {
  if (Number.isNaN(size)) return bytes.length <= ("suffix" in range ? range.suffix : range.length);
  const [start, end] = boundsOf(range, size);
  return (
    Number(/(\d+)-/.exec(response.header("content-range") ?? "")?.[1]) === start &&
    bytes.length === end - start
  );
}

function infoOf(response: HttpResponse): FileInfo {
  const total =
    response.status === 206
      ? response.header("content-range")?.split("/")[1]
      : response.header("content-length");
  const size = Number(total);
  const modified = response.header("last-modified");
  // With no ETag or time, a change cannot be detected. A random stamp makes the file always count as changed.
  return { size, stamp: response.header("etag") ?? `${size}:${modified || Math.random()}` };
}

function sliceOf(file: FileBytes, range: ByteRange): FileBytes {
  return { ...file, bytes: file.bytes.subarray(...boundsOf(range, file.size)) };
}
