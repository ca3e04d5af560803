import { describingColumns } from "../../../catalog/site/image-columns.ts";
import { checkCells } from "../../../catalog/table/table-limits.ts";
import { type Group, type Hierarchy, isLevelName, visibleFolders } from "../../../groups/hierarchy.ts";
import { type ReadImage, readMetadata, type Surroundings } from "../../../groups/read-metadata.ts";
import { foldersBeside } from "../../../ngff/group.ts";
import type { Multiscale } from "../../../ngff/multiscale.ts";
import { sharingParts } from "../../../sharing.ts";
import { joinKey, type Listing } from "../../../storage/store.ts";
import type { Image } from "../../model/images.ts";
import { contentsFor } from "../spatial/contents.ts";
import type { PlacedElement } from "../spatial/read-elements.ts";
import type { StoreScan } from "./store-scan.ts";

/** Folders in an image's group that are known to hold no level and no other image. */
const COMPANIONS = ["labels", "tables", "OME", "thumbnails", "coordinateTransformations"];

/** With the elements of the SpatialData store that the image is in. */
export type Around = Surroundings & { elements?: PlacedElement[] };

const shared = sharingParts<ReadImage["metadata"]>();

/** Adds the image to the scan's findings, unless it is excluded by its name. */
export async function readImage(scan: StoreScan, group: Group, around: Around): Promise<Image | undefined> {
  const { hierarchy, path, location } = scan;
  const { key } = group;
  const read = await readMetadata(scan, group, around);
  if (!read) return undefined;
  const { metadata, multiscale, listing } = read;
  // Derived images, such as a projection, are sometimes kept in the group of their original.
  for (const name of undeclaredFolders(listing, multiscale)) {
    const child = joinKey(key, name);
    if (scan.excludes(child)) continue;
    const node = await hierarchy.node(child).catch(() => "unreadable");
    if (node === "array") {
      if (await hasRank(hierarchy, child, group, metadata.axes.length))
        metadata.warnings.push(`The array ${name} is present but not declared, and is not shown.`);
    } else if (node || !isLevelName(name)) scan.searchLater(key, name, listing);
  }
  if (around.elements) metadata.spatial = contentsFor(group.attributes, around.elements);
  const image: Image = { path, zipRoot: location.zipRoot, ...shared(metadata), location };
  checkCells(describingColumns([image]).cellsOf(image));
  scan.addImage(image);
  return image;
}

function undeclaredFolders(listing: Listing | undefined, { datasets }: Multiscale): string[] {
  return foldersBeside([...COMPANIONS, ...datasets.map(({ path }) => path)], visibleFolders(listing));
}

/** An array of another rank is a header or a table, as in NIfTI-Zarr. */
async function hasRank(
  hierarchy: Hierarchy,
  key: string,
  { zarrFormat }: Group,
  rank: number,
): Promise<boolean> {
  const array = await hierarchy.array(key, zarrFormat).catch(() => undefined);
  return array?.shape.length === rank;
}
