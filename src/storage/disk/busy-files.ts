/** Windows cannot replace or remove a file that is open, and virus scanners open each new one for a moment. */
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../errors.ts";
import { onWindows } from "../../platform.ts";

const PAUSES_MS = [5, 20, 50, 100, 200, 400, 800, 1600];

export const BUSY_HINT = "Close it in any other program, such as Excel, and run the same command again.";

/** Windows gives the same codes for an open file as for one that is protected. */
export function mayBeBusy(error: unknown): boolean {
  const code = codeOf(error);
  return code === "EBUSY" || (onWindows() && (code === "EPERM" || code === "EACCES"));
}

export function whenFreeSync<Result>(act: () => Result): Result {
  for (const ms of PAUSES_MS) {
    try {
      return act();
    } catch (error) {
      if (!mayBeBusy(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
    }
  }
  return act();
}

export async function whenFree<Result>(act: () => Promise<Result>): Promise<Result> {
  for (const ms of PAUSES_MS) {
    try {
      return await act();
    } catch (error) {
      if (!mayBeBusy(error)) throw error;
      await sleep(ms);
    }
  }
  return act();
}
