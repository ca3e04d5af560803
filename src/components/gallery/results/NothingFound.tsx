import type { ReactElement } from "react";
import { withoutFilters, withSearch } from "../../../search/state.ts";
import { StateLink } from "../StateLink.tsx";
import { DidYouMean } from "../search/SearchRemarks.tsx";
import type { ViewProps } from "../use-url-state.ts";
import { matchesText } from "./tally.ts";

/** The empty result, with each step back that would find something. */
export function NothingFound({ isPartial, ...view }: ViewProps & { isPartial: boolean }): ReactElement {
  const { results, state, navigate } = view;
  if (isPartial || results.total === 0) {
    return (
      <div className="message">
        <h2>{isPartial ? "Nothing so far" : "No images yet"}</h2>
        {isPartial && <p>The rest of the table is still being read.</p>}
      </div>
    );
  }
  const hasAdvice = results.undo.length > 0 || Boolean(results.spelling?.suggestions.length);
  return (
    <div className="message">
      <h2>Nothing matches</h2>
      <DidYouMean {...view} />
      {!hasAdvice && (
        <p>An image has to match every word and every filter. Try fewer, or just part of a word.</p>
      )}
      {results.undo.length > 0 && (
        <ul className="undo">
          {results.undo.map(({ label, state: undone, ...counts }) => (
            <li key={label}>
              <StateLink to={undone} navigate={navigate}>
                <span>
                  <span className="aside">Without</span> {label}
                </span>{" "}
                <span className="count">{matchesText(counts)}</span>
              </StateLink>
            </li>
          ))}
        </ul>
      )}
      <button
        type="button"
        className="action"
        onClick={() => navigate(withSearch(withoutFilters(state), ""))}
      >
        Show all images
      </button>
    </div>
  );
}
