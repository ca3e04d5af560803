import type { Item, ItemView } from "../catalog/item.ts";

/** What a viewer needs to know of an image. The optional facts are known only where a build read the store. */
export interface Target {
  /** The store's base name, without `.zarr`. */
  name: string;
  /** Absolute by the time that a viewer sees it. */
  storeUrl: string;
  groupPath: string;
  isPlate?: boolean;
  zarrFormat?: 2 | 3;
  zipRoot?: string;
  /** Whether it has more than one plane. */
  isVolume?: boolean;
}

/** What the visitor has switched on. What is absent is as in the preview. */
export interface Shown {
  /** Indices into the image's channels. */
  channels?: number[];
  /** Names of its label images. */
  labels?: string[];
}

export interface Viewer {
  name: string;
  /** As the config names it. */
  icon?: string;
  /** Why it cannot open the image, as a sentence; nothing where it can. */
  refusal(target: Target): string | undefined;
  link(target: Target): string;
}

/** Nothing where the row names no store. */
export function targetOf({ item, details }: ItemView): Target | undefined {
  if (!item.storeUrl) return undefined;
  const target: Target = { name: baseName(item), storeUrl: item.storeUrl, groupPath: item.groupPath };
  if (!details) return target;
  if (details.kind === "plate") {
    return { ...target, isPlate: true, zarrFormat: details.plate.zarrFormat, zipRoot: details.plate.zipRoot };
  }
  const { zarrFormat, zipRoot, roles, shape } = details.image;
  return { ...target, zarrFormat, zipRoot, isVolume: roles.z !== undefined && shape[roles.z] > 1 };
}

function baseName({ path }: Item): string {
  const last = path.split(/[/\\]/).findLast(Boolean) ?? "";
  return (/^https?:/.test(path) ? unescaped(last) : last).replace(/\.zarr$/i, "") || "image";
}

function unescaped(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
