import { sep } from "node:path";
import type { Listing } from "../../../storage/store.ts";

/** The real paths of the folders that a walk has gone down through. */
export type Trail = string[];

/** The trail into a child folder. Undefined where it is a link back to a folder that is being walked. */
export function stepInto(trail: Trail, listing: Listing, name: string): Trail | undefined {
  const target = listing.links?.get(name);
  if (target === undefined) return [...trail.slice(0, -1), `${withEnd(trail.at(-1) ?? "")}${name}`];
  const inside = withEnd(target);
  return trail.some((folder) => (folder + sep).startsWith(inside)) ? undefined : [...trail, target];
}

/** The root of a drive has its separator already. */
function withEnd(folder: string): string {
  return folder.endsWith(sep) ? folder : folder + sep;
}
