import type { ReactElement } from "react";
import type { Results } from "../../search/catalogue.ts";
import { type GalleryState, toggleFilter } from "../../search/state.ts";
import { Icon } from "../Icon.tsx";
import { countOf, formatCount } from "../numbers.ts";
import { FACETS_ID, Facets } from "./Facets.tsx";
import { ImageCard } from "./ImageCard.tsx";
import { Pagination } from "./Pagination.tsx";
import type { Navigate } from "./use-url-state.ts";

/** About what a large screen shows without scrolling. */
const EAGER_CARDS = 15;

interface Props {
  results: Results;
  state: GalleryState;
  navigate: Navigate;
  isHydrated: boolean;
  /** Whether `results` are still those of the build's HTML. */
  isFromBuild: boolean;
}

/** The facets, the grid and the pages. */
export function Browser({ results, state, navigate, isHydrated, isFromBuild }: Props): ReactElement {
  const { cards, facets, filters, matches, total, foldedFields } = results;
  const clearAll = (): void => navigate({ ...state, search: "", filters: [], page: 1 });
  return (
    <main className="browser" data-from-build={isFromBuild ? "" : undefined}>
      {facets.length > 0 && (
        <Facets
          facets={facets}
          matches={matches}
          chosen={state.filters}
          disabled={!isHydrated}
          onToggle={(filter) => navigate(toggleFilter(state, filter))}
        />
      )}
      <div className="results">
        <div className="toolbar">
          <p role="status">
            <strong>{formatCount(matches)}</strong> of {countOf(total, "image")}
            {foldedFields > 0 && (
              <span className="aside"> {countOf(foldedFields, "field")} shown as plates</span>
            )}
          </p>
          {facets.length > 0 && (
            <button type="button" className="action drawer-open" popoverTarget={FACETS_ID}>
              <Icon name="filter" /> Filters
            </button>
          )}
          {filters.map(({ column, label, value }) => (
            <button
              key={`${column}=${value}`}
              type="button"
              className="chip"
              aria-label={`Remove the filter ${label} ${value}`}
              onClick={() => navigate(toggleFilter(state, { column, value }))}
            >
              <span className="chip-label">{label}</span> <span className="chip-value">{value}</span>
              <Icon name="close" />
            </button>
          ))}
          {filters.length > 1 && (
            <button
              type="button"
              className="text-button"
              onClick={() => navigate({ ...state, filters: [], page: 1 })}
            >
              Clear filters
            </button>
          )}
        </div>
        {matches === 0 && (
          <div className="message">
            <h2>{total === 0 ? "No images yet" : "Nothing matches"}</h2>
            {total > 0 && (
              <>
                <p>An image has to match every word and every filter. Try fewer, or just part of a word.</p>
                <button type="button" className="action" onClick={clearAll}>
                  Show all images
                </button>
              </>
            )}
          </div>
        )}
        <div className="cards">
          {cards.map((card, place) => (
            <ImageCard
              key={card.index}
              card={card}
              eager={place < EAGER_CARDS}
              state={state}
              navigate={navigate}
            />
          ))}
        </div>
        <Pagination page={results.page} pageCount={results.pageCount} state={state} navigate={navigate} />
      </div>
    </main>
  );
}
