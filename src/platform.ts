/** False in a browser, whatever it runs on. */
export function onWindows(): boolean {
  return globalThis.process?.platform === "win32";
}
