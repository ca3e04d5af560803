/** Lays out what Zarrium read of each entry, and what its row in a source table says. */
import type { Config } from "../../catalog/config/config.ts";
import { describingColumns, PLACE_COLUMNS, placeCells } from "../../catalog/site/image-columns.ts";
import { OPTICS_COLUMNS } from "../../catalog/site/layout.ts";
import type { ColumnSource } from "../../catalog/table/columns.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import { sharingParts } from "../../sharing.ts";
import { LINK_COLUMNS, NEEDED_COLUMNS } from "../model/columns.ts";
import type { Entry, StoreTable } from "../model/entry.ts";

/** `own` gives what Zarrium read, which a source table's cell of that name hides. */
export type EntryColumn = ColumnSource & { own?: ColumnSource["cell"] };

/** `renamed` is told the new name of each column of a table that had one of ours. */
export function entryColumns(
  entries: Entry[],
  tables: StoreTable[],
  renamed: Map<string, string>,
): EntryColumn[] {
  const images = entries.map(describedImage);
  const read = images.filter((image) => image !== undefined);
  const describing = describingColumns(read);
  const shared = sharingParts<string[]>();
  const described = images.map((image) => image && shared(describing.cellsOf(image)));
  const ours = new Map<string, ColumnSource["cell"]>(
    PLACE_COLUMNS.map((name, at) => [name, (row) => placeCells(entries[row])[at]]),
  );
  if (entries.some(({ uri }) => uri)) ours.set("uri", (row) => entries[row].uri);
  if (read.length > 0)
    for (const [at, name] of describing.columns.entries())
      ours.set(name, (row) => described[row]?.[at] ?? "");

  const namesOf = new Map(tables.map((table) => [table, publishedNames(table, renamed)]));
  const names = [...new Set([...ours.keys(), ...[...namesOf.values()].flat()])].filter(Boolean);
  return names.map((name) => {
    const own = ours.get(name);
    const places = new Map([...namesOf].map(([table, given]) => [table, given.indexOf(name)]));
    function cell(row: number): string {
      const { listed } = entries[row];
      const place = (listed && places.get(listed.table)) ?? -1;
      // What the user's table says of an image wins, as their config counts on it.
      return (place >= 0 && listed?.cells[place]) || own?.(row) || "";
    }
    return { name, cell, own };
  });
}

/** Adds the fields' acquisitions and the optics, each under another name where the user has a column of that one. */
export function withAcquisitionsAndOptics(columns: ColumnSource[], entries: Entry[]): ColumnSource[] {
  const acquisitions = entries.map(
    ({ subject }) => (subject && "acquisition" in subject && subject.acquisition) || "",
  );
  let all = withColumn(columns, ["acquisition", "acquisition (plate)"], acquisitions);
  for (const key of ["microscope", "objective"] as const)
    all = withColumn(
      all,
      OPTICS_COLUMNS[key],
      entries.map((entry) => describedImage(entry)?.[key] ?? ""),
    );
  return all;
}

/** Adds a column, under the first heading that is free. */
function withColumn(columns: ColumnSource[], headings: string[], cells: string[]): ColumnSource[] {
  if (!cells.some(Boolean)) return columns;
  for (const name of headings) {
    const other = columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
    if (!other) return [...columns, { name, cell: (row) => cells[row] }];
    // Rows that were carried over bring the column with them.
    const filled = cells.flatMap((own, row) => (own && other.cell(row) ? [own === other.cell(row)] : []));
    if (filled.length > 0 && filled.every(Boolean))
      return columns.with(columns.indexOf(other), { ...other, cell: (row) => other.cell(row) || cells[row] });
  }
  return columns;
}

/** A plate's fields are alike, so the first describes it. */
export function describedImage({ subject }: Entry): ImageMetadata | undefined {
  return subject && "wells" in subject
    ? { ...subject.fields[0], title: subject.name, well: undefined }
    : subject;
}

/** The name that each of a table's columns is published under. Empty for one that ours replace. */
function publishedNames({ columns, at }: StoreTable, renamed: Map<string, string>): string[] {
  const isOurs = LINK_COLUMNS.every((name) => columns.includes(name));
  return columns.map((name, index) => {
    if ([at.path, at.group, at.uri, at.thumbnail].includes(index)) return "";
    if (!NEEDED_COLUMNS.includes(name)) return name;
    if (!isOurs) renamed.set(name, `${name} (sheet)`);
    return renamed.get(name) ?? "";
  });
}

export function withRenamed(config: Config, renamed: Map<string, string>): Config {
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
