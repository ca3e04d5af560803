import type { ReactElement } from "react";
import type { Card } from "../../catalog/card.ts";
import { titleText } from "../../catalog/title.ts";
import type { GalleryState } from "../../search/state.ts";
import { countOf } from "../numbers.ts";
import { RichText } from "../RichText.tsx";
import { Swatch } from "../Swatch.tsx";
import { Thumbnail } from "../Thumbnail.tsx";
import { StateLink } from "./StateLink.tsx";
import type { Navigate } from "./use-url-state.ts";

interface Props {
  card: Card;
  eager: boolean;
  state: GalleryState;
  navigate: Navigate;
}

export function ImageCard({ card, eager, state, navigate }: Props): ReactElement {
  const { title, pageUrl, context, fieldCount } = card;
  const name = titleText(title);
  const label = (
    <>
      <span className="card-name">
        <RichText spans={title.spans} />
      </span>{" "}
      {title.part && <span className="card-part">{title.part}</span>}
    </>
  );
  return (
    <article className="card">
      <Thumbnail
        url={card.thumbnailUrl}
        groupUrls={card.groupUrls}
        subject={name}
        missing={card.missing}
        eager={eager}
      />
      <h2>
        {pageUrl ? (
          <a href={pageUrl} title={name}>
            {label}
          </a>
        ) : (
          <StateLink to={{ ...state, detail: card.index }} navigate={navigate} title={name}>
            {label}
          </StateLink>
        )}
      </h2>
      {context && <p>{context}</p>}
      <p className="card-size">
        <span>{fieldCount ? `Plate of ${countOf(fieldCount, "field")}` : card.size}</span>
        {card.channelColors.map((color, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: channels are known by their place
          <Swatch key={index} color={color} />
        ))}
      </p>
    </article>
  );
}
