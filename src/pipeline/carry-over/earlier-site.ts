/** Reads what a folder already publishes. The site itself outlives the loss of its records. */
import { join } from "node:path";
import { labelsOf } from "../../catalog/join/plate-labels.ts";
import type { Details } from "../../catalog/site/details.ts";
import {
  CONFIG_FILE,
  type DetailsPart,
  detailsPartPath,
  idPrefixes,
  SITE_FORMAT,
  TABLE_FILE,
} from "../../catalog/site/site-format.ts";
import { readTable } from "../../catalog/table/read-table.ts";
import { ZarriumError } from "../../errors.ts";
import { asRecord } from "../../ngff/json.ts";
import { sharingParts } from "../../sharing.ts";
import type { BuildRequest } from "../input/build-request.ts";
import { readUserFile } from "../input/user-files.ts";
import { OWN_COLUMNS } from "../model/columns.ts";
import type { StoreTable } from "../model/entry.ts";
import { detailsPrefixIn, readJson } from "../output/output-folder.ts";

/** One file at a time, since a large site's details are better not all held at once. */
export function* earlierDetails(root: string): Generator<Details> {
  if (Number(asRecord(readJson(join(root, CONFIG_FILE)).zarrium).format) > SITE_FORMAT) {
    throw new ZarriumError(`${root} was built by a newer release of Zarrium.`, {
      hint: "Upgrade Zarrium, or build into another folder.",
    });
  }
  const digits = detailsPrefixIn(root);
  const shared = sharingParts<Details>();
  for (const prefix of digits > 0 ? idPrefixes(digits) : []) {
    const path = detailsPartPath(prefix, digits);
    const { details } = readJson(join(root, path)) as Partial<DetailsPart>;
    for (const one of Object.values(details ?? {})) yield shared(one);
  }
}

/** The site's own table, to stand in for a source table that is down. */
export function earlierTable({ output, sheets, options, config }: BuildRequest): StoreTable {
  const file = join(output, TABLE_FILE);
  const { columns, rows } = readTable(readUserFile(file, "site's table"), file, { exact: true }).table;
  const [path, group, uri, thumbnail] = ["path", "group_path", "uri", "thumbnail_url"].map((name) =>
    columns.indexOf(name),
  );
  // The sheets and the pattern will give their cells again, as they are now.
  const joined = new Set(sheets.flatMap((sheet) => (sheet.grid ? labelsOf(sheet) : sheet.table.columns)));
  const isMadeAgain = (name: string): boolean =>
    !OWN_COLUMNS.includes(name) && (joined.has(name) || !!options.pattern?.includes(`{${name}}`));
  // What was omitted before is no longer here, and is not a misspelt name for that.
  const omitted = (config.data.omitColumns ?? []).filter((name) => !columns.includes(name));
  return {
    file,
    columns: [...columns.map((name) => (isMadeAgain(name) ? "" : name)), ...omitted],
    rows: rows.map((cells) => [...cells, ...omitted.map(() => "")]),
    at: { path, group, uri, thumbnail },
  };
}
