import type { ReactElement } from "react";
import type { Card } from "../../../catalog/display/card.ts";
import type { StyledText } from "../../../catalog/display/rich-text.ts";
import { titleText } from "../../../catalog/display/title.ts";
import { galleryUrl } from "../../../search/state.ts";
import { STORE_SUFFIX } from "../../../store-names.ts";
import { Marked } from "../../Marked.tsx";
import { RichText } from "../../RichText.tsx";
import { followWith, stateShowing } from "../StateLink.tsx";
import type { StateProps } from "../use-url-state.ts";

/** How many letters of a file's name a card has room for, and how many of those are from its end. */
const ROOM = { whole: 52, end: 28 };

interface Props extends StateProps {
  card: Card;
  highlights: string[];
}

/** An image's title, as a link to its page; where it has none, to its view within this one. */
export function CardLink({ card, highlights, state, navigate }: Props): ReactElement {
  const { title, pageUrl } = card;
  const inline = stateShowing(card, state);
  return (
    <a
      className="card-link"
      href={inline ? galleryUrl(inline) : pageUrl}
      title={titleText(title)}
      onClick={inline && followWith(navigate, inline)}
    >
      <span className="clamped">
        <RichText
          spans={title.spans.length === 1 ? [shorten(title.spans[0], card.store?.path)] : title.spans}
          highlights={highlights}
        />
      </span>{" "}
      {title.part && (
        <span className="card-part">
          <Marked text={title.part} words={highlights} />
        </span>
      )}
    </a>
  );
}

/** Paths and file names differ at their ends, which is what a card would cut off. Prose is left alone. */
function shorten(span: StyledText, path = ""): StyledText {
  const { text } = span;
  const isProse = /\s/.test(text) && !path.includes(text) && !STORE_SUFFIX.test(text.replace(/\/$/, ""));
  if (text.length <= ROOM.whole || isProse) return span;
  // A store's name, with the group within it if there is one.
  const name = /[^/]*\.zarr\/.*|[^/]+\/?$/i.exec(text)?.[0] ?? text;
  const letters = [...name];
  if (letters.length <= ROOM.whole) return { ...span, text: name === text ? name : `…/${name}` };
  const [start, end] = [letters.slice(0, ROOM.whole - ROOM.end - 4), letters.slice(-ROOM.end)];
  return { ...span, text: `${start.join("")}…${end.join("")}` };
}
