/** Everything that the gallery shows follows from this, and all of it is in the URL. */
export interface GalleryState {
  search: string;
  filters: Filter[];
  /** From 1. */
  page: number;
  /** A row of the whole table, from 0, to show in place of the gallery. */
  detail?: number;
  /** The same, by id. */
  image?: string;
  /** URLs of a config and a table to show in place of the site's own. */
  config?: string;
  data?: string;
}

/** Several values of one column are alternatives; different columns must all match. */
export interface Filter {
  column: string;
  value: string;
}

const PARAMETERS = ["config", "data", "search", "page", "detail", "image"];
/**
 * A filter on such a column is written with a prefix. The last three are set aside, so that our links outlive
 * their use; Zarrcade's links have them bare, and are read as filters.
 */
const RESERVED = [...PARAMETERS, "sort", "view", "size"];
const COLUMN_PREFIX = "col.";

export const INITIAL_STATE: GalleryState = { search: "", filters: [], page: 1 };

export function parseState(query: string): GalleryState {
  const parameters = new URLSearchParams(query);
  return {
    search: parameters.get("search") ?? "",
    filters: [...parameters]
      .filter(([name, value]) => value && !PARAMETERS.includes(name))
      .map(([name, value]) => ({ column: columnOf(name), value })),
    page: wholeNumber(parameters.get("page")) || 1,
    detail: wholeNumber(parameters.get("detail")),
    image: parameters.get("image") || undefined,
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
  for (const { column, value } of state.filters) parameters.append(parameterOf(column), value);
  if (state.page > 1) parameters.set("page", String(state.page));
  if (state.detail !== undefined) parameters.set("detail", String(state.detail));
  if (state.image) parameters.set("image", state.image);
  const query = parameters.toString();
  return query && `?${query}`;
}

/** A link to the gallery in this state, relative to the site's root. */
export function galleryUrl(state: GalleryState): string {
  return `index.html${formatState(state)}`;
}

export function hasFilter(filters: Filter[], filter: Filter): boolean {
  return filters.some((other) => other.column === filter.column && other.value === filter.value);
}

export function toggleFilter(state: GalleryState, filter: Filter): GalleryState {
  const filters = hasFilter(state.filters, filter)
    ? state.filters.filter((other) => !hasFilter([filter], other))
    : [...state.filters, filter];
  return { ...state, filters, page: 1 };
}

function parameterOf(column: string): string {
  return RESERVED.includes(column) || column.startsWith(COLUMN_PREFIX) ? COLUMN_PREFIX + column : column;
}

function columnOf(parameter: string): string {
  return parameter.startsWith(COLUMN_PREFIX) ? parameter.slice(COLUMN_PREFIX.length) : parameter;
}

function wholeNumber(text: string | null): number | undefined {
  return text && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
