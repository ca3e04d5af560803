/** Tells from the journal whether an image would give the picture that the site has. */

import type { Picture } from "../../catalog/site/details.ts";
import type { SharedStyle } from "../../imaging/draw.ts";
import { listingStamp } from "../../imaging/projection/projector.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import { mapAhead, readAhead } from "../../read-ahead.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import type { StoreOpener } from "../../storage/location.ts";
import type { Store } from "../../storage/store.ts";
import { digest } from "../model/digest.ts";
import type { SiteRecords, SiteWriter } from "../output/site-writer.ts";
import type { Failure, Job, Outcome } from "./job.ts";
import type { SiteJob } from "./site-job.ts";

/** Raise it when the same data and settings would give another picture. */
const RENDERING_VERSION = 2;
const CHECKS_AT_ONCE = 32;
const STATS_AT_ONCE = 32;
/** An ETag that is a digest of the content, as a bucket's is. */
const CONTENT_STAMP = /^(W\/)?"?[0-9a-f]{32,}(-\d+)?"?$/i;
const SAMPLE = { files: 3, bytes: 4096 };

/** What a job gave: a picture, or for a sample of fields, their style. */
export interface Result {
  picture?: Picture;
  style?: SharedStyle;
}

interface ResultNote extends Result {
  /** The files that were asked for, absent ones too, and the folders that were listed. */
  keys: string[];
  /** A digest of their stamps. */
  stamps?: string;
}

/** Each job in turn, with its result if it need not run again. */
export function cachedResults(
  jobs: Iterable<SiteJob>,
  records: SiteRecords,
  opener: StoreOpener,
): AsyncIterable<[SiteJob, Result | undefined]> {
  return readAhead(jobs, CHECKS_AT_ONCE, async (job) => [job, await cachedResult(job, records, opener)]);
}

async function cachedResult(
  job: SiteJob,
  records: SiteRecords,
  opener: StoreOpener,
): Promise<Result | undefined> {
  const note = records.reusable<ResultNote>(job.id, recipeOf(job))?.note;
  if (!note) return undefined;
  try {
    const store = await opener.open(job.location);
    const isUnchanged = async (listed?: Map<string, string>): Promise<boolean> => {
      const stamps = await mapAhead(
        note.keys,
        STATS_AT_ONCE,
        async (key) => listed?.get(key) ?? stampOf(key, store),
      );
      return (await fingerprintOf(job, note.keys, stamps, store)) === note.stamps;
    };
    const listed = store.isRemote
      ? await store.stamps?.(note.keys.filter((key) => !key.endsWith("/")))
      : undefined;
    // A proxy may rewrite the ETags in headers, so a listing that differs does not prove a change.
    return (await isUnchanged(listed)) || (listed?.size && (await isUnchanged())) ? note : undefined;
  } catch {
    // Rendering will meet the same fault, and name it.
    return undefined;
  }
}

async function stampOf(key: string, store: Store): Promise<string> {
  if (key.endsWith("/")) return listingStamp(await store.list(key.slice(0, -1)));
  return (await store.stat(key))?.stamp ?? "";
}

export async function recordResult(
  job: SiteJob,
  outcome: Exclude<Outcome, Failure>,
  writer: SiteWriter,
  opener: StoreOpener,
): Promise<Result> {
  const keys = [...outcome.stamps.keys()].sort();
  const read = keys.map((key) => outcome.stamps.get(key) ?? "");
  // With no fingerprint, the next build renders the image again.
  const stamps = await opener
    .open(job.location)
    .then((store) => fingerprintOf(job, keys, read, store))
    .catch(() => undefined);
  const isIncomplete = outcome.isIncomplete || job.isPartial;
  // A field that is out of reach for a while must not change how the rest of its plate looks.
  const style = isIncomplete && writer.noteOf<ResultNote>(job.id)?.style;
  const result = style ? { style } : resultOf(outcome);
  const inputs = isIncomplete ? "" : recipeOf(job);
  writer.record({ name: job.id, inputs, files: outcome.files, note: { keys, stamps, ...result } });
  writer.saved.push(...outcome.saved);
  return result;
}

function resultOf(outcome: Exclude<Outcome, Failure>): Result {
  if (outcome.status === "styled") return { style: outcome.style };
  if (outcome.status === "empty")
    return { picture: { status: "empty", isUncertain: !outcome.isCertain || undefined } };
  const { pictures, rendering, extras, warnings } = outcome;
  return {
    picture: { status: "ok", thumbnail: pictures[0], preview: pictures[1], rendering, extras, warnings },
  };
}

/** A web server makes its stamps from size and time, which two stores can share. So a few bytes are compared too. */
async function fingerprintOf(
  { location }: Job,
  keys: string[],
  stamps: string[],
  store: Store,
): Promise<string> {
  const isServed = isUrl(location.source) && location.zipRoot === undefined;
  const doubtful = isServed
    ? keys.filter((key, at) => !key.endsWith("/") && stamps[at] && !CONTENT_STAMP.test(stamps[at]))
    : [];
  const count = Math.min(SAMPLE.files, doubtful.length);
  const samples = Array.from({ length: count }, async (_, nth) => {
    const key = doubtful[Math.floor(((nth + 0.5) * doubtful.length) / count)];
    const size = (await store.stat(key))?.size || 0;
    const offset = Math.max(0, Math.floor((size - SAMPLE.bytes) / 2));
    return (await store.read(key, { offset, length: SAMPLE.bytes }))?.bytes ?? "";
  });
  return digest([stamps.join("\n"), ...(await Promise.all(samples))]);
}

function recipeOf({ subject, sample, settings, outputs, extras }: Job): string {
  const looks = ({ groupPath, axes, levels, channels, defaults }: ImageMetadata): unknown => [
    groupPath,
    axes,
    levels,
    channels,
    defaults,
  ];
  const what = Array.isArray(subject)
    ? subject.map(({ row, column, image, isGap }) => [row, column, isGap, looks(image)])
    : (sample ?? [subject]).map(looks);
  const labels = extras?.choices.labelOutlines && !Array.isArray(subject) && subject.labelImages;
  return digest(JSON.stringify([RENDERING_VERSION, settings, outputs, what, extras, labels]));
}
