/** Gathers the sets of keys by which a sheet might join, from the user's word, the headings and the cells. */
import type { Batch } from "./batch.ts";
import { type Binding, Bindings, binds, COUNTED } from "./bindings.ts";
import { type Collection, foldValue, type KnownColumn } from "./collection.ts";
import { hints, isDestination, isRowNumber, namesPlates, says, wellPartOf, wordsOf } from "./headings.ts";
import type { Pair, Pairing } from "./pairing.ts";
import { statedKeys } from "./stated-keys.ts";
import { looksLikeWell } from "./wells.ts";

/** `prior` is how much its headings speak for it. */
export interface Candidate {
  bindings: Binding[];
  prior: number;
}

/** For a column named `path`; for a heading that says its key; and so on, down to what often fits by chance. */
const PRIOR = { path: 1e6, said: 4, destination: 2, plain: 1, chance: 0.25, rowNumber: 0.01 };

export class Candidates {
  /** The columns that the user has not spoken of. */
  readonly #free: number[];
  readonly #batch: Batch;
  readonly #images: Collection;
  readonly #bind: Bindings;
  /** Each holds the readings of one stated key. */
  readonly #stated: Binding[][];

  constructor(batch: Batch, images: Collection) {
    this.#batch = batch;
    this.#images = images;
    this.#bind = new Bindings(batch, images);
    this.#stated = statedKeys(batch, images, this.#bind);
    this.#free = [...batch.columns.keys()].filter(
      (column) => !batch.sheets[0].keys.has(batch.columns[column]),
    );
  }

  /** Those that find images by their stores or wells. */
  direct(): Candidate[] {
    const stores = this.#options("name", () => this.#stores());
    const wells = this.#options("well", () => this.#wells());
    const named = wells.filter(({ prior }) => prior > PRIOR.chance);
    const byStore = stores.flatMap((store) => {
      const matches = this.#bind.matchesOf(store.bindings[0]);
      const group = this.#group();
      const isExact =
        matches.every(({ depth }) => depth) ||
        group.some(({ bindings }) => this.#bind.matchesOf(bindings[0]).length > 0);
      const inPlates = !isExact && matches.some(({ members }) => this.#images.isPlate(members));
      const series = !isExact && this.#images.series.byOrdinal.size > 1 ? this.#said("series") : [];
      return product([
        [store],
        group,
        this.#saidFolders(),
        series,
        ...(inPlates ? [named, this.#said("field"), this.#said("acquisition")] : []),
      ]);
    });
    // Where a column plainly names the stores, wells alone would spread its rows over every plate.
    const hasStores =
      this.#has("name") ||
      stores.some(
        ({ prior, bindings: [binding] }) => prior > PRIOR.chance && this.#plainlyNamesStores(binding),
      );
    const byWell =
      hasStores || wells.length === 0
        ? []
        : product([wells, ...this.#plateTies(), this.#said("field"), this.#said("acquisition")]);
    return this.#withStated([...byStore, ...byWell]);
  }

  /** Those that go through another sheet's or the pattern's columns, a folder or an acquisition. */
  indirect(): Candidate[] {
    if (this.#has("name") || this.#has("well")) return [];
    const alike = this.#free
      .flatMap((column) => this.#knownAlike(column).map((known) => this.#bind.value(column, known)))
      .filter((binding) => this.#bind.matchesOf(binding).length > 0);
    if (this.#stated.length > 0) return this.#withStated([{ bindings: alike, prior: PRIOR.chance }]);
    const overlapping = alike.length > 0 ? [] : this.#byValues(this.#free, this.#images.known);
    const others = [
      ...this.#folders(this.#free),
      ...this.#said("acquisition").flatMap(({ bindings }) => bindings),
    ];
    return [
      ...(alike.length > 0 ? [alike] : []),
      ...[...overlapping, ...others].map((binding) => [binding]),
    ].map((bindings) => ({ bindings, prior: PRIOR.chance }));
  }

  /**
   * A list of compounds may have wells of its own, those of the stock plate. It shows by giving wells other
   * compounds than an earlier sheet did, and by having more to say of them.
   */
  lookupsAgainst({ bindings, pairs, prior }: Pairing & Candidate): Candidate[] {
    const { rows } = this.#batch;
    const others = this.#free.filter((column) => !bindings.flatMap(columnsOf).includes(column));
    if (this.#has("well") || others.every((column) => this.#knownAlike(column).length > 0)) return [];
    return others.flatMap((column) =>
      this.#knownAlike(column).flatMap((known) => {
        const differs = ({ subjects, rows: [row] }: Pair): boolean =>
          subjects.some(
            (at) =>
              known.cell(at) &&
              rows[row][column] &&
              foldValue(known.cell(at)) !== foldValue(rows[row][column]),
          );
        return pairs.some(differs) ? { bindings: [this.#bind.value(column, known)], prior } : [];
      }),
    );
  }

  /** Keys that are too uncertain to use, unless rows that disagree show that one is missing. */
  furtherKeys(used: Binding[]): Binding[] {
    const { columns } = this.#batch;
    const free = this.#free.filter((column) => !used.some((binding) => columnsOf(binding).includes(column)));
    const lacks = (kind: Binding["kind"]): boolean => !binds(used, kind);
    const counted = COUNTED.filter(lacks).flatMap((kind) =>
      free
        .filter((column) => hints(columns[column], kind))
        .flatMap((column) => this.#bind.counted(kind, column)),
    );
    const wells = lacks("well") ? this.#wells().flatMap(({ bindings }) => bindings) : [];
    const alike = free.flatMap((column) =>
      this.#knownAlike(column).map((known) => this.#bind.value(column, known)),
    );
    return [
      ...wells,
      ...counted,
      ...(lacks("folder") ? this.#folders(free) : []),
      ...alike,
      ...this.#byValues(free, this.#images.known),
    ].filter((binding) => columnsOf(binding).every((column) => free.includes(column)));
  }

  /** The free columns that name plates. A barcode that differs from row to row is a sample's. */
  plateColumns(): number[] {
    const batch = this.#batch;
    return this.#free.filter((column) => {
      const [heading, count] = [batch.columns[column], batch.valuesIn(column).length];
      const repeats =
        count === 1 || count <= batch.rows.length / 2 || /plate|^barcode/.test(wordsOf(heading));
      return count > 0 && (wordsOf(heading) === "path" || (namesPlates(heading) && repeats));
    });
  }

  #stores(): Candidate[] {
    const batch = this.#batch;
    return this.#free.flatMap((column) => {
      const heading = batch.columns[column];
      const isOtherKey = wellPartOf(heading) || COUNTED.some((kind) => says(heading, kind));
      // Measurements name no store, and some tables have thousands of columns of them.
      const isMeasured = batch.rows
        .slice(0, 20)
        .some((row) => /^-?\d*\.\d{3,}(e[-+]?\d+)?$/i.test(row[column]));
      if (isOtherKey || (isMeasured && !says(heading, "name"))) return [];
      const readings = this.#bind.name(column);
      const prior = readings.length > 0 ? this.#priorOfStores(column, readings[0]) : 0;
      return prior > 0 ? readings.map((binding) => ({ bindings: [binding], prior })) : [];
    });
  }

  #priorOfStores(column: number, binding: Binding): number {
    const batch = this.#batch;
    const heading = batch.columns[column];
    if (wordsOf(heading) === "path") return PRIOR.path;
    if (says(heading, "name") || namesPlates(heading)) return PRIOR.said;
    const values = batch.valuesIn(column);
    const isMostlyMatched = this.#isMostlyMatched(binding);
    // A plate may be named like a well, such as P1.
    const namesPlate = this.#bind.matchesOf(binding).some(({ members }) => this.#images.isPlate(members));
    const holdsWells =
      hints(heading, "well") ||
      (values.every(looksLikeWell) && new Set(values.map(([row]) => row)).size > 1 && !isMostlyMatched);
    if (namesPlate && holdsWells) return 0;
    if (hints(heading, "name")) return PRIOR.plain;
    if (batch.isNumeric(column)) return isRowNumber(heading) ? PRIOR.rowNumber : PRIOR.chance;
    return isMostlyMatched || this.#bind.matchesOf(binding).some(({ isLoose }) => !isLoose)
      ? PRIOR.plain
      : PRIOR.chance;
  }

  #wells(): Candidate[] {
    const batch = this.#batch;
    if (this.#images.wells.size === 0) return [];
    const singles = this.#free.flatMap((column) => {
      if (batch.isNumeric(column) && !hints(batch.columns[column], "well")) return [];
      const [heading, binding, values] = [
        batch.columns[column],
        this.#bind.well(column),
        batch.valuesIn(column),
      ];
      const [looksSo, matches] = [
        values.filter(looksLikeWell).length > values.length / 2,
        this.#bind.matchesOf(binding).length > 0,
      ];
      // Wells that were not imaged still narrow their rows, which must not describe the whole plate.
      if (hints(heading, "well") ? !looksSo && !matches : !looksSo || !matches) return [];
      const hinted = isDestination(heading) ? PRIOR.destination : PRIOR.plain;
      return {
        bindings: [binding],
        prior: says(heading, "well") ? PRIOR.said : hints(heading, "well") ? hinted : PRIOR.chance,
      };
    });
    const parts = this.#free.flatMap((column) => {
      const part = wellPartOf(batch.columns[column]);
      return part && batch.valuesIn(column).length > 0 ? { ...part, column } : [];
    });
    const pairs = parts.flatMap((row) =>
      parts.flatMap((other) =>
        row.part === "row" && other.part === "col" && row.owner === other.owner
          ? this.#bind.rowAndColumn([row.column, other.column])
          : [],
      ),
    );
    return [...singles, ...pairs.map((binding) => ({ bindings: [binding], prior: PRIOR.plain }))];
  }

  /** For each column that repeats what an earlier sheet said of whole plates, the ways to read it. */
  #plateTies(): Candidate[][] {
    const { plateColumns } = this.#images;
    const naming = this.plateColumns();
    return this.#free.map((column) => {
      const alike = this.#knownAlike(column).filter(
        (known) => plateColumns.includes(known) && this.#batch.valuesIn(column).length > 0,
      );
      const readings = naming.includes(column)
        ? plateColumns
            .map((known) => this.#bind.value(column, known))
            .filter((binding) => this.#bind.matchesOf(binding).length > 0)
        : alike.length > 0
          ? alike.map((known) => this.#bind.value(column, known))
          : this.#byValues([column], plateColumns).filter((binding) => this.#isMostlyMatched(binding));
      return readings.map((binding) => ({ bindings: [binding], prior: 1 }));
    });
  }

  #said(kind: (typeof COUNTED)[number]): Candidate[] {
    if (this.#has(kind)) return [];
    return this.#free
      .filter((column) => says(this.#batch.columns[column], kind))
      .flatMap((column) => this.#bind.counted(kind, column))
      .filter((binding) => kind !== "acquisition" || this.#bind.matchesOf(binding).length > 0)
      .map((binding) => ({ bindings: [binding], prior: 1 }));
  }

  #saidFolders(): Candidate[] {
    const columns = this.#has("folder")
      ? []
      : this.#free.filter((column) => says(this.#batch.columns[column], "folder"));
    return this.#folders(columns).map((binding) => ({ bindings: [binding], prior: 1 }));
  }

  #group(): Candidate[] {
    const column = this.#free.find((one) => wordsOf(this.#batch.columns[one]) === "group path");
    return column === undefined || this.#has("group")
      ? []
      : [{ bindings: [this.#bind.group(column)], prior: 1 }];
  }

  #folders(columns: number[]): Binding[] {
    const batch = this.#batch;
    return columns
      .filter((column) => hints(batch.columns[column], "folder") || !batch.isNumeric(column))
      .map((column) => this.#bind.folder(column))
      .filter((binding) => this.#bind.matchesOf(binding).length > 0);
  }

  /** Columns of text that hold most of a known column's values, whatever their names. */
  #byValues(columns: number[], known: KnownColumn[]): Binding[] {
    const batch = this.#batch;
    const texts = known.length > 0 ? columns.filter((column) => !batch.isNumeric(column)) : [];
    return texts.flatMap((column) => {
      const values = new Set(batch.valuesIn(column).map(foldValue));
      return known.flatMap((other) => {
        if (/^-?\d*\.\d+/.test(other.cell(this.#images.subjects.length - 1))) return [];
        const theirs = [...this.#images.valuesOf(other).keys()].filter(Boolean);
        const shared = theirs.filter((value) => values.has(value)).length;
        return shared > Math.min(theirs.length, values.size) / 2 ? this.#bind.value(column, other) : [];
      });
    });
  }

  #knownAlike(column: number): KnownColumn[] {
    return this.#images.knownAlike(this.#batch.columns[column]);
  }

  #options(kind: Binding["kind"], guess: () => Candidate[]): Candidate[] {
    const stated = this.#stated.filter(([binding]) => binding.kind === kind);
    return stated.length > 0
      ? stated[0].map((binding) => ({ bindings: [binding], prior: PRIOR.said }))
      : guess();
  }

  #has(kind: Binding["kind"]): boolean {
    return this.#stated.some(([binding]) => binding.kind === kind);
  }

  #withStated(candidates: Candidate[]): Candidate[] {
    return candidates.flatMap((candidate) => {
      const missing = this.#stated.filter(
        (readings) => !readings.some((binding) => candidate.bindings.includes(binding)),
      );
      return product([
        [candidate],
        ...missing.map((readings) => readings.map((binding) => ({ bindings: [binding], prior: 1 }))),
      ]);
    });
  }

  /** By its heading, by naming a plate outright, or by most of its cells. */
  #plainlyNamesStores(binding: Binding): boolean {
    const heading = this.#batch.columns[columnsOf(binding)[0]];
    const namesPlate = this.#bind
      .matchesOf(binding)
      .some((match) => !match.isLoose && this.#images.isPlate(match.members));
    return hints(heading, "name") || namesPlates(heading) || namesPlate || this.#isMostlyMatched(binding);
  }

  #isMostlyMatched(binding: Binding): boolean {
    return this.#bind.matchesOf(binding).length > this.#batch.valuesIn(columnsOf(binding)[0]).length / 2;
  }
}

export function columnsOf({ keys }: Binding): number[] {
  return keys.map(([column]) => column);
}

/** Every way to take one candidate from each list that has any. No column serves twice. */
function product(lists: Candidate[][]): Candidate[] {
  return lists.reduce<Candidate[]>(
    (partial, list) =>
      partial.flatMap((one) => {
        const used = one.bindings.flatMap(columnsOf);
        const others = list.filter(
          ({ bindings }) => !bindings.flatMap(columnsOf).some((column) => used.includes(column)),
        );
        return others.length === 0
          ? [one]
          : others.map((other) => ({
              bindings: [...one.bindings, ...other.bindings],
              prior: one.prior * other.prior,
            }));
      }),
    [{ bindings: [], prior: 1 }],
  );
}
