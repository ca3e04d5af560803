/** What one image's page says of its SpatialData store. */
import type { Json } from "../../../ngff/json.ts";
import { ELEMENT_KINDS, type SharedSystem, type SpatialContents } from "../../../ngff/spatial.ts";
import { type Affine, isShift, type Systems, systemsOf } from "../../../ngff/systems.ts";
import type { PlacedElement } from "./read-elements.ts";

/** A store may have elements for each of hundreds of fields of view, which each of their pages would repeat. */
const MOST_OF_A_KIND = 20;

/** `attributes` are the image's. The elements that share a coordinate system with it come first. */
export function contentsFor(attributes: Json, placed: PlacedElement[]): SpatialContents {
  const own = systemsOf(attributes);
  const isNear = ({ systems }: PlacedElement): boolean => [...systems.keys()].some((name) => own.has(name));
  const ordered = [...placed.filter(isNear), ...placed.filter((one) => !isNear(one))];
  const contents: SpatialContents = { elements: [] };
  for (const kind of ELEMENT_KINDS) {
    const all = ordered.filter(({ element }) => element.kind === kind);
    // The search needs every table.
    const listed = kind === "tables" ? all : all.slice(0, MOST_OF_A_KIND);
    contents.elements.push(...listed.map(({ element }) => element));
    if (listed.length < all.length) contents.more = { ...contents.more, [kind]: all.length - listed.length };
  }
  const labels = ordered
    .filter(({ element }) => element.kind === "labels" && element.size)
    .slice(0, MOST_OF_A_KIND);
  return {
    ...contents,
    // spatialdata-plot refuses labels with a z axis.
    drawnIn: fullestSystem(
      own,
      labels.filter(({ element }) => element.size?.length === 2),
      () => true,
    ),
    shiftedIn: fullestSystem(own, labels, isShift),
  };
}

function fullestSystem(
  own: Systems,
  labels: PlacedElement[],
  accepts: (affine: Affine | undefined) => boolean,
): SharedSystem | undefined {
  const candidates = [...own.keys()].flatMap((system) => {
    const isIn = (systems: Systems): boolean => systems.has(system) && accepts(systems.get(system));
    if (system === undefined || !isIn(own)) return [];
    return {
      system,
      labels: labels.filter(({ systems }) => isIn(systems)).map(({ element }) => element.name),
    };
  });
  return candidates.sort((a, b) => b.labels.length - a.labels.length)[0];
}
