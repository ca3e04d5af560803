import { type CSSProperties, type ReactElement, useId, useState } from "react";
import { boundsOf } from "../../../search/language/bounds.ts";
import type { RangeCounts } from "../../../search/results.ts";
import { withRange } from "../../../search/state.ts";
import type { StateProps } from "../use-url-state.ts";
import { Histogram } from "./Histogram.tsx";

const ENDS = ["min", "max"] as const;
type End = (typeof ENDS)[number];
const WORDS = { min: "from", max: "to" };
const ADVICE = { number: "Type a number.", date: "Type a date like 2024, 2024-06 or 2024-06-30." };

interface Props extends StateProps {
  facet: RangeCounts;
  disabled: boolean;
}

/** A histogram with a slider at each end, and the same two bounds as text. */
export function RangeFacet({ facet, state, navigate, disabled }: Props): ReactElement | null {
  const { column, label, type, bins } = facet;
  const range = state.ranges.find((other) => other.column === column) ?? { column, min: "", max: "" };
  /** What is typed, until Enter or leaving the box puts it into effect. */
  const [drafts, setDrafts] = useState<Partial<Record<End, string>>>({});
  const [faulty, setFaulty] = useState<End>();
  const adviceId = useId();
  if (bins.length === 0) return null;

  const edgeOf = (text: string, side: 0 | 1): number => boundsOf(text, facet)?.[side] ?? Number.NaN;
  const [least, most] = [edgeOf(range.min, 0), edgeOf(range.max, 1)];
  // The sliders stand between bars. An open bound is NaN, which compares as false and so excludes no bar.
  const stops = {
    min: bins.filter(({ max }) => edgeOf(max, 1) < least).length,
    max: bins.length - bins.filter(({ min }) => edgeOf(min, 0) > most).length,
  };
  const limits = { min: bins[0].min, max: bins[bins.length - 1].max };

  function settle(end: End, bound: string, kind?: "typing"): void {
    setDrafts({ ...drafts, [end]: undefined });
    if (faulty === end) setFaulty(undefined);
    if (bound !== range[end]) navigate(withRange(state, { ...range, [end]: bound }), kind);
  }

  function slide(end: End, stop: number): void {
    const place = Math.max(0, end === "min" ? Math.min(stop, stops.max - 1) : Math.max(stop - 1, stops.min));
    const isOpen = end === "min" ? place === 0 : place >= bins.length - 1;
    settle(end, isOpen ? "" : bins[place][end], "typing");
  }

  function enter(end: End): void {
    // A final dot is dropped, since it would merge with the `..` between the bounds in the URL.
    const bound = drafts[end]?.trim().replace(/\.$/, "");
    if (bound && !boundsOf(bound, facet)) setFaulty(end);
    else if (bound !== undefined) settle(end, bound);
  }

  const span = { "--from": stops.min / bins.length, "--to": stops.max / bins.length } as CSSProperties;
  return (
    <fieldset className="facet" disabled={disabled}>
      <legend className="eyebrow">{label}</legend>
      <Histogram bins={bins} from={stops.min} to={stops.max} />
      <div className="sliders" style={span}>
        {ENDS.map((end) => (
          <input
            key={end}
            type="range"
            aria-label={`${label} ${WORDS[end]}`}
            aria-valuetext={range[end] || limits[end]}
            max={bins.length}
            value={stops[end]}
            onChange={(event) => slide(end, event.target.valueAsNumber)}
          />
        ))}
      </div>
      <div className="bounds">
        {ENDS.map((end) => (
          <input
            key={end}
            type="text"
            className="field"
            aria-label={`${label} ${WORDS[end]}`}
            aria-invalid={faulty === end || undefined}
            aria-describedby={faulty === end ? adviceId : undefined}
            placeholder={limits[end]}
            autoComplete="off"
            value={drafts[end] ?? range[end]}
            onChange={(event) => setDrafts({ ...drafts, [end]: event.target.value })}
            onKeyDown={({ key }) => key === "Enter" && enter(end)}
            onBlur={() => enter(end)}
          />
        ))}
      </div>
      {faulty && (
        <p id={adviceId} className="facet-note caution" role="alert">
          {ADVICE[type]}
        </p>
      )}
    </fieldset>
  );
}
