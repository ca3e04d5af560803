import { memo, type ReactElement } from "react";
import type { RangeCounts } from "../../../search/results.ts";
import { rangeText } from "../../../search/state.ts";
import { countOf } from "../../../words.ts";

interface Props extends Pick<RangeCounts, "bins"> {
  /** The places of the first chosen bar, and of the one after the last. */
  from: number;
  to: number;
}

/** Memoised: a keystroke draws no bar again until its answer is in. */
export const Histogram = memo(function Histogram({ bins, from, to }: Props): ReactElement {
  const tallest = Math.max(1, ...bins.map(({ count }) => count));
  return (
    <div className="histogram" aria-hidden="true">
      {bins.map(({ min, max, count }, place) => (
        <span
          key={min}
          className={place < from || place >= to ? "is-outside" : undefined}
          title={`${rangeText({ min, max })}: ${countOf(count, "image")}`}
          style={{ height: count && `max(2px, ${Math.round((100 * count) / tallest)}%)` }}
        />
      ))}
    </div>
  );
});
