/** The third step: joins the user's tables to the entries. It needs no picture, so a slip is told before the long wait. */
import type { Config } from "../../catalog/config/config.ts";
import { fitConfig } from "../../catalog/config/fit-config.ts";
import { joinSheets, type Subject } from "../../catalog/join/join.ts";
import { patternColumns } from "../../catalog/join/pattern.ts";
import { ABOUT_COLUMNS } from "../../catalog/site/image-columns.ts";
import { OPTICS_COLUMNS } from "../../catalog/site/layout.ts";
import { ambiguousCells } from "../../catalog/table/cell-types.ts";
import { type ColumnSource, type ColumnTable, columnSourcesOf } from "../../catalog/table/columns.ts";
import type { Problem } from "../../errors.ts";
import type { BuildRequest } from "../input/build-request.ts";
import { OWN_COLUMNS } from "../model/columns.ts";
import { type Entry, kindOf } from "../model/entry.ts";
import { describedImage, entryColumns, withAcquisitionsAndOptics, withRenamed } from "./columns.ts";
import { Gate } from "./gate.ts";
import { entryWarnings } from "./warnings.ts";

export interface Description {
  /** A row for each entry, as it may be published. The columns that need the pictures are still missing. */
  table: ColumnTable;
  /** Its columns are spelt as the table spells them. */
  config: Config;
  gate: Gate;
  notes: string[];
  warnings: Problem[];
}

export function describeEntries(entries: Entry[], request: BuildRequest): Description {
  const { config, options, sheets } = request;
  const tables = [...new Set(entries.flatMap(({ listed }) => listed?.table ?? []))];
  const renamed = new Map<string, string>();
  const own = entryColumns(entries, tables, renamed);
  const fromPaths = columnsFromPaths(options.pattern, entries, reservedBy(own));
  const beforeJoin = [...own, ...fromPaths.columns];
  const joined = joinSheets(sheets.length > 0 ? entries.map(subjectOf) : [], sheets, {
    keyColumns: [
      ...own.filter(({ name }) => !OWN_COLUMNS.includes(name) && !ABOUT_COLUMNS.includes(name)),
      ...fromPaths.columns,
    ],
    reserved: reservedBy(beforeJoin),
    builtIn: beforeJoin,
  });
  const columns = withAcquisitionsAndOptics([...beforeJoin, ...joined.columns], entries);

  const given = [...tables, ...sheets.map(({ table }) => table)];
  const known = [
    ...new Set([
      ...ABOUT_COLUMNS,
      ...Object.keys(OPTICS_COLUMNS),
      ...OWN_COLUMNS,
      ...given.flatMap(({ columns }) => columns),
      ...reservedBy(columns),
    ]),
  ];
  const gate = new Gate(request, known, tables);
  const fitted = fitConfig(withRenamed(config, renamed), known, options.config ?? "");
  const admitted = gate.table(columns, entries.length);
  const messages = [
    ...tables.flatMap((table) => ambiguousCells(table, table.file)),
    ...[...renamed].map(
      ([name, kept]) => `The table's column "${name}" has one of Zarrium's names, and is kept as "${kept}".`,
    ),
    ...fromPaths.warnings,
    ...joined.warnings,
    ...fitted.warnings,
  ];
  return {
    table: admitted.table,
    config: gate.config(fitted.config),
    gate,
    notes: [...joined.notes, ...admitted.notes],
    warnings: [
      ...messages.map((message) => ({ path: "", message })),
      ...admitted.warnings,
      ...entryWarnings(entries),
    ],
  };
}

function reservedBy(columns: ColumnSource[]): string[] {
  return [...new Set([...columns.map(({ name }) => name), ...OWN_COLUMNS])];
}

function columnsFromPaths(
  pattern: string | undefined,
  entries: Entry[],
  reserved: string[],
): { columns: ColumnSource[]; warnings: string[] } {
  if (!pattern) return { columns: [], warnings: [] };
  const { table, warnings } = patternColumns(
    pattern,
    entries.map(({ path }) => path),
  );
  const columns = table.columns.map((name) => {
    if (!reserved.includes(name)) return name;
    warnings.push(`The pattern's {${name}} has the name of another column, and is kept as "${name} (path)".`);
    return `${name} (path)`;
  });
  return { columns: columnSourcesOf({ ...table, columns }), warnings };
}

function subjectOf(entry: Entry): Subject {
  const { plate, well, title, acquisition } = describedImage(entry) ?? {};
  const kind = kindOf(entry);
  return {
    path: entry.path,
    groupPath: entry.groupPath,
    kind,
    plate,
    well,
    title,
    acquisition: kind === "field" ? acquisition : undefined,
  };
}
