import { realpathSync } from "node:fs";
import { unlessThrown } from "../../errors.ts";

/**
 * The one spelling of a path, by which it can be compared. Only the system's own call puts capitals right, and
 * resolves a mapped drive. Some virtual drives on Windows refuse that call.
 */
export function realPath(path: string): string {
  return unlessThrown(() => realpathSync.native(path)) ?? realpathSync(path);
}
