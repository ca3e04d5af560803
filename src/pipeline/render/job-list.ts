import type { SharedStyle } from "../../imaging/draw.ts";
import { getOrCompute } from "../../maps.ts";
import type { RuledOptions } from "../input/render-rules.ts";
import { type Drawable, jobFor, type SiteJob, styleJobFor } from "./site-job.ts";

/** The jobs of a build. Each is made when it is asked for, since a screen's are too many to hold. */
export class JobList {
  /** By id, the jobs that find the plates' styles. */
  readonly styleJobs = new Map<string, SiteJob>();
  /** What those have found, by their ids. To be filled before any other job is asked for. */
  readonly styles = new Map<string, SharedStyle | undefined>();
  /** For each drawable, the job that finds its style, if it shares one. */
  readonly styleJobOf: (SiteJob | undefined)[];
  readonly #plainJobAt: (index: number) => SiteJob;

  constructor(drawables: Drawable[], rendering: RuledOptions, site: string) {
    this.#plainJobAt = (index) => jobFor(drawables[index], rendering, site);
    this.styleJobOf = drawables.map(({ style }, index) => {
      const job = style && styleJobFor(this.#plainJobAt(index), style);
      return job && getOrCompute(this.styleJobs, job.id, () => job);
    });
  }

  at(index: number): SiteJob {
    const [job, styleJob] = [this.#plainJobAt(index), this.styleJobOf[index]];
    job.settings.shared = styleJob && this.styles.get(styleJob.id);
    return job;
  }

  *[Symbol.iterator](): Generator<SiteJob> {
    for (const index of this.styleJobOf.keys()) yield this.at(index);
  }
}
