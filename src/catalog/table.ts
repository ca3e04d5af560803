/** Cells stay text, as they were typed. Every row is as long as `columns`. */
export interface Table {
  columns: string[];
  rows: string[][];
}
