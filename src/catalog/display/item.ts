import type { Details } from "../site/details.ts";
import { isBuiltIn, isBuiltInList, type Layout, labelOf } from "../site/layout.ts";
import { VARIABLES_COLUMN } from "../site/spatial-contents.ts";
import { type Row, splitList } from "../table/columns.ts";
import { type Folder, foldersOf } from "./folders.ts";
import { parseRichText, plainText, type StyledText } from "./rich-text.ts";
import { type RowImage, rowImageOf } from "./row-image.ts";
import { plainCell } from "./title.ts";

/** Built-in columns that the detail view shows in a better form elsewhere. */
const SHOWN_ELSEWHERE = ["name", "uri", "kind", "picture", "num_channels", "channel_colors"];
/** The table gives these a number for every axis, where only those of space have a length. */
const LENGTH_COLUMNS = ["dimensions", "voxel_sizes"];
/** The built-in columns whose values images share. */
const SHARED_COLUMNS = ["dtype", "channel_names", "ngff_version", "labels", "plate", "well"];
/** A longer cell is prose, which no other row will have. */
const MAX_FILTER_LENGTH = 48;

export interface Fact {
  column: string;
  label: string;
  value: StyledText[];
  /** Set where the gallery is worth filtering by the cell: its one value, or the items of its list. */
  filterValues?: string[];
  /** Set for a list. */
  items?: string[];
}

/** What the table says of one row. It has no row number, so adding a row rewrites no other page. */
export interface Item extends RowImage {
  /** From the user's own columns. */
  facts: Fact[];
  /** From the columns that Zarrium read from the store. */
  technical: Fact[];
  /** From the top down. Absent where there are none, or the path is hidden. */
  folders?: Folder[];
}

/** All that the detail view needs. */
export interface ItemView {
  item: Item;
  details?: Details;
  /** By id, the pages of the rows that `details` names: a field's plate, or a plate's fields. */
  pageUrls: Record<string, string>;
  /** For a plate: the user's columns that some field fills, with a cell for each of its `fields`. */
  fieldColumns?: FieldColumn[];
}

export interface FieldColumn {
  label: string;
  cells: string[];
}

export interface ColumnKinds {
  /** By column, the signs between the items of its lists. */
  separators: Map<string, string>;
  /** The config's filters. Without them each cell is judged alone, so that a page depends only on its own row. */
  filters?: string[];
}

export function itemOf(row: Row, columns: string[], layout: Layout, kinds: ColumnKinds): Item {
  const image = rowImageOf(row, layout);
  const shown = columns.filter(
    (column) =>
      row(column).trim() && !layout.linkingColumns.includes(column) && !layout.hiddenColumns.includes(column),
  );
  const repeatsTitle = ({ column, value }: Fact): boolean =>
    (layout.titleColumns.includes(column) || column === layout.pathColumn) &&
    plainText(value).trim() === plainText(image.title.spans).trim();
  const facts = shown
    .map((column) => factOf(row, column, layout, kinds))
    .filter((fact) => !repeatsTitle(fact));
  const folders = shown.includes(layout.pathColumn) ? foldersOf(row(layout.pathColumn)) : [];
  return {
    ...image,
    folders: folders.length > 0 ? folders : undefined,
    facts: facts.filter(({ column }) => !isBuiltIn(column, layout)),
    technical: facts.filter(({ column }) => isBuiltIn(column, layout) && isInformative(column, row(column))),
  };
}

export function relatedIds(details: Details | undefined): string[] {
  if (details?.kind === "plate") return details.fields.map((field) => field.id);
  return details?.plateId ? [details.plateId] : [];
}

function isInformative(column: string, cell: string): boolean {
  if (column === "group_path") return cell !== "/";
  if (column === "num_timepoints") return cell !== "1";
  if (column === VARIABLES_COLUMN) return false;
  return !SHOWN_ELSEWHERE.includes(column);
}

function factOf(row: Row, column: string, layout: Layout, { separators, filters }: ColumnKinds): Fact {
  const builtIn = isBuiltIn(column, layout);
  const cell =
    builtIn && LENGTH_COLUMNS.includes(column) ? inSpace(row(column), row("axes_order")) : row(column);
  const signs = separators.get(column) || (isBuiltInList(column, layout) ? "," : "");
  const isList = signs !== "";
  const spaced = signs === "," ? splitList(cell).join(", ") : cell;
  // The tables keep Zarrcade's ✕, which few text fonts have.
  const text = builtIn ? spaced.replaceAll(" ✕ ", " × ") : spaced;
  const value = layout.titleColumns.includes(column) ? parseRichText(text) : [{ text }];
  const plain = plainCell(row, column, layout);
  const values = isList ? splitList(plain, signs) : [plain.trim()];
  const isFilter =
    filters?.includes(column) ??
    (builtIn
      ? SHARED_COLUMNS.includes(column)
      : column !== layout.pathColumn && values.every(({ length }) => length <= MAX_FILTER_LENGTH));
  return {
    column,
    label: labelOf(column, layout),
    value,
    filterValues: isFilter ? values : undefined,
    items: isList ? values : undefined,
  };
}

/** `3 ✕ 4.00 μm ✕ 2.00 μm` on the axes `cyx` becomes `4.00 μm ✕ 2.00 μm (y, x)`. */
function inSpace(cell: string, axesOrder: string): string {
  const names = axesOrder.split(axesOrder.includes(",") ? "," : "");
  const sizes = cell.split(" ✕ ");
  if (names.length !== sizes.length) return cell;
  // A count is a bare whole number; a length has decimals or a unit.
  const axes = [...sizes.keys()].filter((axis) => !/^\d+$/.test(sizes[axis]));
  if (axes.length === 0) return cell;
  return `${axes.map((axis) => sizes[axis]).join(" ✕ ")} (${axes.map((axis) => names[axis]).join(", ")})`;
}
