import { memo, type ReactElement } from "react";
import type { Config } from "../../../catalog/config/config.ts";
import type { GalleryState } from "../../../search/state.ts";
import type { ViewProps } from "../use-url-state.ts";
import { ImageCard } from "./ImageCard.tsx";
import { useCardLinks } from "./use-card-links.ts";

/** About what a large screen shows without scrolling. */
const EAGER_CARDS = 15;

interface Props extends ViewProps, Pick<GalleryState, "size"> {
  /** How many of the cards to draw. */
  drawn: number;
  config: Config;
  ticks: string[];
  /** Absent until the page can act on a click. */
  onTick: ((tick: string) => void) | undefined;
}

/** Memoised: a keystroke draws no card again until its answer is in. */
export const Grid = memo(function Grid(props: Props): ReactElement {
  const { results, state, navigate, drawn, size, config, ticks, onTick } = props;
  const [linksOf, hurry] = useCardLinks(results.cards, config);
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
