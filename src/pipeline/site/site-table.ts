/** Lays out images.csv: what Zarrium read, then the user's columns, then those that tie the site together. */
import { ambiguousCells } from "../../catalog/cell-types.ts";
import type { Config } from "../../catalog/config.ts";
import type { Picture } from "../../catalog/details.ts";
import { fitConfig, omittedColumns } from "../../catalog/fit-config.ts";
import {
  ABOUT_COLUMNS,
  describingColumns,
  METADATA_COLUMNS,
  PLACE_COLUMNS,
  placeCells,
} from "../../catalog/image-columns.ts";
import { joinSheets, type Sheet, type Subject } from "../../catalog/join.ts";
import { patternColumns } from "../../catalog/pattern.ts";
import { pagePath } from "../../catalog/site-format.ts";
import type { Table } from "../../catalog/table.ts";
import { ZarriumError } from "../../errors.ts";
import { idOf } from "../digest.ts";
import type { Image } from "../discover/inventory.ts";
import type { Listing } from "../listing/read-listing.ts";
import { type Entry, kindOf } from "./entries.ts";

const LINK_COLUMNS = ["id", "kind", "thumbnail_url", "page_url", "plate_id", "picture"];
/** No gallery works without these. */
const NEEDED_COLUMNS = ["path", "group_path", "uri", ...LINK_COLUMNS];
const PICTURE_STATES = { ok: "", empty: "no pixels", failed: "failed" };

export interface UserColumns {
  sheets: Sheet[];
  join?: string;
  pattern?: string;
  config: Config;
  /** Names the config in messages. */
  configFile: string;
}

export interface Description {
  /** A row for each entry, still without the columns that need the pictures. */
  table: Table;
  /** Its columns are spelt as the table spells them. */
  config: Config;
  omitted: string[];
  notes: string[];
  warnings: string[];
}

/** It needs no picture, so that a slip in a sheet or the config is told before the long wait. */
export function describeSite(
  entries: Entry[],
  { sheets, join, pattern, config, configFile }: UserColumns,
): Description {
  const listings = [...new Set(entries.map(({ listed }) => listed?.listing))].filter(
    (listing) => listing !== undefined,
  );
  const warnings: string[] = [];
  for (const { table, file } of [...listings, ...sheets]) warnings.push(...ambiguousCells(table, file));
  const renamed = new Map<string, string>();
  const table = describeEntries(entries, listings, renamed);
  for (const [name, kept] of renamed)
    warnings.push(`The table's column "${name}" has one of Zarrium's names, and is kept as "${kept}".`);
  const append = (more: Table): void => {
    table.columns.push(...more.columns);
    for (const [index, row] of table.rows.entries()) row.push(...more.rows[index]);
  };
  const reserved = (): string[] => [...new Set([...table.columns, ...METADATA_COLUMNS, ...NEEDED_COLUMNS])];
  if (pattern) {
    const made = patternColumns(
      pattern,
      entries.map(({ path }) => path),
    );
    const taken = reserved();
    const clashes = made.table.columns.filter((name) => taken.includes(name));
    warnings.push(
      ...made.warnings,
      ...clashes.map(
        (name) => `The pattern's {${name}} has the name of another column, and is kept as "${name} (path)".`,
      ),
    );
    append({
      ...made.table,
      columns: made.table.columns.map((name) => (clashes.includes(name) ? `${name} (path)` : name)),
    });
  }
  const joined =
    sheets.length > 0
      ? joinSheets(entries.map(joinSubjectOf), sheets, { join, reserved: reserved(), builtIn: table })
      : undefined;
  if (joined) append(joined.table);

  const sourceColumns = [...listings, ...sheets].flatMap((source) => source.table.columns);
  const known = [
    ...new Set([
      ...ABOUT_COLUMNS,
      ...METADATA_COLUMNS,
      ...NEEDED_COLUMNS,
      ...sourceColumns,
      ...table.columns,
    ]),
  ];
  const omitted = omittedColumns(config, known, configFile);
  const needed = omitted.find((name) => NEEDED_COLUMNS.includes(name) && !sourceColumns.includes(name));
  const pathColumn = omitted.find(
    (name) => name === "path" || listings.some(({ table, at }) => table.columns[at.path] === name),
  );
  if (needed ?? pathColumn) {
    throw new ZarriumError(
      `${configFile}: data.omitColumns names "${needed ?? pathColumn}", which the gallery needs to find its images.`,
      {
        hint: "Use display.hideColumns to keep it off the pages, or --exclude to leave the images out.",
      },
    );
  }
  const fitted = fitConfig(withRenamed(config, renamed), known, configFile);
  // The user's column of such a name was kept under another, which is the one that they mean.
  const isOmitted = (name: string): boolean =>
    !NEEDED_COLUMNS.includes(name) && omitted.some((base) => name === base || name.startsWith(`${base} (`));
  return {
    table: omitted.length > 0 ? keepColumns(table, (name) => !isOmitted(name)) : table,
    config: { ...fitted.config, filters: fitted.config.filters?.filter(({ column }) => !isOmitted(column)) },
    omitted,
    notes: joined?.notes ?? [],
    warnings: [...warnings, ...(joined?.warnings ?? []), ...fitted.warnings],
  };
}

function describeEntries(entries: Entry[], listings: Listing[], renamed: Map<string, string>): Table {
  const images = entries.map(describedImage);
  const read = images.filter((image) => image !== undefined);
  const describing = describingColumns(read);
  const hasUri = entries.some(({ uri }) => uri);
  const ours = [...PLACE_COLUMNS, ...(hasUri ? ["uri"] : []), ...(read.length > 0 ? describing.columns : [])];
  const namesOf = new Map(listings.map((listing) => [listing, publishedNames(listing, renamed)]));
  const columns = [...new Set([...ours, ...[...namesOf.values()].flat()])].filter(Boolean);
  const targets = new Map(
    [...namesOf].map(([listing, names]) => [listing, names.map((name) => columns.indexOf(name))]),
  );
  const rows = entries.map((entry, index) => {
    const image = images[index];
    const row = placeCells(entry);
    if (hasUri) row.push(entry.uri);
    if (image) row.push(...describing.cellsOf(image));
    while (row.length < columns.length) row.push("");
    const { listing, cells = [] } = entry.listed ?? {};
    // What the user's table says of an image wins, as their config counts on it.
    for (const [from, to] of (listing && targets.get(listing))?.entries() ?? [])
      if (to >= 0 && cells[from]) row[to] = cells[from];
    return row;
  });
  return { columns, rows };
}

/** A plate's fields are alike, so the first describes it. */
function describedImage({ subject }: Entry): Image | undefined {
  return subject && "wells" in subject
    ? { ...subject.fields[0], title: subject.name, well: undefined }
    : subject;
}

/** The name that each of a table's columns is published under. Empty for one that ours replace. */
function publishedNames({ table: { columns }, at }: Listing, renamed: Map<string, string>): string[] {
  const isOurs = LINK_COLUMNS.every((name) => columns.includes(name));
  return columns.map((name, index) => {
    // `mips` lists local files that are not copied.
    if ([at.path, at.group, at.uri, at.thumbnail].includes(index) || name === "mip_path") return "";
    if (!NEEDED_COLUMNS.includes(name)) return name;
    if (!isOurs) renamed.set(name, `${name} (sheet)`);
    return renamed.get(name) ?? "";
  });
}

function withRenamed(config: Config, renamed: Map<string, string>): Config {
  const { display, data, filters } = config;
  const nameOf = (name: string): string => renamed.get(name) ?? (name === data.pathColumn ? "path" : name);
  return {
    ...config,
    display: {
      ...display,
      titleColumn: display.titleColumn && nameOf(display.titleColumn),
      titleTemplate: display.titleTemplate?.replace(
        /\{([^{}]+)\}/g,
        (_, name: string) => `{${nameOf(name)}}`,
      ),
      hideColumns: display.hideColumns.map(nameOf),
    },
    filters: filters?.map((filter) => ({ ...filter, column: nameOf(filter.column) })),
  };
}

function keepColumns({ columns, rows }: Table, isKept: (name: string) => boolean): Table {
  const kept = columns.map(isKept);
  return {
    columns: columns.filter((_, at) => kept[at]),
    rows: rows.map((row) => row.filter((_, at) => kept[at])),
  };
}

function joinSubjectOf(entry: Entry): Subject {
  const { plate, well, title } = describedImage(entry) ?? {};
  return { path: entry.path, groupPath: entry.groupPath, kind: kindOf(entry), plate, well, title };
}

/** Completes the table, in place. `pictures` is by the id of each entry's subject. */
export function addLinks(
  table: Table,
  entries: Entry[],
  pictures: Map<string, Picture>,
  plateIds: Map<unknown, string>,
): void {
  table.columns.push(...LINK_COLUMNS);
  for (const [index, entry] of entries.entries()) {
    const picture = entry.subject && pictures.get(idOf(entry.subject));
    const thumbnail = picture?.status === "ok" ? picture.thumbnail.url : (entry.thumbnail?.url ?? "");
    const state = PICTURE_STATES[entry.isUnreadable ? "failed" : (picture?.status ?? "ok")];
    table.rows[index].push(
      entry.id,
      kindOf(entry),
      thumbnail,
      pagePath(entry.id),
      plateIds.get(entry.subject) ?? "",
      state,
    );
  }
}
