/** Saves the scroll position and focus in each history entry, so that Back restores them. */

export interface ScrollPosition {
  top: number;
  /** Of the card's link that had the focus. */
  href?: string;
  /** The table scrolls by itself. */
  table?: ScrollToOptions;
}

/** Where to scroll after a navigation. `results` scrolls up only as far as the first result. */
export type ScrollGoal = ScrollPosition | "top" | "results";

const SCROLL_PAUSE_MS = 200;

function currentPosition(): ScrollPosition {
  const href = document.activeElement?.closest(".card a, .table a")?.getAttribute("href") ?? undefined;
  const table = scroller();
  return { top: scrollY, href, table: table && { top: table.scrollTop, left: table.scrollLeft } };
}

export function savePosition(): ScrollPosition {
  const position = currentPosition();
  history.replaceState(position, "");
  return position;
}

export function savedPosition(): ScrollPosition | undefined {
  return typeof history.state?.top === "number" ? history.state : undefined;
}

/** No event comes before Back or Forward, so the position is saved as it changes. Returns a function that stops this. */
export function watchPosition(): () => void {
  const watching = new AbortController();
  const { signal } = watching;
  let timer: number | undefined;
  function saveSoon(): void {
    clearTimeout(timer);
    timer = window.setTimeout(savePosition, SCROLL_PAUSE_MS);
  }
  addEventListener("scroll", saveSoon, { signal, capture: true });
  addEventListener("popstate", () => clearTimeout(timer), { signal });
  addEventListener("click", ({ target }) => (target as Element).closest("a") && savePosition(), {
    signal,
    capture: true,
  });
  return () => watching.abort();
}

export function scrollToGoal(scrollGoal: ScrollGoal): void {
  if (scrollGoal === "top") {
    scrollTo(0, 0);
    scroller()?.scrollTo({ top: 0 });
    focusContent();
  } else if (scrollGoal === "results") {
    showFirstResults();
  } else {
    scrollTo(0, scrollGoal.top);
    scroller()?.scrollTo(scrollGoal.table);
    if (!scrollGoal.href) return;
    const link = document.querySelector<HTMLElement>(`main a[href="${CSS.escape(scrollGoal.href)}"]`);
    link?.focus({ preventScroll: true });
  }
}

/** Whether the goal needs only the first screen of results to be there. With none, the visitor stays put. */
export function isAtTop(scrollGoal: ScrollGoal = currentPosition()): boolean {
  return typeof scrollGoal === "string" || !(scrollGoal.top || scrollGoal.href || scrollGoal.table?.top);
}

function showFirstResults(): void {
  const main = document.querySelector("main");
  // Measuring forces the layout now, which splits layout and paint into two shorter tasks.
  if (main && main.getBoundingClientRect().top < 0) main.scrollIntoView();
  scroller()?.scrollTo({ top: 0 });
  // A chip or a suggestion is gone once it is used, and the focus with it.
  if (document.activeElement === document.body) focusContent();
}

function scroller(): Element | undefined {
  return document.querySelector(".table") ?? undefined;
}

/** So that the next Tab, and a screen reader, go on from what is now on show. */
export function focusContent(): void {
  const content = document.querySelector<HTMLElement>(".found") ?? document.querySelector("main");
  content?.setAttribute("tabindex", "-1");
  content?.focus({ preventScroll: true });
}
