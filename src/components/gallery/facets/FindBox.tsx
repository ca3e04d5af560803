import { type ReactElement, useEffect, useState } from "react";
import type { FacetCounts } from "../../../search/results.ts";
import type { GalleryState } from "../../../search/state.ts";
import type { SearchClient } from "../../../search/worker/client.ts";
import { Icon } from "../../Icon.tsx";

/** With more values than this, a facet has a box in which to find one. */
export const LONG_FACET = 12;

/** What is typed in a facet's box, and the values that it finds. */
export function useFound(searcher: SearchClient | undefined, state: GalleryState, column: string) {
  const [text, setText] = useState("");
  const [found, setFound] = useState<FacetCounts>();
  useEffect(() => {
    if (!text.trim()) return setFound(undefined);
    let isCurrent = true;
    void searcher?.facetValues(state, column, text).then((counts) => isCurrent && setFound(counts));
    return () => {
      isCurrent = false;
    };
  }, [searcher, state, column, text]);
  return { text, setText, found };
}

interface Props {
  label: string;
  placeholder: string;
  text: string;
  setText: (text: string) => void;
}

export function FindBox({ label, placeholder, text, setText }: Props): ReactElement {
  return (
    <div className="facet-find row aside">
      <Icon name="search" />
      <input
        type="text"
        className="field"
        aria-label={`Find in ${label}`}
        placeholder={placeholder}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
    </div>
  );
}
