import type { DrawSettings } from "../../imaging/draw.ts";
import type { StoreLocation } from "../../storage/location.ts";
import { isUrl } from "../../storage/remote-address.ts";

export interface RenderOptions {
  /** How the planes along z become one. `auto` takes a slice of bright volumes and the maximum of dark ones. */
  projection?: DrawSettings["projection"];
  /** The most decoded bytes to read for one image. Default: 16 GiB from a disk, 1 GiB over a network. */
  budget?: number;
  /** How many threads render. Default: one per processor that the process may use. */
  workers?: number;
}

const BUDGET = { local: 16 * 2 ** 30, remote: 2 ** 30 };

export function drawSettings(options: RenderOptions, edge: number, { source }: StoreLocation): DrawSettings {
  return {
    projection: options.projection ?? "auto",
    edge,
    budget: options.budget ?? (isUrl(source) ? BUDGET.remote : BUDGET.local),
  };
}
