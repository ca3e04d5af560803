/** A slow, obvious search over rows of strings, which shares only folding, spellings and the reading of numbers with the real one. */
import { inferCellType } from "../../src/catalog/table/cell-types.ts";
import { fold } from "../../src/search/language/fold.ts";
import { readingsOf } from "../../src/search/language/readings.ts";

export type Cells = Record<string, string>;

export type Question =
  | { kind: "word" | "phrase"; text: string; column?: string }
  | { kind: "equals"; column: string; text: string }
  | { kind: "between"; column: string; min: number; max: number }
  | { kind: "not"; part: Question }
  | { kind: "all" | "any"; parts: Question[] };

/** As a user would type it. */
export function typed(question: Question): string {
  switch (question.kind) {
    case "word":
    case "phrase": {
      const text = question.kind === "word" ? question.text : `"${question.text}"`;
      return question.column ? `${question.column}:${text}` : text;
    }
    case "equals":
      return `${question.column}="${question.text}"`;
    case "between":
      return `${question.column}:${question.min}..${question.max}`;
    case "not":
      return `-( ${typed(question.part)} )`;
    default:
      return `( ${question.parts.map(typed).join(question.kind === "any" ? " OR " : " ")} )`;
  }
}

export class PlainScan {
  readonly rows: Cells[];
  readonly searched: string[];
  readonly lists: string[];

  /** `rows` have no markup. */
  constructor(rows: Cells[], searched: string[], lists: string[]) {
    this.rows = rows;
    this.searched = searched;
    this.lists = lists;
  }

  items(row: Cells, column: string): string[] {
    const items = this.lists.includes(column) ? row[column].split(",") : [row[column]];
    return items.map((item) => item.trim()).filter(Boolean);
  }

  answers(row: Cells, question: Question): boolean {
    switch (question.kind) {
      case "word":
      case "phrase":
        return (question.column ? [question.column] : this.searched).some((column) =>
          readingsOf(fold(question.text)).some((text) => fold(row[column]).includes(text)),
        );
      case "equals":
        return [row[question.column], ...this.items(row, question.column)].some((cell) =>
          readingsOf(fold(question.text).trim()).includes(fold(cell).trim()),
        );
      case "between": {
        const value = Number.parseFloat(row[question.column]);
        return value >= question.min && value <= question.max;
      }
      case "not":
        return !this.answers(row, question.part);
      case "all":
        return question.parts.every((part) => this.answers(row, part));
      case "any":
        return question.parts.some((part) => this.answers(row, part));
    }
  }

  has(row: Cells, column: string, value: string): boolean {
    const items = this.items(row, column);
    if (value === "None" && items.length === 0) return true;
    const isWhole =
      value === "None" ||
      this.lists.includes(column) ||
      this.rows.some((other) => this.items(other, column).includes(value));
    return isWhole ? items.includes(value) : fold(row[column]).includes(fold(value));
  }

  sorted(rows: Cells[], column: string, isDescending: boolean): Cells[] {
    const { kind, toNumber } = inferCellType(this.rows.map((row) => row[column]));
    const lateness = (cell: string) =>
      cell.trim() === "" ? 2 : Number(kind !== "text" && toNumber(cell) === undefined);
    return rows.toSorted(({ [column]: a }, { [column]: b }) => {
      if (lateness(a) || lateness(b)) return lateness(a) - lateness(b);
      const order =
        kind === "text" ? Buffer.compare(padded(a), padded(b)) : Number(toNumber(a)) - Number(toNumber(b));
      return isDescending ? -order : order;
    });
  }
}

function padded(cell: string): Buffer {
  return Buffer.from(
    fold(cell)
      .trim()
      .replace(/\d+/g, (digits) => digits.padStart(60, "0")),
  );
}
