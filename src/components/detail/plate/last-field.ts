/** A field's page notes its id, and its plate's page then shows its well, by whichever way the visitor returns. */
import { type RefObject, useEffect } from "react";
import { remembered } from "../tab-memory.ts";

const STORAGE_KEY = "zarrium-last-field";

/** `id` is absent on a page that is not a field's. */
export function useNotedField(id: string | undefined): void {
  useEffect(() => (id ? onEachShowing(() => remembered(STORAGE_KEY, id)) : undefined), [id]);
}

export function useMarkedWell(grid: RefObject<HTMLElement | null>): void {
  useEffect(() => onEachShowing(() => markWell(grid.current)), [grid]);
}

function markWell(grid: HTMLElement | null): void {
  const id = remembered(STORAGE_KEY);
  const link = id ? grid?.querySelector(`a[href*="${CSS.escape(id)}"]`) : undefined;
  const well = link?.closest("td")?.querySelector<HTMLElement>("[data-well]");
  if (!well) return;
  // A later visit to the plate starts at its top.
  remembered(STORAGE_KEY, "");
  grid?.querySelector("[aria-current]")?.removeAttribute("aria-current");
  well.setAttribute("aria-current", "true");
  well.focus({ preventScroll: true });
  well.scrollIntoView({ block: "nearest", inline: "center" });
}

/** Now, and whenever Back revives the page. Returns a function that stops this. */
function onEachShowing(act: () => void): () => void {
  const onShow = ({ persisted }: PageTransitionEvent): void => void (persisted && act());
  act();
  addEventListener("pageshow", onShow);
  return () => removeEventListener("pageshow", onShow);
}
