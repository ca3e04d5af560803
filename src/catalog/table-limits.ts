import { ZarriumError } from "../errors.ts";

export const TABLE_LIMITS = {
  bytes: 2 ** 30,
  lineLength: 16 * 2 ** 20,
  cellLength: 1_000_000,
  columns: 2_000,
  rows: 5_000_000,
  cells: 100_000_000,
  /** Unpacked. A workbook is held in memory whole. */
  workbookBytes: 256 * 2 ** 20,
};

/** `place` is a file, or a file and row. */
export function pastLimit(place: string, limit: number, what: string, hint?: string): ZarriumError {
  return new ZarriumError(`${place}: more than ${limit.toLocaleString("en")} ${what}, which is the limit.`, {
    hint: hint ?? "Check that this is the table you meant, or split it into smaller ones.",
  });
}
