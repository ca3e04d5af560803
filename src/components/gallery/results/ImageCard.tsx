import { memo, type ReactElement } from "react";
import type { Card } from "../../../catalog/display/card.ts";
import { MOST_COMPARED } from "../../../search/state.ts";
import type { OfferedLink } from "../../../viewers/links.ts";
import { countOf } from "../../../words.ts";
import { Marked } from "../../Marked.tsx";
import { Swatch } from "../../Swatch.tsx";
import { Thumbnail } from "../../Thumbnail.tsx";
import type { StateProps } from "../use-url-state.ts";
import { CardLink } from "./CardLink.tsx";
import { tickOf } from "./use-ticks.ts";

interface Props extends StateProps {
  card: Card;
  /** Empty until they have loaded, and absent where none will. */
  viewers: OfferedLink[] | undefined;
  eager: boolean;
  ticks: string[];
  onTick: ((tick: string) => void) | undefined;
  highlights: string[];
}

export const ImageCard = memo(function ImageCard({
  eager,
  viewers,
  ticks,
  onTick,
  ...link
}: Props): ReactElement {
  const { card, highlights } = link;
  const { match, fieldCount, channelColors } = card;
  // The match has a line of its own.
  const context = card.context
    .split(" · ")
    .filter((value) => value !== match?.text)
    .join(" · ");
  const size = fieldCount ? `Plate of ${countOf(fieldCount, "field")}` : card.size;
  const isTicked = ticks.includes(tickOf(card));
  return (
    <article className="card">
      {/* Keyed, so that the last picture never stands above the next title. */}
      <Thumbnail key={card.index} image={card} eager={eager} />
      <h2>
        <CardLink {...link} />
      </h2>
      {context && (
        <p className="card-context truncated">
          <Marked text={context} words={highlights} />
        </p>
      )}
      {match && (
        <p className="card-match clamped">
          <span className="aside">{match.label}:</span> <Marked text={match.text} words={highlights} />
        </p>
      )}
      {(size || channelColors.length > 0) && (
        <p className="card-size row truncated">
          <span className="truncated">{size}</span>
          {channelColors.map((color, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: channels are known by their place
            <Swatch key={index} color={color} />
          ))}
        </p>
      )}
      {viewers && (
        <div className="card-viewers">
          {viewers.map(({ name, url }) => (
            <a
              key={name + url}
              className="truncated"
              href={url}
              target="_blank"
              rel="noreferrer"
              aria-label={`Open in ${name}`}
            >
              {name}
            </a>
          ))}
        </div>
      )}
      {onTick && card.store && !card.store.isPlate && (
        <label className="tick" title="Tick to compare">
          <input
            type="checkbox"
            aria-label="Compare"
            checked={isTicked}
            disabled={!isTicked && ticks.length === MOST_COMPARED}
            onChange={() => onTick(tickOf(card))}
          />
        </label>
      )}
    </article>
  );
});
