import { availableParallelism } from "node:os";

/** Slurm, LSF, Grid Engine and PBS say here what they allocated. Not every cluster holds a job to that. */
const ALLOCATIONS = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "LSB_DJOB_NUMPROC", "NSLOTS", "NCPUS"];

/** How many processors this process may use. */
export function usableProcessors(): number {
  const allocated = ALLOCATIONS.map((name) => Number(process.env[name])).find(
    (count) => Number.isInteger(count) && count > 0,
  );
  return Math.min(availableParallelism(), allocated ?? Number.POSITIVE_INFINITY);
}
