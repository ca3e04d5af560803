import { stripMarkup } from "../../catalog/display/rich-text.ts";
import { looksLikeWell, wellOf } from "../../catalog/join/wells.ts";
import { type CellType, inferCellType } from "../../catalog/table/cell-types.ts";
import { type Codes, type Column, type Entries, eachEntry, splitList } from "../../catalog/table/columns.ts";
import { readableDate } from "../../catalog/table/dates.ts";
import { Framed } from "../index-file/entries.ts";
import { framedSearch } from "../index-file/framed-search.ts";
import { fold } from "../language/fold.ts";
import type { EqualsTerm, RangeTerm, SearchedColumn, TextTerm } from "../language/query.ts";
import { holdsWhole } from "../language/readings.ts";
import { type FoldedTexts, foldedOf } from "./texts/folded-texts.ts";
import { pack } from "./texts/texts.ts";

/** A plate of 1,536 wells, written in a few ways. */
const MOST_WELLS = 10_000;
const SEMICOLON = 0x3b;

export interface ColumnTraits {
  label: string;
  filterLabel?: string;
  hasMarkup: boolean;
  /** The signs between the items of its lists. Empty where a cell is one value. */
  separators: string;
}

/** One column as the search reads it. Each of its forms is worked out when it is first needed. */
export class IndexedColumn implements SearchedColumn {
  readonly name: string;
  readonly label: string;
  readonly filterLabel: string | undefined;
  readonly hasMarkup: boolean;
  readonly separators: string;
  readonly holdsLists: boolean;
  readonly codes: Codes;
  /** The values without their markup. */
  readonly plain: Entries;
  readonly #values: Entries;
  #folded: FoldedTexts | undefined;
  #finder: FoldedTexts["containing"] | undefined;
  #cellType: CellType | undefined;
  #numbers: Float64Array | undefined;
  #totals: Uint32Array | undefined;
  #wells: string[] | undefined;

  constructor(
    { name, values, codes }: Column<Entries>,
    { label, filterLabel, hasMarkup, separators }: ColumnTraits,
  ) {
    this.name = name;
    this.label = label;
    this.filterLabel = filterLabel;
    this.hasMarkup = hasMarkup;
    this.separators = separators;
    this.holdsLists = separators !== "";
    this.codes = codes;
    this.#values = values;
    this.plain = hasMarkup
      ? { length: values.length, at: (code) => stripMarkup(values.at(code) ?? "") }
      : values;
  }

  get type(): CellType["kind"] {
    return this.#typed().kind;
  }

  get thousands(): string | undefined {
    return this.#typed().thousands;
  }

  /** The one beside its numbers, else the last word of its heading, as in `Dose (µM)`. */
  get unit(): string | undefined {
    return this.#typed().unit ?? /[ (]([pnuµμm][mlgs])\)?$/i.exec(this.filterLabel ?? this.label)?.[1];
  }

  get ambiguity(): string | undefined {
    return this.#typed().ambiguity?.cause;
  }

  get folded(): FoldedTexts {
    this.#folded ??= foldedOf(this.#isMarkedUp() ? this.plain : this.#values);
    return this.#folded;
  }

  /** Per code, its number or date. NaN where it has none. */
  get numbers(): Float64Array {
    if (!this.#numbers) {
      const { toNumber } = this.#typed();
      this.#numbers = new Float64Array(this.plain.length).map(
        (_, code) => toNumber(this.textOf(code)) ?? NaN,
      );
    }
    return this.#numbers;
  }

  /** As the table has it. */
  cell(row: number): string {
    return this.#values.at(this.codes[row]) ?? "";
  }

  textOf(code: number): string {
    return this.plain.at(code) ?? "";
  }

  /** The values that a cell holds: none, one, or the items of a list. */
  itemsOf(code: number): string[] {
    const text = this.textOf(code);
    return this.holdsLists ? [...new Set(splitList(text, this.separators))] : [text.trim()].filter(Boolean);
  }

  /** A cell as one line. Items that only commas part are spaced. */
  lineOf(code: number): string {
    return this.separators === "," ? this.itemsOf(code).join(", ") : this.textOf(code).trim();
  }

  /** One of its values as people say it, if that is a date. */
  readable(value: string): string {
    return this.type === "date" ? readableDate(value, this.#typed().toNumber) : value;
  }

  /** Per code, how many of `rows` have it. */
  tally(rows?: Uint32Array): Uint32Array {
    const { codes } = this;
    if (rows && rows.length < codes.length) {
      const counts = new Uint32Array(this.plain.length);
      for (let at = 0; at < rows.length; at++) counts[codes[rows[at]]]++;
      return counts;
    }
    if (!this.#totals) {
      const totals = new Uint32Array(this.plain.length);
      for (let row = 0; row < codes.length; row++) totals[codes[row]]++;
      this.#totals = totals;
    }
    return this.#totals;
  }

  *values(): Iterable<[value: string, rows: number]> {
    const totals = this.tally();
    const items = new Map<string, number>();
    for (let code = 0; code < totals.length; code++) {
      if (!this.holdsLists) yield [this.textOf(code).trim(), totals[code]];
      else for (const item of this.itemsOf(code)) items.set(item, (items.get(item) ?? 0) + totals[code]);
    }
    yield* items;
  }

  /** Per code, 1 where its value matches. The result may be shared, and must not be changed. */
  matching(term: TextTerm | EqualsTerm | RangeTerm): Uint8Array {
    if (term.kind === "range") {
      const { numbers } = this;
      return new Uint8Array(numbers.length).map((_, code) =>
        Number(numbers[code] >= term.min && numbers[code] <= term.max),
      );
    }
    const wells = this.wellsFor(term);
    if (wells) return wells;
    const [first, ...others] = (term.readings ?? [term.text]).map((text) => {
      if (term.kind === "equals") return this.#equalTo(text);
      const found = this.#containing(text);
      return term.isWhole
        ? found.map((has, code) => has && Number(holdsWhole(fold(this.textOf(code)), text)))
        : found;
    });
    const found = others.length > 0 ? first.slice() : first;
    for (const other of others)
      for (let code = other.indexOf(1); code >= 0; code = other.indexOf(1, code + 1)) found[code] = 1;
    return found;
  }

  #containing(text: string): Uint8Array {
    const values = this.#values;
    this.#finder ??=
      values instanceof Framed && !this.#isMarkedUp()
        ? framedSearch(values)
        : (text) => this.folded.containing(text);
    return this.#finder(text);
  }

  #equalTo(text: string): Uint8Array {
    const whole = this.folded.equalTo(text);
    if (text === "") return whole;
    // Semicolons part a list also in a column that is no filter.
    const itemsOf = (code: number): string[] =>
      this.holdsLists ? this.itemsOf(code) : this.textOf(code).split(";");
    if (!this.holdsLists && !this.folded.texts.bytes.includes(SEMICOLON)) return whole;
    const hasItem = (code: number): boolean => itemsOf(code).some((item) => fold(item).trim() === text);
    return this.folded.containing(text).map((has, code) => has && (whole[code] || Number(hasItem(code))));
  }

  /** In a column of wells, a well's name finds that well however it is written, and no other. */
  wellsFor({ text, readings }: TextTerm | EqualsTerm): Uint8Array | undefined {
    const name = text.replace(/[,;]$/, "");
    if (!readings || !looksLikeWell(name) || !/well/i.test(this.name) || this.plain.length > MOST_WELLS)
      return undefined;
    if (!this.#wells) {
      const cells = [...eachEntry(this.plain)];
      const isOfWells = cells.every((cell) => !cell.trim() || looksLikeWell(cell));
      this.#wells = isOfWells ? cells.map(wellOf) : [];
    }
    const well = wellOf(name);
    return this.#wells.length > 0 ? Uint8Array.from(this.#wells, (own) => Number(own === well)) : undefined;
  }

  #typed(): CellType {
    this.#cellType ??= inferCellType(eachEntry(this.plain));
    return this.#cellType;
  }

  #isMarkedUp(): boolean {
    if (!this.hasMarkup) return false;
    const values = this.#values;
    return (values instanceof Framed ? [values.frames, values.inner] : [values])
      .map(pack)
      .some(({ bytes }) => [..."<&"].some((sign) => bytes.includes(sign.charCodeAt(0))));
  }
}
