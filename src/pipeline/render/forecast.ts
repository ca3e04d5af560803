/** What the render step would do, told from the metadata and the journal. */
import type { BuildRequest } from "../input/build-request.ts";
import type { Entry } from "../model/entry.ts";
import type { SiteRecords } from "../output/site-writer.ts";
import { JobList } from "./job-list.ts";
import { cachedResults, type Result } from "./picture-cache.ts";
import { costOf } from "./schedule.ts";
import { drawablesOf, type SiteJob } from "./site-job.ts";

export interface Workload {
  count: number;
  /** About how many are read, once decoded. */
  bytes: number;
}

export interface Forecast {
  /** The images and plates that the cache does not hold. */
  stale: Workload;
  /** Those that it holds, in a plate's style that has to be found again. Only pixels tell whether that changes. */
  doubtful: Workload;
  reused: number;
}

export async function forecast(
  entries: Entry[],
  { rendering, opener }: BuildRequest,
  records: SiteRecords,
): Promise<Forecast> {
  const jobs = new JobList(drawablesOf(entries), rendering, records.root);
  const unsettled = new Set<SiteJob | undefined>();
  for await (const [job, result] of cachedResults(jobs.styleJobs.values(), records, opener)) {
    jobs.styles.set(job.id, records.noteOf<Result>(job.id)?.style);
    if (!result) unsettled.add(job);
  }
  const found: Forecast = { stale: { count: 0, bytes: 0 }, doubtful: { count: 0, bytes: 0 }, reused: 0 };
  let index = 0;
  for await (const [job, result] of cachedResults(jobs, records, opener)) {
    const isDoubtful = unsettled.has(jobs.styleJobOf[index++]);
    if (!result || isDoubtful) {
      const workload = result ? found.doubtful : found.stale;
      workload.count++;
      workload.bytes += costOf(job);
    } else if (result.picture?.status === "ok") found.reused++;
  }
  return found;
}
