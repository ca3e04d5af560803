import { asInnerPath, asList, asNumber, asRecord, asText, isRecord, type Json } from "./json.ts";

export interface WellPlace {
  path: string;
  name: string;
  row: number;
  column: number;
}

/** The rows, columns and wells that a plate declares, to which undeclared wells can be added. */
export class PlateLayout {
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly rows: string[];
  readonly columns: string[];
  readonly wells: WellPlace[] = [];
  readonly #paths = new Set<string>();

  constructor(attributes: Json, warn: (message: string) => void) {
    const plate = asRecord(attributes.plate);
    this.name = asText(plate.name);
    this.version = asText(asRecord(attributes.ome).version) ?? asText(plate.version);
    this.rows = headings(plate.rows);
    this.columns = headings(plate.columns);
    for (const stored of asList(plate.wells)) {
      const well = isRecord(stored) ? stored : { path: stored };
      const path = asInnerPath(well.path);
      if (!path) warn("A well has no path, and was left out.");
      else if (!this.has(path)) this.#declare(path, well, warn);
    }
  }

  has(path: string): boolean {
    return this.#paths.has(path);
  }

  /** Places a well by the last two names of its path, adding a row or column where there is none. */
  add(path: string): void {
    const [row, column] = rowAndColumn(path);
    const indexIn = (names: string[], name: string): number =>
      findHeading(names, name) ?? names.push(name) - 1;
    this.#put(path, indexIn(this.rows, row), indexIn(this.columns, column));
  }

  #declare(path: string, well: Json, warn: (message: string) => void): void {
    const [rowName, columnName] = rowAndColumn(path);
    const byName = [findHeading(this.rows, rowName), findHeading(this.columns, columnName)];
    const row = asNumber(well.rowIndex ?? well.row_index);
    const column = asNumber(well.columnIndex ?? well.column_index);
    const isNamed = !byName.includes(undefined);
    if (row !== undefined && column !== undefined && row in this.rows && column in this.columns) {
      // Older bioformats2raw names the folders by index: 4/11 is the fifth row's twelfth well.
      const isPathOfIndices = rowName === String(row) && columnName === String(column);
      if (!isNamed || isPathOfIndices || (byName[0] === row && byName[1] === column)) {
        this.#put(path, row, column);
        return;
      }
      warn(`The row and column indices of well ${path} contradict its path; the path was followed.`);
    }
    this.add(path);
  }

  #put(path: string, row: number, column: number): void {
    this.#paths.add(path);
    this.wells.push({ path, row, column, name: wellName(this.rows[row], this.columns[column]) });
  }
}

/** `B03` from `B` and `03`; other names keep a slash between them, so that they can be told apart. */
export function wellName(row: string, column: string): string {
  return /^[a-z]{1,2}$/i.test(row) && /^\d+$/.test(column) ? row + column : `${row}/${column}`;
}

function rowAndColumn(path: string): [string, string] {
  const names = path.split("/");
  if (names.length > 1) return names.slice(-2) as [string, string];
  const [, row, column] = /^([a-z]+)(\d+)$/i.exec(path) ?? [];
  return row ? [row, column] : [path, "1"];
}

function headings(list: unknown): string[] {
  return asList(list).map((item, index) => asText(isRecord(item) ? item.name : item) ?? String(index + 1));
}

function findHeading(names: string[], name: string): number | undefined {
  const plain = (text: string): string => text.toUpperCase().replace(/^0+(?=\d)/, "");
  const exact = names.indexOf(name);
  const index = exact >= 0 ? exact : names.findIndex((other) => plain(other) === plain(name));
  return index < 0 ? undefined : index;
}
