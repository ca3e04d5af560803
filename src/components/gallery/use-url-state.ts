import { useCallback, useEffect, useRef, useState } from "react";
import { formatState, type GalleryState, parseState } from "../../search/state.ts";

/** Keystrokes closer together than this make one step of history. */
const TYPING_PAUSE_MS = 2_000;

/**
 * How a change came about: `typing` merges into one step of history, `respelling` adds none, and `jump`
 * scrolls to the top.
 */
export type Manner = "typing" | "respelling" | "jump";
export type Navigate = (state: GalleryState, manner?: Manner) => void;

/** The state in the page's URL. It is undefined in the build's HTML, and until that is hydrated. */
export function useUrlState(): [GalleryState | undefined, Navigate] {
  const [state, setState] = useState<GalleryState>();
  const lastKeystroke = useRef(0);

  useEffect(() => {
    function readUrl(): void {
      lastKeystroke.current = 0;
      setState(parseState(location.search));
    }
    readUrl();
    addEventListener("popstate", readUrl);
    return () => removeEventListener("popstate", readUrl);
  }, []);

  const navigate = useCallback<Navigate>((next, manner) => {
    const now = Date.now();
    const merges =
      manner === "respelling" || (manner === "typing" && now - lastKeystroke.current < TYPING_PAUSE_MS);
    lastKeystroke.current = manner === "typing" ? now : 0;
    // The page follows first: Safari throws where the history changes too often.
    setState(next);
    const query = formatState(next);
    if (query !== location.search)
      history[merges ? "replaceState" : "pushState"](null, "", location.pathname + query);
    if (manner === "jump") scrollTo(0, 0);
  }, []);

  return [state, navigate];
}
