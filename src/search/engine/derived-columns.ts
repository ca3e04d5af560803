/** Columns that no table holds, worked out from those that it does. So any table or index has them. */
import { sizeOf } from "../../catalog/display/card.ts";
import { typesOf, widthOf } from "../../catalog/display/image-traits.ts";
import { partOf } from "../../catalog/display/title.ts";
import type { Layout } from "../../catalog/site/layout.ts";
import type { Row } from "../../catalog/table/columns.ts";
import { type ColumnTraits, IndexedColumn } from "./column.ts";

/** Their names in a link. */
export const IMAGE_TYPE = "image.type";
export const PIXEL_SIZE = "image.pixel_size";

/** What a card shows and no cell holds, such as `series 12`, to be searched. `onCards` are shown as they read. */
export function shownColumns(
  columns: IndexedColumn[],
  onCards: IndexedColumn[],
  layout: Layout,
): IndexedColumn[] {
  const dates = onCards
    .filter(({ type }) => type === "date")
    .flatMap((column) =>
      derive(columns, [column.name], column.label, (row) => column.readable(row(column.name))),
    );
  return [
    ...derive(columns, ["group_path", "well"], "Part", (row) => partOf(row, layout) ?? ""),
    ...derive(columns, ["axes_order", "dimensions_voxels"], "Size", sizeOf),
    ...dates,
  ];
}

/** What an image is, and the size of its pixels, to filter by. Each yields to a column of its name. */
export function traitColumns(columns: IndexedColumn[], layout: Layout): IndexedColumn[] {
  if (!layout.isDescribed) return [];
  const shown = columns.filter(({ name }) => !layout.hiddenColumns.includes(name));
  return [
    ...derive(
      columns,
      ["axes_order", "dimensions_voxels", "num_timepoints", "labels", "kind"],
      IMAGE_TYPE,
      (row) => typesOf(row, layout.built && row("kind") === "plate"),
      { label: "Image type", separators: "," },
    ),
    ...derive(
      shown,
      ["axes_order", "voxel_sizes", "dimensions", "dimensions_voxels"],
      PIXEL_SIZE,
      pixelSizeText,
      {
        label: "Pixel size",
        filterLabel: "Pixel size in µm",
      },
    ),
  ].filter(({ name }) => !columns.some((column) => column.name === name));
}

/** What to sort by in place of a column, the weightiest first. Lengths with no unit follow those with one. */
export function sortKeys(column: IndexedColumn, columns: IndexedColumn[], layout: Layout): IndexedColumn[] {
  const { name } = column;
  if (!layout.isDescribed || !["voxel_sizes", "dimensions", "dimensions_voxels"].includes(name))
    return [column];
  const widths = [true, false].flatMap((hasUnit) =>
    derive(columns, ["axes_order", name], name, widthText(name, hasUnit)),
  );
  return [...widths, column];
}

/** The cell of pixel sizes has two decimals. The extent, over its many pixels, tells the digits after those. */
function pixelSizeText(row: Row): string {
  const [pixel, extent, count] = ["voxel_sizes", "dimensions", "dimensions_voxels"].map((name) =>
    widthOf(row, name),
  );
  if (!pixel?.hasUnit) return "";
  const finer = extent && count && count.width >= 50 ? extent.width / count.width : Number.NaN;
  return `${Math.abs(finer / pixel.width - 1) < 0.03 ? Number(finer.toPrecision(3)) : pixel.width} µm`;
}

function widthText(column: string, hasUnit: boolean): (row: Row) => string {
  return (row) => {
    const size = widthOf(row, column);
    return size?.hasUnit === hasUnit ? String(size.width) : "";
  };
}

/** `textOf` is asked once for each combination of the cells in `from`, and can read only those. */
function derive(
  columns: IndexedColumn[],
  from: string[],
  name: string,
  textOf: (row: Row) => string,
  traits?: Partial<ColumnTraits>,
): IndexedColumn[] {
  const sources = columns.filter((column) => from.includes(column.name));
  if (sources.length === 0) return [];
  const known = new Map<number, number>();
  const values: string[] = [];
  const codes = new Uint32Array(sources[0].codes.length);
  for (let row = 0; row < codes.length; row++) {
    let key = 0;
    for (const source of sources) key = key * source.plain.length + source.codes[row];
    let code = known.get(key);
    if (code === undefined) {
      code = values.push(textOf((wanted) => sources.find((one) => one.name === wanted)?.cell(row) ?? "")) - 1;
      known.set(key, code);
    }
    codes[row] = code;
  }
  return [
    new IndexedColumn({ name, values, codes }, { label: name, hasMarkup: false, separators: "", ...traits }),
  ];
}
