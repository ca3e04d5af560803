import { type ReactElement, useState } from "react";
import { type FacetCounts, SHORT_FACET } from "../../../search/results.ts";
import { hasFilter, toggleFilter } from "../../../search/state.ts";
import type { SearchClient } from "../../../search/worker/client.ts";
import { formatCount } from "../../../words.ts";
import type { StateProps } from "../use-url-state.ts";
import { FindBox, LONG_FACET, useFound } from "./FindBox.tsx";

interface Props extends StateProps {
  facet: FacetCounts;
  searcher: SearchClient | undefined;
}

export function ValueFacet({ facet, state, navigate, searcher }: Props): ReactElement | null {
  const { column, label } = facet;
  const [isExpanded, setExpanded] = useState(false);
  const { text, setText, found } = useFound(searcher, state, column);
  // A value that is unticked stays, or the focus would be lost with it.
  const [lastToggled, setLastToggled] = useState<string>();

  if (facet.values.length === 0 && !text) return null;
  const { values, unlisted } = found ?? facet;
  // A button that hid only one value would save no room.
  const canFold = !found && values.length > SHORT_FACET + 1;
  const isWhole = isExpanded || !canFold;
  const isChosen = (value: string): boolean => hasFilter(state.filters, { column, value });
  const shown = values.filter(
    ({ value }, place) => isWhole || place < SHORT_FACET || isChosen(value) || value === lastToggled,
  );
  const isLong = facet.values.length + facet.unlisted > LONG_FACET;
  return (
    <fieldset className="facet" disabled={!searcher}>
      <legend className="eyebrow">{label}</legend>
      {(isLong || text || found) && (
        <FindBox
          label={label}
          placeholder={`Find among ${formatCount(facet.values.length + facet.unlisted)}`}
          text={text}
          setText={setText}
        />
      )}
      {found?.isNear && (
        <p className="facet-note aside">
          No such value among these images.{values.length > 0 && " The nearest:"}
        </p>
      )}
      <div className={isWhole && shown.length > LONG_FACET ? "facet-values is-long" : "facet-values"}>
        {shown.map(({ value, count }) => (
          <label key={value} className={count === 0 ? "aside" : undefined}>
            <input
              type="checkbox"
              checked={isChosen(value)}
              onChange={() => {
                setLastToggled(value);
                navigate(toggleFilter(state, { column, value }));
              }}
            />
            <span className="facet-value clamped">{value}</span>{" "}
            <span className="count">{formatCount(count)}</span>
          </label>
        ))}
      </div>
      {isWhole && unlisted > 0 && (
        <p className="facet-note aside">Type to reach {formatCount(unlisted)} more.</p>
      )}
      {canFold && (
        <button
          type="button"
          className="text-button"
          aria-expanded={isExpanded}
          onClick={() => setExpanded(!isExpanded)}
        >
          {isExpanded ? "Show fewer" : unlisted > 0 ? "Show more" : `Show all ${formatCount(values.length)}`}
        </button>
      )}
    </fieldset>
  );
}
