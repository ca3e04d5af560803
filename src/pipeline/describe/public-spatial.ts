/** The gate's rules for a SpatialData store's elements. */
import { keepingElements, VARIABLES_COLUMN } from "../../catalog/site/spatial-contents.ts";
import type { SharedSystem, SpatialContents } from "../../ngff/spatial.ts";

export function publicSpatial(
  contents: SpatialContents,
  omits: (column: string) => boolean,
  publicText: (text: string) => string,
): SpatialContents {
  const { elements, more, drawnIn, shiftedIn } = keepingElements(
    contents,
    ({ kind }) => kind !== "labels" || !omits("labels"),
  );
  const named = (shared: SharedSystem | undefined): SharedSystem | undefined =>
    shared && { ...shared, system: publicText(shared.system) };
  const publicNames = (names: string[] | undefined): string[] | undefined => {
    if (omits(VARIABLES_COLUMN)) return undefined;
    // A store's images share one list, which a copy for each would multiply.
    return names?.some((name) => publicText(name) !== name) ? names.map(publicText) : names;
  };
  return {
    elements: elements.map((element) => ({ ...element, variables: publicNames(element.variables) })),
    more: more && omits("labels") ? { ...more, labels: undefined } : more,
    drawnIn: named(drawnIn),
    shiftedIn: named(shiftedIn),
  };
}
