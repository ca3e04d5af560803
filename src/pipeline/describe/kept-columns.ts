/** What `data.keepColumns` chooses among the columns of the user's tables. */

import { ABOUT_COLUMNS } from "../../catalog/site/image-columns.ts";
import { OPTICS } from "../../catalog/site/layout.ts";
import { suggestion } from "../../catalog/suggest.ts";
import type { ColumnSource } from "../../catalog/table/columns.ts";
import { foldName, type Table } from "../../catalog/table/table.ts";
import type { Problem } from "../../errors.ts";
import { OWN_COLUMNS } from "../model/columns.ts";
import type { EntryColumn } from "./columns.ts";

const SHARED_COLUMNS = ["name", "image_name", ...ABOUT_COLUMNS];

export class KeptColumns {
  /** A name that matches nothing lets no column out, so it need not stop the build. */
  readonly warnings: Problem[] = [];
  readonly #patterns: RegExp[] | undefined;
  readonly #given: Set<string>;
  readonly #pathPattern: string;

  constructor(
    names: string[] | undefined,
    tables: Table[],
    known: string[],
    options: { config?: string; pattern?: string },
  ) {
    this.#patterns = names?.map(patternOf);
    this.#given = new Set(tables.flatMap(({ columns }) => columns));
    this.#pathPattern = options.pattern ?? "";
    for (const [at, name] of names?.entries() ?? []) {
      if (known.some((column) => this.#patterns?.[at].test(foldName(column)))) continue;
      const message = `${options.config}: data.keepColumns[${at}] names "${name}", which matches no column.${suggestion(name, known)}`;
      this.warnings.push({ path: "", message });
    }
  }

  drops(name: string): boolean {
    return !this.#keeps(name) && !this.#isOurs(name);
  }

  /** Of a column that the stores and the user's tables both fill with their own words, only the stores' stay. */
  withoutDropped(column: EntryColumn): ColumnSource | undefined {
    const { name, own } = column;
    if (this.#keeps(name) || !this.#given.has(name) || !SHARED_COLUMNS.includes(name)) return column;
    return own && { name, cell: own };
  }

  /** Also the copies that a join makes, like `Drug (sheet)`, but no column that the user named so. */
  #keeps(name: string): boolean {
    const base = this.#given.has(name) ? name : name.replace(/ \([^(]*\)( \d+)?$/, "");
    return this.#patterns?.some((pattern) => [name, base].some((one) => pattern.test(foldName(one)))) ?? true;
  }

  #isOurs(name: string): boolean {
    if (OWN_COLUMNS.includes(name) || ABOUT_COLUMNS.includes(name)) return true;
    if (/^acquisition( \(plate\))?$/.test(name) || OPTICS.includes(name)) return !this.#given.has(name);
    return this.#pathPattern.includes(`{${name.replace(/ \(path\)$/, "")}}`);
  }
}

function patternOf(name: string): RegExp {
  const parts = foldName(name)
    .split(/\*+/)
    .map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`);
}
