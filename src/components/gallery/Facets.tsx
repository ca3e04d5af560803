import { type ReactElement, useState } from "react";
import { type FacetCounts, SHORT_FACET } from "../../search/facet.ts";
import { type Filter, hasFilter } from "../../search/state.ts";
import { Icon } from "../Icon.tsx";
import { countOf, formatCount } from "../numbers.ts";

export const FACETS_ID = "filters";

interface Choice {
  chosen: Filter[];
  /** Set until the page can act on a click. */
  disabled: boolean;
  onToggle(filter: Filter): void;
}

/** A column beside the grid; on a narrow screen, a drawer. */
export function Facets({
  facets,
  matches,
  ...choice
}: Choice & { facets: FacetCounts[]; matches: number }): ReactElement {
  return (
    <aside id={FACETS_ID} className="facets" popover="auto" aria-label="Filters">
      <div className="facet-list">
        {facets.map((facet) => (
          <FacetGroup key={facet.column} facet={facet} {...choice} />
        ))}
      </div>
      <button
        type="button"
        className="action primary drawer-close"
        popoverTarget={FACETS_ID}
        popoverTargetAction="hide"
      >
        Show {countOf(matches, "image")} <Icon name="right" />
      </button>
    </aside>
  );
}

function FacetGroup({
  facet,
  chosen,
  disabled,
  onToggle,
}: Choice & { facet: FacetCounts }): ReactElement | null {
  const [isExpanded, setExpanded] = useState(false);
  const { column, label, values, unlisted } = facet;
  if (values.length === 0) return null;
  const shown = values.filter(
    ({ value }, place) => isExpanded || place < SHORT_FACET || hasFilter(chosen, { column, value }),
  );
  return (
    <fieldset className="facet" disabled={disabled}>
      <legend className="eyebrow">{label}</legend>
      {shown.map(({ value, count }) => (
        <label key={value} className={count === 0 ? "is-empty" : undefined}>
          <input
            type="checkbox"
            checked={hasFilter(chosen, { column, value })}
            onChange={() => onToggle({ column, value })}
          />
          <span className="facet-value">{value}</span>{" "}
          <span className="facet-count">{formatCount(count)}</span>
        </label>
      ))}
      {isExpanded && unlisted > 0 && (
        <p className="facet-note">Search to reach {formatCount(unlisted)} more.</p>
      )}
      {values.length > SHORT_FACET && (
        <button
          type="button"
          className="text-button"
          aria-expanded={isExpanded}
          onClick={() => setExpanded(!isExpanded)}
        >
          {isExpanded ? "Show fewer" : `Show all ${formatCount(values.length)}`}
        </button>
      )}
    </fieldset>
  );
}
