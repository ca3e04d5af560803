import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives a run of the browser tests one folder for its sites, which outlives a worker that fails. */
export default async function setUp(): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), "zarrium-e2e-"));
  process.env.ZARRIUM_TEST_SITES = folder;
  return () => rm(folder, { recursive: true, force: true });
}
