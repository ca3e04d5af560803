import type { ReactElement } from "react";
import type { Card } from "../../../catalog/card.ts";
import { titleText } from "../../../catalog/title.ts";
import type { GalleryState } from "../../../search/state.ts";
import { Marked } from "../../Marked.tsx";
import { RichText } from "../../RichText.tsx";
import { imageIdOf, StateLink } from "../StateLink.tsx";
import type { Navigate } from "../use-url-state.ts";

interface Props {
  card: Card;
  highlights: string[];
  state: GalleryState;
  navigate: Navigate;
}

/** An image's title, as a link to its page; where it has none, to its view within this one. */
export function CardLink({ card, highlights, state, navigate }: Props): ReactElement {
  const { title, pageUrl, index } = card;
  const image = imageIdOf(pageUrl);
  const name = titleText(title);
  const label = (
    <>
      <span className="card-name">
        <RichText spans={title.spans} highlights={highlights} />
      </span>{" "}
      {title.part && (
        <span className="card-part">
          <Marked text={title.part} words={highlights} />
        </span>
      )}
    </>
  );
  return pageUrl && !image ? (
    <a href={pageUrl} title={name}>
      {label}
    </a>
  ) : (
    <StateLink
      to={image ? { ...state, image } : { ...state, detail: index }}
      navigate={navigate}
      title={name}
    >
      {label}
    </StateLink>
  );
}
