/** What a card shows and no cell holds, such as `series 12`, as columns that can be searched. */
import { sizeOf } from "../../catalog/display/card.ts";
import { partOf } from "../../catalog/display/title.ts";
import type { Layout } from "../../catalog/site/layout.ts";
import type { Row } from "../../catalog/table/columns.ts";
import { IndexedColumn } from "./column.ts";

export function shownColumns(
  columns: IndexedColumn[],
  rowAt: (index: number) => Row,
  layout: Layout,
): IndexedColumn[] {
  const derive = (label: string, from: string[], textOf: (row: Row) => string): IndexedColumn[] => {
    const sources = columns.filter(({ name }) => from.includes(name));
    if (sources.length === 0) return [];
    const known = new Map<number, number>();
    const values: string[] = [];
    const codes = new Uint32Array(sources[0].codes.length);
    for (let row = 0; row < codes.length; row++) {
      let key = 0;
      for (const source of sources) key = key * source.plain.length + source.codes[row];
      if (!known.has(key)) known.set(key, values.push(textOf(rowAt(row))) - 1);
      codes[row] = known.get(key) as number;
    }
    return [
      new IndexedColumn({ name: label, values, codes }, { label, hasMarkup: false, holdsLists: false }),
    ];
  };
  return [
    ...derive("Part", ["group_path", "well"], (row) => partOf(row, layout) ?? ""),
    ...derive("Size", ["axes_order", "dimensions_voxels"], sizeOf),
  ];
}
