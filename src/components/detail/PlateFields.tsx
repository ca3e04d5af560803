import type { ReactElement } from "react";
import type { PlateDetails } from "../../catalog/details.ts";
import { Thumbnail } from "../Thumbnail.tsx";

interface Props {
  fields: PlateDetails["fields"];
  /** By id. */
  pageUrls: Record<string, string>;
}

export function PlateFields({ fields, pageUrls }: Props): ReactElement {
  return (
    <section className="plate-fields">
      <h2 className="eyebrow">Fields</h2>
      <div className="cards">
        {fields.map(({ id, well, groupPath, thumbnailUrl }) => {
          const field = `field ${groupPath.split("/").at(-1)}`;
          return (
            <article key={id} className="card">
              <Thumbnail url={thumbnailUrl} subject={`${well}, ${field}`} />
              <h3>
                <a href={pageUrls[id]}>
                  {well} <span className="aside">{field}</span>
                </a>
              </h3>
            </article>
          );
        })}
      </div>
    </section>
  );
}
