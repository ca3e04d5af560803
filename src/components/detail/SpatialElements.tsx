import type { ReactElement, ReactNode } from "react";
import {
  ELEMENT_KINDS,
  type ElementKind,
  MOST_VARIABLES,
  type SpatialContents,
  type SpatialElement,
} from "../../ngff/spatial.ts";
import { countOf, formatCount } from "../../words.ts";

const HEADINGS = { labels: "Labels", shapes: "Shapes", points: "Points", tables: "Tables" };
/** A longer list of names is folded. */
const FEW_NAMES = 12;

const SIZES: Record<ElementKind, (size: number[]) => string> = {
  labels: (size) => `${size.map(formatCount).join(" × ")} ${size.length > 2 ? "voxels" : "pixels"}`,
  shapes: ([count]) => countOf(count, "shape"),
  points: ([count]) => countOf(count, "point"),
  tables: ([rows, variables]) => `${countOf(rows, "row")} × ${countOf(variables, "variable")}`,
};

/** What a SpatialData store holds beside its images. It needs no script. */
export function SpatialElements({ contents }: { contents: SpatialContents | undefined }): ReactNode {
  if (!contents?.elements.length) return null;
  const { elements, more } = contents;
  return (
    <section className="spatial">
      <h2 className="eyebrow">In this SpatialData store</h2>
      <dl className="facts">
        {ELEMENT_KINDS.filter((kind) => elements.some((element) => element.kind === kind)).map((kind) => (
          <div key={kind}>
            <dt className="aside">{HEADINGS[kind]}</dt>
            <dd>
              <ul>
                {elements
                  .filter((element) => element.kind === kind)
                  .map((element) => (
                    <Element key={element.groupPath} {...element} />
                  ))}
                {more?.[kind] && <li className="aside">and {formatCount(more[kind])} more</li>}
              </ul>
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

function Element({ kind, name, size, variables }: SpatialElement): ReactElement {
  return (
    <li>
      {name} <span className="size aside">{size ? SIZES[kind](size) : "Size unknown"}</span>
      {kind === "tables" && <Variables names={variables} count={size?.[1] ?? 0} />}
    </li>
  );
}

function Variables({ names, count }: { names: string[] | undefined; count: number }): ReactNode {
  if (!names) {
    const why = count > MOST_VARIABLES ? `: there are over ${formatCount(MOST_VARIABLES)}` : "";
    return <p className="aside">Its variables cannot be searched{why}.</p>;
  }
  if (names.length === 0) return null;
  if (names.length <= FEW_NAMES) {
    return (
      <p>
        <span className="aside">Searchable:</span> {names.join(", ")}
      </p>
    );
  }
  return (
    <details>
      <summary>{countOf(names.length, "searchable name")}</summary>
      <p>{names.join(", ")}</p>
    </details>
  );
}
