import { Fragment, type ReactElement, type ReactNode } from "react";
import type { Fact, ItemView } from "../../catalog/display/item.ts";
import { linkify } from "../../catalog/display/linkify.ts";
import type { Details } from "../../catalog/site/details.ts";
import { type GalleryState, galleryUrl, INITIAL_STATE } from "../../search/state.ts";
import { countOf } from "../../words.ts";
import { Marked } from "../Marked.tsx";
import { RichText } from "../RichText.tsx";
import { SpatialElements } from "./SpatialElements.tsx";

/** Sizes come first, then what the pixels are, and last how and where they are stored. */
const ORDER = [
  ...[
    "image_name",
    "plate",
    "well",
    "format",
    "axes_order",
    "dimensions_voxels",
    "dimensions",
    "voxel_sizes",
  ],
  ...["num_timepoints", "channel_names", "labels", "dtype", "levels", "chunk_size", "shards", "compression"],
  ...["ngff_version", "zarr_format", "path", "group_path"],
];

interface Props {
  view: ItemView;
  /** The gallery with no search, which a value's link filters. */
  home?: GalleryState;
}

/** The user's columns first, then what the store says of itself. It needs no script. */
export function Metadata({ view: { item, details }, home = INITIAL_STATE }: Props): ReactElement {
  const technical = [...item.technical, ...storageFacts(details)]
    // A plate's name is in both columns.
    .filter(({ column }) => !(details?.kind === "plate" && column === "image_name"))
    .sort((a, b) => ORDER.indexOf(a.column) - ORDER.indexOf(b.column));
  const warnings = warningsOf(details);
  return (
    <>
      <FactList heading="About" facts={item.facts} home={home} />
      <FactList heading={details?.kind === "plate" ? "Plate" : "Image"} facts={technical} home={home} />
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

function FactList(props: { heading: string; facts: Fact[]; home: GalleryState }): ReactNode {
  const { heading, facts, home } = props;
  if (facts.length === 0) return null;
  return (
    <section>
      <h2 className="eyebrow">{heading}</h2>
      <dl className="facts">
        {facts.map((fact) => (
          <div key={fact.column}>
            <dt className="aside">{fact.label}</dt>
            <dd>
              <FactValue fact={fact} home={home} />
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

function FactValue({ fact, home }: { fact: Fact; home: GalleryState }): ReactNode {
  const { column, value, filterValues } = fact;
  const isPlain = value.length === 1 && Object.keys(value[0]).length === 1;
  const pieces = isPlain ? linkify(value[0].text) : [];
  if (pieces.some(({ url }) => url)) {
    return pieces.map(({ text, url }, place) => (
      // biome-ignore lint/suspicious/noArrayIndexKey: pieces of text are known only by their position
      <Fragment key={place}>
        {url ? (
          <a href={url} rel="noreferrer">
            <Marked text={text} />
          </a>
        ) : (
          text
        )}
      </Fragment>
    ));
  }
  if (!filterValues) return <RichText spans={value} />;
  return [...new Set(filterValues)].map((item, place) => (
    <Fragment key={item}>
      {place > 0 && ", "}
      <a
        className="filter-link"
        href={galleryUrl({ ...home, filters: [{ column, value: item }] })}
        title="Show all images with this value"
      >
        {filterValues.length === 1 ? <RichText spans={value} /> : item}
      </a>
    </Fragment>
  ));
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
  const { levels } = details.image;
  const smallest = levels.length > 1 ? `, down to ${levels[levels.length - 1].shape.join(" × ")}` : "";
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
