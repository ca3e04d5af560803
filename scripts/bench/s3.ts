/** Discovery in a bucket that is 30 ms away, against the time that its requests would take one by one. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import Papa from "papaparse";
import { startS3 } from "../../tests/support/s3.ts";

const DELAY_MS = 30;
const RUNS = 3;

/** `zarrium` is the command that runs Zarrium, as a program and its first arguments. */
export async function benchS3(manyFolder: string, zarrium: string[]): Promise<void> {
  // The server shares this machine's processors, so a first run records its answers and the rest replay them.
  const s3 = await startS3({ pageSize: 1000, replays: true });
  const [program, ...prefix] = zarrium;
  const discover = async (...source: string[]): Promise<{ seconds: number; paths: string[] }> => {
    const start = performance.now();
    const args = [...prefix, "discover", ...source, "--include-metadata"];
    const { stdout } = await promisify(execFile)(program, args, { maxBuffer: 1 << 28 });
    const seconds = (performance.now() - start) / 1000;
    const { data } = Papa.parse<{ path: string }>(stdout, { header: true, skipEmptyLines: true });
    return { seconds, paths: data.map(({ path }) => path) };
  };
  try {
    s3.upload(manyFolder, "bench", "many");
    const bucket = ["s3://bench/many", "--endpoint-url", s3.url];
    const expected = (await discover(manyFolder)).paths;
    await discover(...bucket);
    s3.rules.delay = DELAY_MS;
    let best = Number.POSITIVE_INFINITY;
    for (let run = 0; run < RUNS; run++) {
      s3.log.length = 0;
      const { seconds, paths } = await discover(...bucket);
      if (paths.join() !== expected.join()) throw new Error("The bucket gave other images than the folder.");
      best = Math.min(best, seconds);
    }
    const ratio = best / ((s3.log.length * DELAY_MS) / 1000);
    console.log(
      `discover on S3, ${expected.length} images, ${DELAY_MS} ms a request: ${best.toFixed(1)} s (best of ${RUNS}), ` +
        `${s3.log.length} requests, ${ratio.toFixed(3)} of requests × ${DELAY_MS} ms (target: under 0.1)`,
    );
  } finally {
    await s3.close();
  }
}
