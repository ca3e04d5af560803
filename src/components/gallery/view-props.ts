import type { Results } from "../../search/results.ts";
import type { GalleryState } from "../../search/state.ts";
import type { Navigate } from "./use-url-state.ts";

/** What a part of the gallery needs, to show results and to ask for others. */
export interface ViewProps {
  results: Results;
  state: GalleryState;
  navigate: Navigate;
}
