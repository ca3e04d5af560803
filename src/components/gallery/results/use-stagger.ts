import { startTransition, useEffect, useMemo, useState } from "react";
import type { Navigation } from "../use-url-state.ts";
import { screenful } from "./screenful.ts";

/** Longer than the gap between two keystrokes of one word. */
const PAUSE_MS = 200;
/** How many results a frame has time to add. */
const PER_FRAME = 8;

/**
 * How many of `total` results to draw. A `fresh` navigation gets the first screen alone, since the next
 * keystroke may replace it. The rest follows over a few frames, after a pause or a scroll.
 */
export function useStagger(fresh: Navigation | undefined, total: number, isWaiting: boolean): number {
  const start = useMemo(
    () => ({ count: fresh ? screenful(fresh.state.mode === "table") : Number.POSITIVE_INFINITY }),
    [fresh],
  );
  const [grown, setGrown] = useState<{ start: object; count: number }>();
  const hasGrown = grown?.start === start;
  const { count } = hasGrown ? grown : start;

  useEffect(() => {
    // More of the old results would only hold up the new.
    if (count >= total || isWaiting) return;
    const grow = (): void => startTransition(() => setGrown({ start, count: count + PER_FRAME }));
    if (hasGrown) {
      const frame = requestAnimationFrame(grow);
      return () => cancelAnimationFrame(frame);
    }
    const timer = setTimeout(grow, PAUSE_MS);
    addEventListener("scroll", grow, true);
    return () => {
      clearTimeout(timer);
      removeEventListener("scroll", grow, true);
    };
  }, [start, count, total, hasGrown, isWaiting]);

  return Math.min(count, total);
}
