import { memo, type ReactElement } from "react";
import type { GalleryState } from "../../../search/state.ts";
import type { ViewProps } from "../view-props.ts";
import { ImageCard } from "./ImageCard.tsx";

/** About what a large screen shows without scrolling. */
const EAGER_CARDS = 15;

/** Memoised: a keystroke draws no card again until its answer is in. */
export const Grid = memo(function Grid(props: ViewProps & Pick<GalleryState, "size">): ReactElement {
  const { results, state, navigate, size } = props;
  return (
    <div className="cards" data-size={size}>
      {results.cards.map((card, place) => (
        <ImageCard
          // biome-ignore lint/suspicious/noArrayIndexKey: filling a card again costs less than a new one
          key={place}
          card={card}
          eager={place < EAGER_CARDS}
          highlights={results.highlights}
          state={state}
          navigate={navigate}
        />
      ))}
    </div>
  );
});
