/** The ways in which a sheet's columns can stand for the keys of images. */
import { fullPathOf } from "../../errors.ts";
import { getOrCompute } from "../../maps.ts";
import type { Batch } from "./batch.ts";
import {
  type Collection,
  type Counted,
  foldValue,
  type Index,
  type KnownColumn,
  type Members,
} from "./collection.ts";
import { endingsOf, groupOf, type KeyMatch, namesOf } from "./store-index.ts";
import { rowLetters, wellOf } from "./wells.ts";

/** The images that a cell names. */
export interface Match {
  members: Members;
  /** How far it narrows a store: a field's row counts before its well's, and that before its plate's. */
  depth?: number;
  isLoose?: boolean;
  /** It names several stores. */
  isAmbiguous?: boolean;
  /** The cell is empty, and so are the images'. */
  isBlank?: boolean;
}

/** Columns that are read as a key. */
export interface Binding {
  kind: "name" | "folder" | "group" | "series" | "well" | "field" | "acquisition" | "value" | "label";
  /** By column, its key as `--join` states it. */
  keys: [column: number, key: string][];
  /** `any` where the cell is empty, and so does not narrow the row. */
  find(row: number): Match | "any" | undefined;
  /** For messages: an image's own value of the key. */
  shownFor(subject: number): string | undefined;
}

export const COUNTED = ["series", "field", "acquisition"] as const;

/** What numbers count from. */
export type Base = 0 | 1;

/** The last well of each standard plate, by its number of wells. A part of a plate may look like a smaller one. */
const LAST_WELLS: Record<number, string> = {
  96: "H12",
  384: "P24",
  1536: "AF48",
};
/** OMERO and Bio-Formats name a file's images like `a.czi [0]`, `a.lif [Series004]` and `a.czi #1`. */
const SERIES_IN_NAME = /^(.+?) ?(?:\[(.+)\]|#(\d+)| - (.+))$/;

/** How R and pandas write an empty cell. */
const MISSING = /^(n\/?a|nan|null)$/i;

export class Bindings {
  readonly #batch: Batch;
  readonly #images: Collection;
  readonly #matches = new Map<Binding, Match[]>();

  constructor(batch: Batch, images: Collection) {
    this.#batch = batch;
    this.#images = images;
  }

  /** One, or two where the names number their series and it is not clear from what. */
  name(column: number, base?: Base): Binding[] {
    const { stores, scopes, subjects } = this.#images;
    const found = new Map<string, KeyMatch>();
    const inSeries = new Map<string, [KeyMatch, string]>();
    for (const cell of this.#batch.valuesIn(column)) {
      const match = stores.find(cell);
      const [, file, ...parts] = (!match && SERIES_IN_NAME.exec(cell)) || [];
      const store = file && stores.find(file);
      if (match) found.set(cell, match);
      else if (store) inSeries.set(cell, [store, parts.find(Boolean) as string]);
    }
    if (found.size + inSeries.size === 0) return [];
    const numbers = [...inSeries.values()].flatMap(([, series]) =>
      /^\d+$/.test(series) ? Number(series) : [],
    );
    const bases =
      numbers.length === 0
        ? [undefined]
        : base === undefined
          ? basesFor(numbers, this.#images.series)
          : [base];
    const unions = new Map<KeyMatch["groups"], Members>();
    const matchOf = ({ groups, isLoose }: KeyMatch): Match | undefined => {
      const all = (): Members[] => groups.flatMap(({ path, group }) => scopes.get(`${path}\0${group}`) ?? []);
      const members =
        groups.length > 1
          ? getOrCompute(unions, groups, () => new Set(all().flatMap((one) => [...one])))
          : all()[0];
      return (
        members && {
          members,
          isLoose,
          isAmbiguous: groups.length > 1,
          depth: namesOf(groups[0].group).length,
        }
      );
    };
    const seriesIn = ([store, series]: [KeyMatch, string], from = 0): Match | undefined => {
      const counted =
        /^\d+$/.test(series) && this.#images.series.byOrdinal.get(String(Number(series) - from));
      const groups = [...(matchOf(store)?.members ?? [])]
        .filter((at) =>
          counted ? counted.has(at) : foldValue(subjects[at].title ?? "") === foldValue(series),
        )
        .map((at) => ({ path: subjects[at].path, group: groupOf(subjects[at].groupPath) }));
      return groups.length > 0 && (store.groups.length === 1 || groups.length > 1)
        ? matchOf({ ...store, groups })
        : undefined;
    };
    return bases.map((from) =>
      this.#byCell(
        "name",
        column,
        keyFrom("name", from),
        (at) => subjects[at].path,
        (cell) => {
          const [match, series] = [found.get(cell), inSeries.get(cell)];
          return match ? matchOf(match) : series && seriesIn(series, from);
        },
      ),
    );
  }

  /** A cell may be a whole path, of which the end is a folder of the source. */
  folder(column: number): Binding {
    const { folders, subjects } = this.#images;
    const shownFor = (at: number): string => subjects[at].path.replace(/\/?[^/]*$/, "");
    return this.#byCell("folder", column, "folder", shownFor, (cell) =>
      matchIn(folders, endingsOf(namesOf(cell.toLowerCase())).find((ending) => folders.has(ending)) ?? ""),
    );
  }

  group(column: number): Binding {
    const { groups, subjects } = this.#images;
    return this.#byCell(
      "group",
      column,
      "group",
      (at) => subjects[at].groupPath,
      (cell) => (groupOf(cell) ? matchIn(groups, groupOf(cell), namesOf(cell).length) : "any"),
    );
  }

  well(column: number): Binding {
    const { wells, subjects } = this.#images;
    return this.#byCell(
      "well",
      column,
      "well",
      (at) => subjects[at].well,
      (cell) => (cell ? matchIn(wells, wellOf(cell), 2) : "any"),
    );
  }

  /** One, or more where numbers could count from 0 or from 1. */
  rowAndColumn(columns: [number, number], stated: (Base | undefined)[] = []): Binding[] {
    const { wells, subjects } = this.#images;
    const { rows } = this.#batch;
    const wellIn = (row: string[], [down, across]: Base[]): string => {
      const [first, second] = columns.map((column) => foldValue(row[column]));
      if (wells.has(wellOf(`${first}/${second}`)) && !/^[a-z]+$/.test(first))
        return wellOf(`${first}/${second}`);
      const letters = /^\d+$/.test(first) ? rowLetters(Number(first) - down) : first;
      return wellOf(letters + (/^\d+$/.test(second) ? Number(second) + 1 - across : second));
    };
    const [hasNumberedRows] = columns.map((column) => this.#batch.isNumeric(column));
    const [down, across] = columns.map(
      (column, at) =>
        stated[at] ?? (this.#batch.valuesIn(column).some((cell) => foldValue(cell) === "0") ? 0 : undefined),
    );
    // Rows and columns count alike, unless one of them shows otherwise. Beside a letter, a number is the column's name.
    const alike = (base: Base): Base[] => [down ?? base, across ?? base];
    const named = (bases: Base[]): Set<string> =>
      new Set(rows.flatMap((row) => (row[columns[0]] ? wellIn(row, bases) : [])));
    const given = stated.find((base) => base !== undefined) ?? (hasNumberedRows ? undefined : 1);
    const tried =
      given === undefined && (down === undefined || across === undefined)
        ? [alike(1), alike(0)]
        : [alike(given ?? 0)];
    const fitting = bestFitting(tried, named, wells);
    return (isWholePlate(named(tried[0])) ? [tried[0]] : fitting).map((bases) => ({
      kind: "well",
      keys: [
        [columns[0], keyFrom("row", hasNumberedRows ? bases[0] : undefined)],
        [columns[1], keyFrom("column", hasNumberedRows || bases[1] === 0 ? bases[1] : undefined)],
      ],
      find: (row) =>
        columns.some((column) => rows[row][column]) ? matchIn(wells, wellIn(rows[row], bases), 2) : "any",
      shownFor: (at) => subjects[at].well,
    }));
  }

  /** By name where the cells are the stores' own names, else by number. */
  counted(kind: (typeof COUNTED)[number], column: number, base?: Base): Binding[] {
    const images = this.#images;
    const values = this.#batch.valuesIn(column);
    const numberIn = (cell: string): number => Number(/^\D{0,12}?(\d+)(\.0)?$/.exec(cell)?.[1]);
    const numbers = values.map(numberIn).filter((number) => !Number.isNaN(number));
    let counted = {
      series: () => images.series,
      field: () => images.fields,
      acquisition: () => images.acquisitions,
    }[kind]();
    const hasCycles = kind === "field" && images.acquisitions.byName.size > 1;
    if (
      hasCycles &&
      numbers.every((number) => number - Number(!numbers.includes(0)) < images.sites.byOrdinal.size)
    )
      counted = images.sites;
    const depth = { series: 1, field: 1, acquisition: 0.5 }[kind];
    const shownFor = (at: number): string | undefined =>
      kind === "acquisition"
        ? images.subjects[at].acquisition
        : namesOf(images.subjects[at].groupPath).at(-1);
    const by = (key: string, find: (cell: string) => Match | undefined): Binding =>
      this.#byCell(kind, column, key, shownFor, (cell) => (cell ? find(cell) : "any"));
    const titles =
      kind === "series" ? images.indexBy(({ title }) => (title ? [foldValue(title)] : [])) : undefined;
    const names = [counted.byName, titles].find((index) =>
      values.some((cell) => !/^\d+(\.0)?$/.test(cell) && index?.has(foldValue(cell))),
    );
    if (names && base === undefined) return [by(kind, (cell) => matchIn(names, foldValue(cell), depth))];
    if (numbers.length === 0) return [];
    return (base === undefined ? basesFor(numbers, counted) : [base]).map((from) =>
      by(keyFrom(kind, from), (cell) => matchIn(counted.byOrdinal, String(numberIn(cell) - from), depth)),
    );
  }

  /**
   * An empty cell matches an empty one, as a compound table's row for the solvent does. That holds only in stores
   * that the other rows describe, and not for a lone note.
   */
  value(column: number, known: KnownColumn): Binding {
    const index = this.#images.valuesOf(known);
    const { subjects } = this.#images;
    const { rows } = this.#batch;
    const isBlank = (cell: string): boolean => !cell || (MISSING.test(cell) && !index.has(foldValue(cell)));
    const blanks = (): Match | undefined => {
      const matched = this.#batch.valuesIn(column).flatMap((cell) => [...(index.get(foldValue(cell)) ?? [])]);
      const paths = new Set(matched.map((at) => subjects[at].path));
      const members = new Set([...(index.get("") ?? [])].filter((at) => paths.has(subjects[at].path)));
      return members.size > 0 ? { members, isBlank: true } : undefined;
    };
    const { find, ...binding } = this.#byCell("value", column, `column:${known.name}`, known.cell, (cell) =>
      isBlank(cell) ? blanks() : matchIn(index, foldValue(cell)),
    );
    const isNote = (row: string[]): boolean =>
      !row[column] && row.length > 2 && row.filter(Boolean).length < 2;
    return { ...binding, find: (row) => (isNote(rows[row]) ? undefined : find(row)) };
  }

  matchesOf(binding: Binding): Match[] {
    return getOrCompute(this.#matches, binding, () =>
      [...new Set(this.#batch.rows.map((_, row) => binding.find(row)))].filter(
        (match) => typeof match === "object",
      ),
    );
  }

  /** For a column that the user stated, and that holds no such key. */
  nothing(kind: Binding["kind"], column: number): Binding {
    return this.#byCell(
      kind,
      column,
      kind,
      (at) => fullPathOf(this.#images.subjects[at]),
      () => undefined,
    );
  }

  #byCell(
    kind: Binding["kind"],
    column: number,
    key: string,
    shownFor: Binding["shownFor"],
    find: (cell: string) => Match | "any" | undefined,
  ): Binding {
    const found = new Map<string, Match | "any" | undefined>();
    const { rows } = this.#batch;
    return {
      kind,
      keys: [[column, key]],
      shownFor,
      find: (row) => getOrCompute(found, rows[row][column], () => find(rows[row][column])),
    };
  }
}

function matchIn(index: Index, value: string, depth = 0): Match | undefined {
  const members = index.get(value);
  return members && { members, depth };
}

function isWholePlate(wells: Set<string>): boolean {
  return wells.has("A1") && wells.has(LAST_WELLS[wells.size]);
}

function keyFrom(key: string, base: Base | undefined): string {
  return base === undefined ? key : `${key}-from-${base}`;
}

/** What a whole column of numbers may count from. */
function basesFor(numbers: number[], { byOrdinal, startsAtOne }: Counted): Base[] {
  if (numbers.includes(0)) return [0];
  if (startsAtOne) return [1];
  return bestFitting<Base>(
    [1, 0],
    (base) => new Set(numbers.map((number) => String(number - base))),
    byOrdinal,
  );
}

/**
 * The first reading, from 1, is the usual one. Only a 0 settles the other, since it may fit better by chance.
 * A reading is better where it leaves none of the sheet's values over, or none of the images'.
 */
function bestFitting<Reading>(
  readings: Reading[],
  valuesOf: (reading: Reading) => Set<string>,
  index: Index,
): Reading[] {
  const scores = readings.map((reading) => {
    const values = valuesOf(reading);
    const shared = [...values].filter((value) => index.has(value)).length;
    return Number(shared === values.size) + Number(shared === index.size);
  });
  return readings.length > 1 && scores[0] <= scores[1] ? readings : [readings[0]];
}

export function binds(bindings: Binding[], kind: Binding["kind"]): boolean {
  return bindings.some((binding) => binding.kind === kind);
}
