import type { ReactElement } from "react";
import { rangeText, withoutFilter, withoutFilters, withRange } from "../../../search/state.ts";
import { Icon } from "../../Icon.tsx";
import type { ViewProps } from "../use-url-state.ts";

/** The filters in effect, each of which a click removes. */
export function Chips({ results, state, navigate }: ViewProps): ReactElement {
  const chips = [
    ...results.filters.map(({ column, label, value, text }) => ({
      key: `${column}=${value}`,
      label,
      value: text ?? value,
      without: withoutFilter(state, { column, value }),
    })),
    ...results.ranges.map((range) => ({
      key: `${range.column}:${range.min}..${range.max}`,
      label: range.label,
      value: rangeText(range),
      without: withRange(state, { column: range.column, min: "", max: "" }),
    })),
  ];
  return (
    <>
      {chips.map(({ key, label, value, without }) => (
        <button
          key={key}
          type="button"
          className="chip"
          aria-label={`Remove the filter ${label} ${value}`}
          onClick={() => navigate(without)}
        >
          <span className="chip-label truncated aside">{label}</span>{" "}
          <span className="truncated">{value}</span>
          <Icon name="close" />
        </button>
      ))}
      {chips.length > 1 && (
        <button type="button" className="text-button" onClick={() => navigate(withoutFilters(state))}>
          Clear filters
        </button>
      )}
    </>
  );
}
