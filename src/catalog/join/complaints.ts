/** What the join tells the user. Each stop names the flag that settles it. */
import { fullPathOf, ZarriumError } from "../../errors.ts";
import { countOf, formatCount, listSome, shellWord } from "../../words.ts";
import { didYouMean } from "../suggest.ts";
import { findColumn } from "../table/table.ts";
import type { Batch } from "./batch.ts";
import { type Binding, binds, type Match } from "./bindings.ts";
import { columnsOf } from "./candidates.ts";
import type { Collection } from "./collection.ts";
import { hints, namesPlates } from "./headings.ts";
import type { Pairing } from "./pairing.ts";
import { baseName, type GivenSheet, labelOf } from "./sheet.ts";

const MOST_SHOWN = 200;

export class Complaints {
  readonly #images: Collection;
  readonly #sheets: GivenSheet[];

  constructor(images: Collection, sheets: GivenSheet[]) {
    this.#images = images;
    this.#sheets = sheets;
  }

  /** How it joined. */
  note(batch: Batch, { bindings, pairs }: Pairing, reach: string): string {
    const used = pairs.reduce((sum, { rows }) => sum + rows.length, 0);
    return `${batch.label}: joined on ${this.#keysOf(batch, bindings)}${reach}; ${formatCount(used)} of ${countOf(batch.rows.length, "row")} matched.`;
  }

  warnings(batch: Batch, { bindings, pairs, unmatched, ambiguous, withoutWell }: Pairing): string[] {
    const named = (row: number): string => this.#rowName(batch, bindings, row);
    const tell = <Item>(items: Item[], what: string, name: (item: Item) => string, end = ""): string[] =>
      items.length > 0
        ? [`${batch.label}: ${what}: ${listSome(items.slice(0, 5).map(name), items.length)}.${end}`]
        : [];
    const rows = (items: unknown[]): string => countOf(items.length, "row");
    const disputes = pairs.filter(({ disputed }) => disputed.length > 0);
    const disputed = [...new Set(disputes.flatMap((pair) => pair.disputed))].map(
      (column) => `"${batch.columns[column]}"`,
    );
    const blank = pairs
      .flatMap((pair) => pair.rows)
      .filter((row) => bindings.every(({ find }) => (find(row) as Match).isBlank));
    return [
      ...tell(
        unmatched,
        `${rows(unmatched)} left out, matching no image`,
        named,
        ` The images have ${this.#imageKeys(bindings)}.`,
      ),
      ...tell(
        ambiguous,
        `${rows(ambiguous)} left out, with a name that several stores have (add the folder to it)`,
        ([row, paths]) => `${named(row)} fits ${paths.join(" and ")}`,
      ),
      ...tell(
        withoutWell,
        `${rows(withoutWell)} with no well`,
        named,
        " Such a row fills only columns that no well's row fills, for the whole plate that it names.",
      ),
      ...tell(
        disputes,
        `rows with one key disagree in ${listSome(disputed)}, so those cells stay empty`,
        (pair) => pair.rows.slice(0, 2).map(named).join(" and "),
        " If a column tells them apart, state it, with --join 'COLUMN=KEY'. The keys are plate, well, row, column, field, series and folder.",
      ),
      ...tell(blank, "a row with an empty key was joined to the images whose cell is empty too", named),
    ];
  }

  /** `tried` is the likeliest way to join it, if there is any. With `hasOther`, another way would match. */
  noMatch(batch: Batch, tried?: Pairing, hasOther = false): ZarriumError {
    const { label, columns, rows } = batch;
    if (rows.length === 0)
      return new ZarriumError(`${label} has a header and no rows.`, { hint: "Add a row for each image." });
    if (tried?.ambiguous.length)
      return new ZarriumError(this.warnings(batch, tried).join("\n"), { hint: "No row is left to join." });
    const bindings = tried?.bindings ?? [];
    const idle = bindings.filter((binding) => rows.every((_, row) => typeof binding.find(row) !== "object"));
    const blamed = idle.length > 0 ? idle.slice(0, 1) : bindings;
    const likely = Math.max(
      0,
      columns.findIndex((name) => hints(name, "name") || namesPlates(name) || hints(name, "well")),
    );
    const keys = blamed.length > 0 ? blamed.flatMap(columnsOf) : [likely];
    const values = [
      ...new Set(
        rows.map((row) =>
          keys
            .map((column) => row[column])
            .join(" ")
            .slice(0, MOST_SHOWN),
        ),
      ),
    ].filter((text) => text.trim());
    const paths = [...new Set(this.#images.subjects.map(({ path }) => path))];
    const nearest =
      blamed.every(({ kind }) => kind === "name") &&
      didYouMean(values[0] ?? "", [...paths, ...paths.map(baseName)]);
    const headings = keys.map((column) => `"${columns[column]}"`).join(" and ");
    const where =
      blamed.length > 0 ? `Nothing in the column${keys.length > 1 ? "s" : ""} ${headings}` : "No column";
    const ignore =
      bindings.length > 1 || hasOther
        ? ` If it is no key: ${this.#flags(
            batch,
            keys.map((column) => [column, "none"]),
          )}`
        : "";
    return new ZarriumError(`${where} of ${label} matches an image, so none of its rows is used.`, {
      hint: `${headings} holds ${listSome(values.map((value) => `"${value}"`)) || "nothing"}${nearest ? `: did you mean "${nearest}"?` : "."} The images have ${this.#imageKeys(blamed)}.${ignore}`,
    });
  }

  otherPlates(batch: Batch, column: number): ZarriumError {
    const values = listSome(batch.valuesIn(column).map((value) => `"${value.slice(0, MOST_SHOWN)}"`));
    return new ZarriumError(
      `${batch.label}: the column "${batch.columns[column]}" holds ${values}, but the plates are ${this.#plateNames()}.`,
      {
        hint: `Add a sheet or a --pattern that gives each plate such a name. To use its rows for every plate: ${this.#flags(batch, [[column, "none"]])}`,
      },
    );
  }

  strayPlate(sheet: GivenSheet): ZarriumError {
    const flag = (plate: string): string => `--join ${shellWord(`${addressOf(sheet)}:@${plate}`)}`;
    return new ZarriumError(
      sheet.plate
        ? `${labelOf(sheet)} is stated to be of the plate "${sheet.plate}", but the plates are ${this.#plateNames()}.`
        : `${labelOf(sheet)} seems to be the map of one plate, but is named like none of them: ${this.#plateNames()}.`,
      {
        hint: `Name it after its plate, or state that with ${flag("PLATE")}. To use it for every plate: ${flag("*")}`,
      },
    );
  }

  twoPlans(batch: Batch, ...plans: Pairing[]): ZarriumError {
    const lines = plans.map(({ bindings, pairs }, at) => {
      const rival = plans[1 - at].bindings;
      const own = bindings.filter(({ keys }) => !rival.some((other) => String(other.keys) === String(keys)));
      const dropped = rival
        .filter(({ kind }) => kind === "value" || !binds(bindings, kind))
        .flatMap(columnsOf)
        .filter((column) => !bindings.flatMap(columnsOf).includes(column));
      const keys = [
        ...own.flatMap(({ keys }) => keys),
        ...dropped.map((column): [number, string] => [column, "none"]),
      ];
      const example = `row ${batch.origins[pairs[0].rows[0]].number} is about ${this.#placeOf(pairs[0].subjects.at(-1) as number)}`;
      return `  By ${this.#keysOf(batch, bindings)}, ${example}: ${this.#flags(batch, keys)}`;
    });
    return new ZarriumError(`${batch.label} can be joined in two ways, which label the images differently.`, {
      hint: `Add the flag of the right one.\n${lines.join("\n")}`,
    });
  }

  undescribed(isDescribed: (subject: number) => boolean, files: string[]): string[] {
    const { subjects } = this.#images;
    const left = subjects.filter(({ kind }, at) => kind !== "plate" && !isDescribed(at));
    const places = new Set(left.map((one) => (one.well ? `${one.path} ${one.well}` : fullPathOf(one))));
    const where = files.length > 3 ? "any sheet" : files.join(" or ");
    return left.length > 0
      ? [`No row in ${where} for ${countOf(left.length, "image")}: ${listSome([...places])}.`]
      : [];
  }

  /** A flag names the file only where another sheet has such a column too. */
  #flags(batch: Batch, keys: [number, string][]): string {
    const own = new Set(batch.sheets.map(addressOf));
    const others = this.#sheets.filter((sheet) => !own.has(addressOf(sheet)));
    const flags = keys.flatMap(([column, key]) => {
      const heading = batch.columns[column];
      const isShared = others.some(({ table }) => findColumn(table.columns, heading));
      return [...(isShared ? own : [""])].map((address) => `${address && `${address}:`}${heading}=${key}`);
    });
    return flags.map((flag) => `--join ${shellWord(flag)}`).join(" ");
  }

  #keysOf({ columns }: Batch, bindings: Binding[]): string {
    const plain = (kind: string, key: string): boolean =>
      key === kind && ["name", "well", "group"].includes(kind);
    return bindings
      .flatMap(({ kind, keys }) =>
        keys.map(([column, key]) => {
          const shown = key.replace(/^column:/, "");
          const isPlain = plain(kind, key) || shown.toLowerCase() === columns[column].toLowerCase();
          return `"${columns[column]}"${isPlain ? "" : ` as ${kind === "value" ? `"${shown}"` : shown.replaceAll("-", " ")}`}`;
        }),
      )
      .join(" and ");
  }

  #rowName(batch: Batch, bindings: Binding[], row: number): string {
    const { sheet, number } = batch.origins[row];
    const needed = bindings.filter(({ find }) => find(row) !== "any").flatMap(columnsOf);
    const key = needed.map((column) => batch.rows[row][column] || `no ${batch.columns[column]}`).join(", ");
    return `${batch.sheets.length > 1 ? `${labelOf(sheet)} ` : ""}row ${number} (${key.slice(0, MOST_SHOWN) || "no key"})`;
  }

  /** A few of the images' own keys, as their stores spell them. */
  #imageKeys(bindings: Binding[]): string {
    const { subjects } = this.#images;
    const isInWells = binds(bindings, "well");
    const keys = subjects.flatMap(({ path, well }, at) => {
      const parts = bindings.length > 0 ? bindings.map(({ shownFor }) => shownFor(at)) : [path, well];
      return isInWells && !well ? [] : parts.filter(Boolean).join(" ") || [];
    });
    return listSome([...new Set(keys)]) || "no such key";
  }

  #placeOf(subject: number): string {
    return fullPathOf(this.#images.subjects[subject]);
  }

  #plateNames(): string {
    return listSome([...this.#images.plates]);
  }
}

/** As `--join` and `--metadata` take it. */
function addressOf({ file, worksheet }: GivenSheet): string {
  return worksheet === undefined ? file : `${file}#${worksheet}`;
}
