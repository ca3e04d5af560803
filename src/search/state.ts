/** Everything that the gallery shows follows from this, and all of it is in the URL. */
export interface GalleryState {
  search: string;
  filters: ValueFilter[];
  ranges: RangeFilter[];
  /** Absent for the table's own order. */
  sort?: Sort;
  /** Absent for the grid. */
  mode?: "table";
  /** Of the grid's cards. Absent for the middle size. */
  size?: (typeof CARD_SIZES)[number];
  /** Whether `search` is taken as typed, with no word corrected. */
  isVerbatim?: boolean;
  /** From 1. */
  page: number;
  /** A row of the whole table, from 0, to show in place of the gallery. */
  detail?: number;
  /** The same, by id. */
  image?: string;
  /** Ids or rows to show side by side, in place of the gallery. */
  compare?: string[];
  /** URLs of a config and a table to show in place of the site's own. */
  config?: string;
  data?: string;
}

/** Several values of one column are alternatives; different columns must all match. */
export interface ValueFilter {
  column: string;
  value: string;
}

/** Bounds as typed, like `100` or `2024-06`. Both are included, and an empty one is open. */
export interface RangeFilter {
  column: string;
  min: string;
  max: string;
}

export interface Sort {
  column: string;
  isDescending: boolean;
}

/** The filter by folder goes by this name, in place of a column's. */
export const IN_FOLDER = "in.folder";

export const MOST_COMPARED = 4;
const CARD_SIZES = ["small", "large"] as const;
/** Zarrcade's own. Its links use every other bare name, `sort` and `size` too, as a filter. */
const PARAMETERS = ["config", "data", "search", "page", "detail", "image"];
/** Our own parameters have a dot, so that they take no filter's name. */
const DOTTED = /^(range|search|sort|view)\./;
/** Goes before a column whose name would be read as a parameter. */
const COLUMN_PREFIX = "col.";
const RANGE_PREFIX = "range.";

export const INITIAL_STATE: GalleryState = { search: "", filters: [], ranges: [], page: 1 };

export function parseState(query: string): GalleryState {
  const parameters = new URLSearchParams(query);
  return {
    search: parameters.get("search") ?? "",
    filters: [...parameters]
      .filter(([name, value]) => value && !isParameter(name))
      .map(([name, value]) => ({ column: columnOf(name), value })),
    ranges: [...parameters].flatMap(([name, value]) => rangeOf(name, value) ?? []),
    sort: sortOf(parameters),
    mode: parameters.get("view.mode") === "table" ? "table" : undefined,
    size: CARD_SIZES.find((size) => size === parameters.get("view.size")),
    isVerbatim: parameters.has("search.verbatim") || undefined,
    page: wholeNumber(parameters.get("page")) || 1,
    detail: wholeNumber(parameters.get("detail")),
    image: parameters.get("image") || undefined,
    compare: parameters.get("view.compare")?.match(/\w+/g)?.slice(0, MOST_COMPARED),
    config: parameters.get("config") || undefined,
    data: parameters.get("data") || undefined,
  };
}

/** With its `?`, or empty for the initial state. */
export function formatState(state: GalleryState): string {
  const parameters = new URLSearchParams();
  if (state.config) parameters.set("config", state.config);
  if (state.data) parameters.set("data", state.data);
  if (state.search) parameters.set("search", state.search);
  if (state.search && state.isVerbatim) parameters.set("search.verbatim", "1");
  for (const { column, value } of state.filters) parameters.append(parameterOf(column), value);
  for (const { column, min, max } of state.ranges) parameters.append(RANGE_PREFIX + column, `${min}..${max}`);
  if (state.sort) parameters.set(state.sort.isDescending ? "sort.desc" : "sort.asc", state.sort.column);
  if (state.mode) parameters.set("view.mode", state.mode);
  if (state.size) parameters.set("view.size", state.size);
  if (state.page > 1) parameters.set("page", String(state.page));
  if (state.detail !== undefined) parameters.set("detail", String(state.detail));
  if (state.image) parameters.set("image", state.image);
  if (state.compare) parameters.set("view.compare", state.compare.join("-"));
  const query = parameters.toString();
  return query && `?${query}`;
}

/** A link to the gallery in this state, relative to the site's root. */
export function galleryUrl(state: GalleryState): string {
  return `index.html${formatState(state)}`;
}

export function hasFilter(filters: ValueFilter[], filter: ValueFilter): boolean {
  return filters.some((other) => other.column === filter.column && other.value === filter.value);
}

export function toggleFilter(state: GalleryState, filter: ValueFilter): GalleryState {
  if (hasFilter(state.filters, filter)) return withoutFilter(state, filter);
  return { ...state, filters: [...state.filters, filter], page: 1 };
}

/** Replaces the chosen folders. With "", none is chosen. */
export function withFolder(state: GalleryState, value: string): GalleryState {
  const others = state.filters.filter(({ column }) => column !== IN_FOLDER);
  return { ...state, filters: value ? [{ column: IN_FOLDER, value }, ...others] : others, page: 1 };
}

/** Replaces the column's range. One with both ends open is none. */
export function withRange(state: GalleryState, range: RangeFilter): GalleryState {
  const others = state.ranges.filter(({ column }) => column !== range.column);
  return { ...state, ranges: range.min || range.max ? [...others, range] : others, page: 1 };
}

export function rangeText({ min, max }: Pick<RangeFilter, "min" | "max">): string {
  if (min === max) return min;
  if (min && max) return `${min} to ${max}`;
  return min ? `from ${min}` : `up to ${max}`;
}

export function withoutFilter(state: GalleryState, filter: ValueFilter): GalleryState {
  return { ...state, filters: state.filters.filter((other) => !hasFilter([filter], other)), page: 1 };
}

export function withoutFilters(state: GalleryState): GalleryState {
  return { ...state, filters: [], ranges: [], page: 1 };
}

/** A new search is open to correction again. */
export function withSearch(state: GalleryState, search: string): GalleryState {
  return { ...state, search, isVerbatim: undefined, page: 1 };
}

function isParameter(name: string): boolean {
  return PARAMETERS.includes(name) || DOTTED.test(name);
}

function rangeOf(parameter: string, value: string): RangeFilter | undefined {
  const [min, max] = value.split("..");
  if (!parameter.startsWith(RANGE_PREFIX) || max === undefined || !(min || max)) return undefined;
  return { column: parameter.slice(RANGE_PREFIX.length), min, max };
}

function sortOf(parameters: URLSearchParams): Sort | undefined {
  const descending = parameters.get("sort.desc");
  const column = descending || parameters.get("sort.asc");
  return column ? { column, isDescending: Boolean(descending) } : undefined;
}

function parameterOf(column: string): string {
  return isParameter(column) || column.startsWith(COLUMN_PREFIX) ? COLUMN_PREFIX + column : column;
}

function columnOf(parameter: string): string {
  return parameter.startsWith(COLUMN_PREFIX) ? parameter.slice(COLUMN_PREFIX.length) : parameter;
}

function wholeNumber(text: string | null): number | undefined {
  return text && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
