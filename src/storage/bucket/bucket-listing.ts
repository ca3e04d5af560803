import { XMLParser } from "fast-xml-parser";
import { ZarriumError } from "../../errors.ts";
import type { Listing } from "../store.ts";
import type { FilePage } from "./listed-stamps.ts";

interface ListBucketResult {
  EncodingType?: string;
  IsTruncated?: string;
  NextContinuationToken?: string;
  NextMarker?: string;
  Contents?: { Key?: string; ETag?: string }[];
  CommonPrefixes?: { Prefix?: string }[];
}

interface ParsedResult {
  result: ListBucketResult;
  decode(text?: string): string;
  keys: string[];
  prefixes: string[];
}

export interface ListingPage extends Listing {
  /** The query parameter that asks for the next page, if there is one. */
  next?: string;
}

const parser = new XMLParser({
  parseTagValue: false,
  trimValues: false,
  removeNSPrefix: true,
  htmlEntities: true,
  isArray: (name) => name === "Contents" || name === "CommonPrefixes",
});

/** One page of S3's answer for the folder `prefix`. Undefined where the text is not such an answer. */
export function parseListingPage(xml: string, prefix: string): ListingPage | undefined {
  const parsed = parseResult(xml);
  if (!parsed) return undefined;
  const { result, decode, keys, prefixes } = parsed;
  const names = (paths: string[]): string[] =>
    paths
      .filter((path) => path.startsWith(prefix))
      .map((path) => path.slice(prefix.length).replace(/\/$/, ""))
      .filter((name) => !["", ".", ".."].includes(name) && !name.includes("/"));

  const page: ListingPage = { files: names(keys), folders: names(prefixes) };
  if (result.IsTruncated?.trim() !== "true") return page;
  if (result.NextContinuationToken) {
    return { ...page, next: `continuation-token=${encodeURIComponent(result.NextContinuationToken)}` };
  }
  // A service that knows only the first version of the call pages by marker.
  const marker = decode(result.NextMarker) || ([...keys, ...prefixes].sort().at(-1) ?? "");
  return { ...page, next: `marker=${encodeURIComponent(marker)}` };
}

/** One page of S3's answer for all the files below a folder. Undefined where the text is not such an answer. */
export function parseFilePage(xml: string): FilePage | undefined {
  const parsed = parseResult(xml);
  if (!parsed || parsed.prefixes.length > 0) return undefined;
  const { Contents = [], IsTruncated } = parsed.result;
  // A header has its ETag in quotes, which some services leave out of a listing.
  const etags = Contents.map(({ ETag }) => ETag?.trim().replace(/^[^"]+$/, '"$&"') || undefined);
  return {
    etags: new Map(parsed.keys.map((key, at) => [key, etags[at]])),
    isLast: IsTruncated?.trim() === "false",
  };
}

function parseResult(xml: string): ParsedResult | undefined {
  if (!xml.includes("<ListBucketResult")) return undefined;
  if (!xml.includes("</ListBucketResult>")) throw new ZarriumError("The bucket's listing was cut short.");
  const result = (parser.parse(xml) as { ListBucketResult: ListBucketResult }).ListBucketResult;
  // Some services ignore the request for encoded names, and then do not echo it.
  const decode = (text = ""): string =>
    result.EncodingType === "url" ? decodeURIComponent(text.replaceAll("+", " ")) : text;
  const keys = (result.Contents ?? []).map(({ Key }) => decode(Key));
  const prefixes = (result.CommonPrefixes ?? []).map(({ Prefix }) => decode(Prefix));
  return { result, decode, keys, prefixes };
}
