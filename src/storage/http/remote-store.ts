import { ZarriumError } from "../../errors.ts";
import { accessHint, errorCodeOf, failureOf, isTurnedDown } from "../bucket/answers.ts";
import type { Bucket } from "../bucket/bucket.ts";
import { listedStamps } from "../bucket/listed-stamps.ts";
import { Lister } from "../bucket/lister.ts";
import type { Listing } from "../store.ts";
import { type FileRequest, HttpStore } from "./http-store.ts";
import type { HttpResponse } from "./response.ts";

/** A bucket, or a folder on a web server. A web server is treated as a bucket that cannot be listed. */
export class RemoteStore extends HttpStore {
  readonly bucket: Bucket;
  readonly #lister: Lister;

  constructor(bucket: Bucket) {
    super();
    this.bucket = bucket;
    this.#lister = new Lister(bucket);
  }

  list(folder: string): Promise<Listing | undefined> {
    return this.#lister.list(folder);
  }

  stamps(keys: string[]): Promise<Map<string, string>> {
    return listedStamps(keys, (prefix, after, count) => this.#lister.files(prefix, after, count));
  }

  whyEmpty(): Error | undefined {
    const { credentialFault } = this.bucket;
    if (this.guessedFrom === "page") {
      return new ZarriumError("The server sends a web page in place of the store's files.", {
        hint: "Give the URL of a store, not of a folder of them. If that page asks for a login, build from a copy that needs none, or put a token in the URL.",
      });
    }
    const refusal =
      this.guessedFrom && new ZarriumError("The server refused access.", { hint: accessHint(this.bucket) });
    const fault = refusal ?? this.#lister.fault;
    return fault && (credentialFault ?? fault);
  }

  protected send(request: FileRequest): Promise<HttpResponse> {
    return this.bucket.send(request);
  }

  protected get isKnown(): boolean {
    return this.bucket.isKnown;
  }

  protected isListed(key: string): Promise<boolean | undefined> {
    return this.#lister.has(key).catch(() => undefined);
  }

  protected failure(response: HttpResponse, key: string): Error {
    if (response.status === 200 || response.status === 206) {
      return new ZarriumError(`The server sends a web page in place of ${key || "the file"}.`, {
        hint: "If that page asks for a login, build from a copy that needs none, or put a token in the URL. Otherwise try again later.",
      });
    }
    const { credentialFault } = this.bucket;
    const failure = failureOf(response, key, this.bucket);
    if (!credentialFault || !isTurnedDown(response)) return failure;
    if (errorCodeOf(response) !== "NoSuchBucket") return credentialFault;
    // Either may be the cause, since a tenant's bucket is hidden from all but its own keys.
    return new ZarriumError(`${failure.message} ${credentialFault.message}`, { hint: failure.hint });
  }
}
