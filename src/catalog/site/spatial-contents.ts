/** What a site publishes of a SpatialData store's elements. */
import type { SharedSystem, SpatialContents, SpatialElement } from "../../ngff/spatial.ts";

/** It is long so that no user's column has it. */
export const VARIABLES_COLUMN = "spatialdata_variables";
/** Stands in the column for a table whose names are not there, so that a search can say what it may have missed. */
export const UNLISTED = "(unlisted)";

export function variablesCell(contents: SpatialContents | undefined): string | undefined {
  const tables = contents?.elements.filter(({ kind }) => kind === "tables");
  if (!tables) return undefined;
  const mark = tables.some(({ variables }) => !variables) ? [UNLISTED] : [];
  return [...new Set([...mark, ...tables.flatMap(({ variables }) => variables ?? [])])].join(",");
}

/** With only some of the elements, and no other mention of the rest. */
export function keepingElements(
  contents: SpatialContents,
  keeps: (element: SpatialElement) => boolean,
): SpatialContents {
  const elements = contents.elements.filter(keeps);
  if (elements.length === contents.elements.length) return contents;
  const labels = elements.filter(({ kind }) => kind === "labels").map(({ name }) => name);
  const kept = (shared: SharedSystem | undefined): SharedSystem | undefined =>
    shared && { ...shared, labels: shared.labels.filter((name) => labels.includes(name)) };
  return { ...contents, elements, drawnIn: kept(contents.drawnIn), shiftedIn: kept(contents.shiftedIn) };
}
