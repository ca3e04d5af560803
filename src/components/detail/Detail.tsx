import type { MouseEventHandler, ReactElement, ReactNode } from "react";
import type { Details } from "../../catalog/details.ts";
import type { ItemView } from "../../catalog/item.ts";
import { Icon } from "../Icon.tsx";
import { RichText } from "../RichText.tsx";
import { Metadata } from "./Metadata.tsx";
import { PlateFields } from "./PlateFields.tsx";
import { Preview } from "./Preview.tsx";

interface Props {
  view: ItemView;
  galleryUrl: string;
  onGalleryClick?: MouseEventHandler;
  /** The viewer links: on a static page, an island. */
  children?: ReactNode;
  /** On a static page, the picture as an island, where it comes from elsewhere and may fail. */
  picture?: ReactNode;
}

/** An image or a plate, for its own page and for `?image=` and `?detail=` alike. */
export function Detail({ view, galleryUrl, onGalleryClick, children, picture }: Props): ReactElement {
  const { item, details, pageUrls } = view;
  const field = details?.kind === "field" ? details : undefined;
  const plateUrl = field?.plateId && pageUrls[field.plateId];
  const warnings = warningsOf(details);
  return (
    <main className="detail">
      <nav className="trail" aria-label="Breadcrumb">
        <a href={galleryUrl} onClick={onGalleryClick}>
          <Icon name="left" /> Gallery
        </a>
        {plateUrl && <a href={plateUrl}>Plate {field.image.plate}</a>}
      </nav>
      <div className="detail-pictures">
        <Preview item={item} details={details}>
          {picture}
        </Preview>
      </div>
      <div className="detail-text">
        <h1>
          <RichText spans={item.title.spans} />{" "}
          {item.title.part && <span className="part">{item.title.part}</span>}
        </h1>
        {children}
        <Metadata item={item} details={details} />
        {warnings.length > 0 && (
          <section className="warnings">
            <h2 className="eyebrow">Warnings</h2>
            <ul>
              {warnings.map((warning) => (
                <li key={warning}>{warning}</li>
              ))}
            </ul>
          </section>
        )}
      </div>
      {details?.kind === "plate" && <PlateFields fields={details.fields} pageUrls={pageUrls} />}
    </main>
  );
}

function warningsOf(details: Details | undefined): string[] {
  if (!details) return [];
  const fromMetadata = details.kind === "plate" ? details.plate.warnings : details.image.warnings;
  return [
    ...new Set([...fromMetadata, ...(details.picture.status === "ok" ? details.picture.warnings : [])]),
  ];
}
