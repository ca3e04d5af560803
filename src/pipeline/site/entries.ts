import type { Details, Picture } from "../../catalog/details.ts";
import { METADATA_COLUMNS, metadataCells, PLACE_COLUMNS, placeCells } from "../../catalog/image-columns.ts";
import { pagePath } from "../../catalog/site-format.ts";
import type { Table } from "../../catalog/table.ts";
import { escapePath, joinUrl } from "../../catalog/urls.ts";
import type { StoreOpener } from "../../storage/location.ts";
import { idOf } from "../digest.ts";
import { type Image, type Inventory, type Plate, sortedByPlace } from "../discover/inventory.ts";

/** One row of the site's table, before the user's columns join it. */
export interface Entry {
  path: string;
  groupPath: string;
  /** The store's URL, where it is not under the site's `data/`. */
  uri: string;
  /** For `METADATA_COLUMNS`. */
  metadata: string[];
  details: Details;
}

const PICTURE_STATES = { ok: "", empty: "no pixels", failed: "failed" };

/** The URL of a store: its own, or below the base URL. Empty for a local store with no base URL. */
export async function uriOf(
  { path, location }: Image | Plate,
  baseUrl: string | undefined,
  opener: StoreOpener,
): Promise<string> {
  return baseUrl ? joinUrl(baseUrl, escapePath(path)) : ((await opener.publicUrl(location)) ?? "");
}

export async function entriesOf(
  { images, plates }: Inventory,
  pictures: Map<string, Picture>,
  uriFor: (subject: Image | Plate) => Promise<string>,
): Promise<Entry[]> {
  const plateIds = new Map(
    plates.flatMap((plate) => plate.fields.map((field) => [field, idOf(plate)] as const)),
  );
  const entries: Entry[] = [];
  for (const subject of sortedByPlace<Image | Plate>([...plates, ...images])) {
    const id = idOf(subject);
    const picture = pictures.get(id) as Picture;
    const place = { path: subject.path, groupPath: subject.groupPath, uri: await uriFor(subject) };
    if ("wells" in subject) {
      const { location: _, fields, ...plate } = subject;
      const links = fields.map((field) => {
        const own = pictures.get(idOf(field));
        const thumbnailUrl = own?.status === "ok" ? own.thumbnail.url : undefined;
        return { id: idOf(field), groupPath: field.groupPath, well: field.well ?? "", thumbnailUrl };
      });
      // A plate's fields are alike, so the first describes it.
      const metadata = metadataCells({ ...fields[0], title: plate.name, well: undefined });
      entries.push({ ...place, metadata, details: { kind: "plate", id, plate, picture, fields: links } });
    } else {
      const { location: _, ...image } = subject;
      const plateId = plateIds.get(subject);
      const details = { kind: plateId ? "field" : "image", id, image, picture, plateId } as const;
      entries.push({ ...place, metadata: metadataCells(image), details });
    }
  }
  return entries;
}

/** `own` holds the user's columns, with a row for each entry. */
export function tableOf(entries: Entry[], own: Table): Table {
  const hasUri = entries.some(({ uri }) => uri);
  const columns = [...PLACE_COLUMNS, ...(hasUri ? ["uri"] : []), ...METADATA_COLUMNS, ...own.columns];
  const rows = entries.map((entry, index) => {
    const { id, kind, picture } = entry.details;
    const thumbnail = picture.status === "ok" ? picture.thumbnail.url : "";
    const plateId = entry.details.kind === "plate" ? "" : (entry.details.plateId ?? "");
    const site = [id, kind, thumbnail, pagePath(id), plateId, PICTURE_STATES[picture.status]];
    return [
      ...placeCells(entry),
      ...(hasUri ? [entry.uri] : []),
      ...entry.metadata,
      ...own.rows[index],
      ...site,
    ];
  });
  return { columns: [...columns, "id", "kind", "thumbnail_url", "page_url", "plate_id", "picture"], rows };
}
