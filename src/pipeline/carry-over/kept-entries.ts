/** Turns what was published back into entries, and puts those among the ones that were read. */
import type { Details, ImageDetails } from "../../catalog/site/details.ts";
import { keepingElements, VARIABLES_COLUMN } from "../../catalog/site/spatial-contents.ts";
import { escapePath, joinUrl } from "../../catalog/site/urls.ts";
import type { GroupName } from "../../errors.ts";
import { groupBy } from "../../maps.ts";
import type { ImageMetadata, PlateMetadata } from "../../ngff/model.ts";
import { storeCells } from "../input/store-table.ts";
import type { Entry, KeptEntry, StoreTable } from "../model/entry.ts";
import { isWithin, sortedByPath } from "../model/images.ts";

/** `path` is the store's as it is published now. A plate gets its fields once all entries are known. */
export function keptEntryOf(details: Details, path: string, baseUrl: string | undefined): KeptEntry {
  const { id, remoteUrl } = details;
  const subject =
    details.kind === "plate" ? { ...details.plate, path, fields: [] } : { ...details.image, path };
  const uri = remoteUrl ?? (baseUrl ? joinUrl(baseUrl, escapePath(path)) : "");
  return { state: "kept", id, path, groupPath: subject.groupPath, uri, remoteUrl, subject };
}

/** A warning may quote the name of a label or another element that goes, so those go too. */
export function withoutLabels(
  details: ImageDetails,
  isExcluded: (group: GroupName) => boolean,
): ImageDetails {
  const { image, picture } = details;
  const stays = ({ groupPath }: { groupPath: string }): boolean =>
    !isExcluded({ path: image.path, groupPath });
  const labelImages = image.labelImages.filter(stays);
  const spatial = image.spatial && keepingElements(image.spatial, stays);
  if (labelImages.length === image.labelImages.length && spatial === image.spatial) return details;
  return {
    ...details,
    image: { ...image, labels: labelImages.map(({ name }) => name), labelImages, spatial, warnings: [] },
    picture: picture.status === "ok" ? { ...picture, warnings: [] } : picture,
  };
}

/** A row of the earlier site's own table. */
export function entryOfRow(table: StoreTable, cells: string[], kept: Map<string, KeptEntry>): Entry {
  const { typed: path, groupPath, uri } = storeCells(table, cells);
  const [id, picture] = ["id", "picture"].map((name) => cells[table.columns.indexOf(name)]);
  const own = kept.get(id);
  // The entry knows its labels and tables better than the row, which may name one that has been excluded since.
  if (own)
    return {
      ...own,
      uri,
      listed: {
        table,
        cells: cells.map((cell, at) =>
          ["labels", VARIABLES_COLUMN].includes(table.columns[at]) ? "" : cell,
        ),
      },
    };
  const url = cells[table.at.thumbnail];
  const state = picture && !url ? "unreadable" : "unopened";
  return { state, id, path, groupPath, uri, listed: { table, cells }, thumbnail: url ? { url } : undefined };
}

/** A table's rows keep their order, and lend their cells to what is kept of their stores. */
export function merged(current: Entry[], kept: KeptEntry[]): Entry[] {
  const byPath = groupBy(sortedByPath(kept), ({ path }) => path);
  const placed = new Set<Entry>();
  const listed = current
    .filter((entry) => entry.listed)
    .flatMap((entry) => {
      const { listed, uri, groupPath } = entry;
      const own = (byPath.get(entry.path) ?? []).filter(
        (other) => !placed.has(other) && isWithin(other.groupPath, groupPath),
      );
      for (const other of own) placed.add(other);
      const lent = own.map((other) => ({ ...other, listed, uri }));
      return entry.state === "unreadable" && own.length > 0 ? lent : [entry, ...lent];
    });
  const others = [...current.filter((entry) => !entry.listed), ...kept.filter((entry) => !placed.has(entry))];
  return [...listed, ...sortedByPath(others)];
}

/**
 * Gives each plate that has kept fields its earlier wells, with the fields that there are now.
 * A plate with no field left goes, and one that has gained a field is shown as it was read.
 */
export function withEarlierWells(entries: Entry[], earlierPlates: Map<string, PlateMetadata>): Entry[] {
  const images = new Map<string, ImageMetadata>();
  const kept = new Set<ImageMetadata>();
  for (const { subject, state } of entries) {
    if (!subject || "wells" in subject) continue;
    images.set(subject.path + subject.groupPath, subject);
    if (state === "kept") kept.add(subject);
  }
  return entries.flatMap((entry): Entry[] => {
    const { subject, path, state } = entry;
    const before = earlierPlates.get(entry.id);
    if (!subject || !("wells" in subject) || !before) return [entry];
    const wells = before.wells
      .map((well) => ({ ...well, fields: well.fields.filter((group) => images.has(path + group)) }))
      .filter((well) => well.fields.length > 0);
    const fields = wells.flatMap((well) => well.fields.flatMap((group) => images.get(path + group) ?? []));
    const groups = new Set(fields.map(({ groupPath }) => groupPath));
    const isCovered = subject.fields.every(({ groupPath }) => groups.has(groupPath));
    if (state === "read" && !(isCovered && fields.some((field) => kept.has(field)))) return [entry];
    const plate = { ...subject, rows: before.rows, columns: before.columns, wells, fields };
    return fields.length > 0 ? [{ ...entry, state: "kept", subject: plate }] : [];
  });
}
