import type { GroupName } from "../../errors.ts";
import { idOf } from "../../pipeline/model/images.ts";
import { onWindows } from "../../platform.ts";

export interface Naming {
  naming: "nested" | "flat";
  mipFilename: string;
  thumbFilename: string;
}

export interface PictureNames {
  mip: string;
  thumbnail: string;
}

type Name = Required<GroupName>;

/** File systems allow 255 bytes, and the file's own name has to fit too. */
const LONGEST_STEM = 160;

/** Zarrcade's names, relative to the output folder. Images that would share one each get their id in it. */
export function namePictures(images: Name[], { naming, mipFilename, thumbFilename }: Naming): PictureNames[] {
  const stems = images.map(naming === "flat" ? flatStem : nestedStem);
  // Many disks do not tell upper case from lower.
  const fold = (stem: string): string => stem.normalize().toLowerCase();
  const uses = new Map<string, number>();
  for (const stem of stems) uses.set(fold(stem), (uses.get(fold(stem)) ?? 0) + 1);
  return stems.map((stem, index) => {
    const unique = uses.get(fold(stem)) === 1 ? stem : `${stem}_${idOf(images[index]).slice(0, 8)}`;
    const start = unique + (naming === "flat" ? "_" : "/");
    return { mip: start + mipFilename, thumbnail: start + thumbFilename };
  });
}

/** A table's paths may be absolute, or URLs, or lead upwards. None of that may lead out of the output folder. */
function namesIn(path: string): string[] {
  const names = path.replace(/^(https?:[^?]*)\?.*/is, "$1").split(/[\\/]/);
  return names
    .filter((name) => name !== "" && name !== ".")
    .map((name) => (name === ".." ? "_" : onWindows() ? fitForWindows(name) : name));
}

/** It refuses some characters, such as the colon of `s3:` or `D:`, a dot or space at the end, and devices' names. */
function fitForWindows(name: string): string {
  return name
    .replace(/[<>:"|?*\p{Cc}]|[. ]$/gu, "_")
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=$|\.)/i, "$&_");
}

function nestedStem({ path, groupPath }: Name): string {
  return [...namesIn(path.replaceAll(".zarr", "")), ...namesIn(groupPath)].join("/") || "_";
}

function flatStem({ path, groupPath }: Name): string {
  const store = (namesIn(path).at(-1) ?? "").replace(/\.zarr$/, "");
  const letters = [...[store, ...namesIn(groupPath)].join("_")];
  while (Buffer.byteLength(letters.join("")) > LONGEST_STEM) letters.pop();
  return letters.join("");
}
