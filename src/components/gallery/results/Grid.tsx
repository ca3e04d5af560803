import { memo, type ReactElement } from "react";
import type { Config } from "../../../catalog/config/config.ts";
import type { GalleryState } from "../../../search/state.ts";
import type { Navigation, ViewProps } from "../use-url-state.ts";
import { ImageCard } from "./ImageCard.tsx";
import { useCardLinks } from "./use-card-links.ts";
import { useStagger } from "./use-stagger.ts";

/** About what a large screen shows without scrolling. */
const EAGER_CARDS = 15;
/** The least room, in pixels, that is taken above the first picture, and between two rows of pictures. */
const LEAST = { above: 90, between: 36 };

interface Props extends ViewProps, Pick<GalleryState, "size"> {
  fresh: Navigation | undefined;
  config: Config;
  ticks: string[];
  /** Absent until the page can act on a click. */
  onTick: ((tick: string) => void) | undefined;
}

/** Memoised: a keystroke draws no card again until its answer is in. */
export const Grid = memo(function Grid(props: Props): ReactElement {
  const { results, state, navigate, fresh, size, config, ticks, onTick } = props;
  const [linksOf, hurry] = useCardLinks(results.cards, config);
  const drawn = useStagger(fresh, results.cards.length, screenful);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: these only start a download early
    <div className="cards" data-size={size} onPointerOver={hurry} onFocus={hurry}>
      {results.cards.slice(0, drawn).map((card, place) => (
        <ImageCard
          // biome-ignore lint/suspicious/noArrayIndexKey: filling a card again costs less than a new one
          key={place}
          card={card}
          viewers={linksOf(card)}
          eager={place < EAGER_CARDS}
          ticks={ticks}
          onTick={onTick}
          highlights={results.highlights}
          state={state}
          navigate={navigate}
        />
      ))}
      {results.cards.map(
        (_, place) =>
          // biome-ignore lint/suspicious/noArrayIndexKey: these only keep a place
          place >= drawn && <div key={place} className="card-to-come" />,
      )}
    </div>
  );
});

let cardWidth = 0;

/** How many cards can be in view, going by the width of the last one that was on show. */
function screenful(): number {
  cardWidth = document.querySelector(".card")?.clientWidth ?? cardWidth;
  const room = document.querySelector(".found")?.clientWidth;
  if (!cardWidth || !room) return Number.POSITIVE_INFINITY;
  return (
    Math.max(1, Math.floor(room / cardWidth)) *
    Math.ceil(Math.max(1, innerHeight - LEAST.above) / (cardWidth + LEAST.between))
  );
}
