/** The fourth step: a picture for each entry. */

import type { Picture } from "../../catalog/site/details.ts";
import { fullPathOf, type Problem, type Problems } from "../../errors.ts";
import type { OnProgress } from "../../progress.ts";
import { sharingParts } from "../../sharing.ts";
import { countOf, listSome } from "../../words.ts";
import type { BuildRequest } from "../input/build-request.ts";
import { unmatchedRules } from "../input/render-rules.ts";
import { type Entry, idsBySubject, kindOf, type Pictures } from "../model/entry.ts";
import { filesOfPicture } from "../model/public-site.ts";
import type { SiteWriter } from "../output/site-writer.ts";
import type { Outcome } from "./job.ts";
import { JobList } from "./job-list.ts";
import { cachedResults, type Result, recordResult } from "./picture-cache.ts";
import type { Renderer } from "./renderer.ts";
import { type Drawable, drawablesOf, type SiteJob } from "./site-job.ts";

const NO_PICTURE: Picture = {
  status: "failed",
  message: "Its store cannot be read, and no earlier picture of it can be shown.",
};

const NONE_FOUND =
  "No pixels were found. Its chunks could not all be listed, or a rule names an empty part, so it may have some.";
const BLANKS = { constant: "Its picture has one value throughout.", noise: "Its picture shows only noise." };
/** How many jobs are made and scheduled together. */
const JOBS_AT_ONCE = 4096;

export interface Drawings extends Problems {
  /** The pictures that show only noise or one value. */
  blank: Problem[];
  pictures: Pictures;
  /** How many pictures this run made, how many it reused, how many images have no pixels, and in how many none were found. */
  counts: { rendered: number; reused: number; empty: number; unfound: number };
}

/** Where an image is out of reach, or fails to render, its earlier picture stands in. */
export async function render(
  entries: Entry[],
  earlier: Pictures,
  request: BuildRequest,
  writer: SiteWriter,
): Promise<Drawings & { kept: number }> {
  const drawn = await draw(drawablesOf(entries), request, writer);
  const subjects = entries.flatMap((entry) => (entry.state === "read" ? entry.subject : []));
  // A rule may be meant for an image that is out of reach.
  const isAllRead = entries.every(({ state }) => state !== "kept");
  const unmatched = isAllRead ? unmatchedRules(request.rendering, subjects) : [];
  const ids = idsBySubject(entries);
  const pictures: Pictures = new Map();
  const kept: string[] = [];
  for (const entry of entries.filter(({ subject }) => subject)) {
    const own = drawn.pictures.get(ids.get(entry.subject) as string);
    const before = !own || own.status === "failed" ? earlier.get(entry.id) : undefined;
    const standIn = before && filesOfPicture(before).every((path) => writer.has(path)) ? before : undefined;
    pictures.set(entry.id, standIn ?? own ?? NO_PICTURE);
    if ((standIn || !own) && kindOf(entry) !== "plate") kept.push(fullPathOf(entry));
  }
  const message = `Kept the earlier entries of ${countOf(kept.length, "image")} that could not be read this time: ${listSome(kept)}.`;
  const hint = "They stay until they can be read again, or until a build with --prune.";
  const warnings = [
    ...(kept.length > 0 ? [{ path: "", message, hint }] : []),
    ...unmatched,
    ...drawn.warnings,
  ];
  return { ...drawn, pictures, warnings, kept: kept.length };
}

/** Renders those that are new or have changed. */
export async function draw(
  drawables: Drawable[],
  request: BuildRequest,
  writer: SiteWriter,
): Promise<Drawings> {
  const { options, opener } = request;
  const jobs = new JobList(drawables, request.rendering, writer.root);
  const drawings: Drawings = {
    pictures: new Map(),
    counts: { rendered: 0, reused: 0, empty: 0, unfound: 0 },
    blank: [],
    failures: [],
    warnings: [],
  };
  const { pictures, counts } = drawings;
  const ruleWarnings = new Map<string, string[]>();
  const shared = sharingParts<Picture>();
  const take = (
    { id, sample, warnings }: SiteJob,
    { picture, style }: Result,
    how: "rendered" | "reused",
  ): void => {
    if (sample) jobs.styles.set(id, style);
    else if (picture) pictures.set(id, shared(picture));
    if (picture?.status === "ok") counts[how]++;
    if (warnings?.length) ruleWarnings.set(id, warnings);
  };
  const finish = async (job: SiteJob, outcome: Outcome): Promise<void> => {
    if (outcome.status !== "failed")
      return take(job, await recordResult(job, outcome, writer, opener), "rendered");
    // Where no style could be found, each field meets the fault by itself.
    if (!job.sample) drawings.failures.push(outcome.problem);
    take(job, { picture: { status: "failed", message: outcome.problem.message } }, "rendered");
  };
  let renderer: Renderer | undefined;
  const run = async (wanted: JobList | SiteJob[], onProgress?: OnProgress): Promise<void> => {
    const stale: number[] = [];
    let index = 0;
    for await (const [job, result] of cachedResults(wanted, writer, opener)) {
      if (result) take(job, result, "reused");
      else stale.push(index);
      index++;
    }
    for (let first = 0; first < stale.length; first += JOBS_AT_ONCE) {
      writer.journal.open();
      renderer ??= new (await import("./renderer.ts")).Renderer(options.workers);
      await renderer.run(
        stale.slice(first, first + JOBS_AT_ONCE).map((at) => wanted.at(at) as SiteJob),
        ({ step, done }) => onProgress?.({ step, done: first + done, total: stale.length }),
        finish,
      );
    }
  };
  try {
    await run([...jobs.styleJobs.values()]);
    await run(jobs, options.onProgress);
  } finally {
    await renderer?.close();
  }

  for (const { id, subject } of drawables) {
    const group = { path: subject.path, groupPath: subject.groupPath };
    const picture = pictures.get(id) as Picture;
    const messages = ruleWarnings.get(id) ?? [];
    if (picture.status === "empty") {
      counts[picture.isUncertain ? "unfound" : "empty"]++;
      if (picture.isUncertain) messages.push(NONE_FOUND);
    } else if (picture.status === "ok") {
      messages.push(...picture.warnings);
      const { blank } = picture.rendering;
      if (blank) drawings.blank.push({ ...group, message: BLANKS[blank] });
    }
    drawings.warnings.push(...messages.map((message) => ({ ...group, message })));
  }
  return drawings;
}
