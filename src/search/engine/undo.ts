import type { SearchedColumn } from "../language/query.ts";
import { tokenize } from "../language/tokens.ts";
import type { Undo } from "../results.ts";
import { type GalleryState, rangeText } from "../state.ts";
import type { Selection } from "./selection.ts";

/** Each step costs a search. */
const MOST_STEPS = 8;

type UndoStep = Omit<Undo, "matches" | "plates">;

/** For a state that matches nothing: each single step back that finds something, the one that finds most first. */
export function undoSteps(
  state: GalleryState,
  { filters, ranges }: Selection,
  columns: SearchedColumn[],
  count: (state: GalleryState) => Pick<Undo, "matches" | "plates">,
): Undo[] {
  const start = { ...state, page: 1 };
  const withMatches = (steps: UndoStep[]): Undo[] =>
    steps
      .slice(0, MOST_STEPS)
      .map((step) => ({ ...step, ...count(step.state) }))
      .filter(({ matches }) => matches > 0);

  // A facet's values are alternatives, so only dropping them all can find more.
  const ofFilters = [...new Set(filters.map(({ column }) => column))].map((column): UndoStep => {
    const own = filters.filter((filter) => filter.column === column);
    return {
      label: `${own[0].label}: ${own.map(({ value, text }) => text ?? value).join(", ")}`,
      state: { ...start, filters: state.filters.filter((filter) => filter.column !== column) },
    };
  });
  const ofRanges = ranges.map(
    ({ column, label, min, max }): UndoStep => ({
      label: `${label}: ${rangeText({ min, max })}`,
      state: { ...start, ranges: state.ranges.filter((range) => range.column !== column) },
    }),
  );
  const words = wordSteps(start, columns);
  const ofWords = withMatches(words);
  const whole = { label: "the search", state: { ...start, search: "" } };
  const ofSearch = ofWords.length === 0 && state.search ? withMatches([whole]) : ofWords;
  return [...ofSearch, ...withMatches([...ofFilters, ...ofRanges])].sort((a, b) => b.matches - a.matches);
}

function wordSteps(state: GalleryState, columns: SearchedColumn[]): UndoStep[] {
  const { search } = state;
  return tokenize(search, columns).flatMap((token, place, tokens) => {
    if (token.kind !== "value") return [];
    const sign = tokens[place - 1]?.kind === "not" && /(-|NOT\s*)$/.exec(search.slice(0, token.start));
    const start = token.start - (sign ? sign[0].length : 0);
    const typed = search.slice(start, token.end);
    const isWord = !token.column && !token.isQuoted && start === token.start;
    const rest = `${search.slice(0, start).trimEnd()} ${search.slice(token.end).trimStart()}`.trim();
    return { label: isWord ? `the word "${typed}"` : typed, state: { ...state, search: rest } };
  });
}
