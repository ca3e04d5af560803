import type { ReactElement } from "react";
import type { Config } from "../../catalog/config/config.ts";
import { type GalleryState, MOST_COMPARED } from "../../search/state.ts";
import type { SearchClient } from "../../search/worker/client.ts";
import { Icon } from "../Icon.tsx";
import { Chips } from "./facets/Chips.tsx";
import { FACETS_ID, Facets } from "./facets/Facets.tsx";
import { Downloads } from "./results/Downloads.tsx";
import { Found } from "./results/Found.tsx";
import { Pagination } from "./results/Pagination.tsx";
import { statusOf } from "./results/tally.ts";
import { useTicks } from "./results/use-ticks.ts";
import { SortControl, ViewControl } from "./results/ViewControls.tsx";
import { StateLink } from "./StateLink.tsx";
import { focusContent } from "./scroll-position.ts";
import { SearchRemarks } from "./search/SearchRemarks.tsx";
import type { Navigation, ViewProps } from "./use-url-state.ts";

interface Props extends ViewProps {
  /** The state that `results` answer. It lags behind `state`, which the controls show at once. */
  shownState: GalleryState;
  /** Set where the first screen of `results` may be drawn before the rest. */
  fresh: Navigation | undefined;
  /** Whether the answer to `state` is still to come. */
  isWaiting: boolean;
  /** Absent until the page can act on a click. */
  searcher: SearchClient | undefined;
  config: Config;
  tableUrl: string | undefined;
  /** Whether `results` are from the first rows of a table that is still being read. */
  isPartial: boolean;
  /** Whether `results` are still those of the build's HTML. */
  isFromBuild: boolean;
}

/** The facets, the toolbar, the results and their pages. */
export function Browser(props: Props): ReactElement {
  const { results, state, shownState, fresh, isWaiting, navigate, searcher, config, isPartial, isFromBuild } =
    props;
  const hasFacets = results.facets.length > 0 || results.folders !== undefined;
  const [count, words, aside] = statusOf(results);
  const controls = { results, state, navigate };
  const shown = { results, state: shownState, navigate };
  const chosenCount = results.filters.length + results.ranges.length;
  const [ticks, onTick] = useTicks(props.tableUrl);
  return (
    <main className="browser" data-from-build={isFromBuild ? "" : undefined}>
      {hasFacets && (
        <>
          <button type="button" className="action primary skip" onClick={focusContent}>
            Skip to the images
          </button>
          <Facets {...controls} searcher={searcher} />
        </>
      )}
      <div className="results">
        <div className="toolbar">
          <p role="status">
            <strong>{count}</strong>
            {words}
            {isPartial && <span className="aside"> so far</span>}
            {aside && <span className="aside folded"> {aside}</span>}
          </p>
          {hasFacets && (
            <button type="button" className="action drawer-open" popoverTarget={FACETS_ID}>
              <Icon name="filter" /> Filters {chosenCount > 0 && <span className="badge">{chosenCount}</span>}
            </button>
          )}
          <div className="terms row">
            <SearchRemarks {...shown} />
            <Chips {...controls} />
          </div>
          <fieldset className="tools row" disabled={!searcher}>
            <SortControl {...controls} />
            <ViewControl {...controls} />
            <Downloads {...props} state={shownState} />
          </fieldset>
        </div>
        <Found
          {...shown}
          fresh={fresh}
          isWaiting={isWaiting}
          isPartial={isPartial}
          size={state.size}
          config={config}
          ticks={ticks}
          onTick={searcher && onTick}
        />
        <Pagination {...controls} />
        {ticks.length > 0 && (
          <p className="ticked panel row">
            {ticks.length} of {MOST_COMPARED} ticked
            {ticks.length > 1 && (
              <StateLink className="action primary" to={{ ...state, compare: ticks }} navigate={navigate}>
                Compare
              </StateLink>
            )}
            <button type="button" className="text-button" onClick={() => onTick()}>
              Untick all
            </button>
          </p>
        )}
      </div>
    </main>
  );
}
