import { createHash } from "node:crypto";

/** The first hex digits of a SHA-256. */
export function digest(content: string | Uint8Array, digits = 32): string {
  return createHash("sha256").update(content).digest("hex").slice(0, digits);
}

/** An image's or plate's id. Links depend on it, so it must never change. */
export function idOf({ path, groupPath }: { path: string; groupPath: string }): string {
  return digest(`${path}\0${groupPath}`, 16);
}
