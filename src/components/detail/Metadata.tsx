import type { ReactElement } from "react";
import type { Fact, ItemView } from "../../catalog/display/item.ts";
import { sizeFacts } from "../../catalog/display/size-facts.ts";
import type { Details } from "../../catalog/site/details.ts";
import { type GalleryState, INITIAL_STATE } from "../../search/state.ts";
import { countOf, formatCount } from "../../words.ts";
import { Icon } from "../Icon.tsx";
import { FactList } from "./FactList.tsx";
import { SpatialElements } from "./SpatialElements.tsx";

/** What the image is, then its sizes, then what the pixels are and where they lie. Any others come first. */
const ORDER = [
  ...["image_name", "plate", "well", "format", "size", "planes", "times", "others", "extent"],
  ...["dimensions_voxels", "dimensions", "voxel_sizes", "num_timepoints"],
  ...["channel_names", "labels", "dtype", "path", "group_path"],
];
/** How the pixels are stored, which few visitors ask. */
const STORAGE = [
  "axes_order",
  "shape",
  "chunk_size",
  "shards",
  "levels",
  "compression",
  "ngff_version",
  "zarr_format",
];
/** `sizeFacts` says these in words. */
const SIZE_COLUMNS = ["dimensions_voxels", "dimensions", "voxel_sizes", "num_timepoints"];

interface Props {
  view: ItemView;
  /** The gallery with no search, which a value's link filters. */
  home?: GalleryState;
}

/** The user's columns first, then what the store says of itself. It needs no script. */
export function Metadata({ view, home = INITIAL_STATE }: Props): ReactElement {
  const { item, details } = view;
  const technical = [...technicalFacts(view), ...storageFacts(details)];
  const storage = STORAGE.flatMap((name) => technical.filter(({ column }) => column === name));
  const plain = technical
    .filter((fact) => !storage.includes(fact))
    .sort((a, b) => ORDER.indexOf(a.column) - ORDER.indexOf(b.column));
  const warnings = warningsOf(details);
  return (
    <>
      {item.facts.length > 0 && (
        <section>
          <h2 className="eyebrow">About</h2>
          <FactList facts={item.facts} home={home} />
        </section>
      )}
      {plain.length + storage.length > 0 && (
        <section>
          <h2 className="eyebrow">{details?.kind === "plate" ? "Plate" : "Image"}</h2>
          {plain.length > 0 && <FactList facts={plain} home={home} />}
          {storage.length > 0 && (
            <details className="storage">
              <summary>
                How it is stored <Icon name="chevron" />
              </summary>
              <FactList facts={storage} home={home} />
            </details>
          )}
        </section>
      )}
      {details?.kind === "image" && <SpatialElements contents={details.image.spatial} />}
      {warnings.length > 0 && (
        <section className="warnings">
          <h2 className="eyebrow caution">Repaired or left out in reading</h2>
          <ul>
            {warnings.map((warning) => (
              <li key={warning}>{warning}</li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

function technicalFacts({ item: { technical }, details }: ItemView): Fact[] {
  if (!details) return technical;
  // A plate's name is in both columns, and its sizes are those of a field, whose own page says them.
  if (details.kind === "plate")
    return technical.filter(({ column }) => !["image_name", ...SIZE_COLUMNS].includes(column));
  const factIn = (name: string): Fact | undefined => technical.find(({ column }) => column === name);
  const shape = factIn("dimensions_voxels");
  return [
    ...technical.filter(({ column }) => !SIZE_COLUMNS.includes(column)),
    ...sizeFacts(details.image, (column) => Boolean(factIn(column))),
    ...(shape ? [{ ...shape, column: "shape", label: "Array shape" }] : []),
  ];
}

/** What the table has no column for. */
function storageFacts(details: Details | undefined): Fact[] {
  if (!details) return [];
  const fact = (column: string, label: string, text: string): Fact => ({ column, label, value: [{ text }] });
  const { zarrFormat, zipRoot } = details.kind === "plate" ? details.plate : details.image;
  const format = fact(
    "zarr_format",
    "Zarr format",
    `${zarrFormat}${zipRoot === undefined ? "" : ", in a zip"}`,
  );
  if (details.kind === "plate") {
    const { rows, columns } = details.plate;
    return [
      fact("format", "Layout", `${countOf(rows.length, "row")} × ${countOf(columns.length, "column")}`),
      format,
    ];
  }
  const { levels, roles } = details.image;
  const [x, y] = [roles.x, roles.y].map((axis) => formatCount(levels[levels.length - 1].shape[axis]));
  const smallest = levels.length > 1 ? `, down to ${x} × ${y} pixels` : "";
  const [shard] = levels[0].encoding.shards;
  return [
    fact("levels", "Levels", levels.length + smallest),
    ...(shard ? [fact("shards", "Shards", shard.shape.join(" × "))] : []),
    format,
  ];
}

function warningsOf(details: Details | undefined): string[] {
  if (!details) return [];
  const fromMetadata = details.kind === "plate" ? details.plate.warnings : details.image.warnings;
  return [
    ...new Set([...fromMetadata, ...(details.picture.status === "ok" ? details.picture.warnings : [])]),
  ];
}
