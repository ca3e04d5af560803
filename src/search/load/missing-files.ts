/** A rebuild removes the files that it has replaced, though a page that is open may still ask for them. */

export const RELOAD_HINT = "The site may have been rebuilt since this page was opened. Reload the page.";

/** Sent to the window by code that misses a file. */
export const MISSING_EVENT = "zarrium:missing";

export function reportMissing(): void {
  dispatchEvent(new Event(MISSING_EVENT));
}

/** Whether an `import()` failed. Each browser words it in its own way. */
export function isMissingScript(error: unknown): boolean {
  return /imported module|module script|preload CSS/.test(String(error));
}
