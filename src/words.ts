/** How counts, lists and commands are written, on a page and in a terminal alike. */
import { onWindows } from "./platform.ts";

/** Like `1,536`, in any locale. The first call of `toLocaleString` would take as long as a small build. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Like `1 field` or `1,536 fields`. */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few of many, like `a, b, c and 4 more`. */
export function listSome(items: string[], total = items.length): string {
  const shown = items.slice(0, 5);
  return shown.join(", ") + (total > shown.length ? ` and ${total - shown.length} more` : "");
}

export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A word as it would be typed in this system's shell: quoted only where it has to be. */
export function shellWord(word: string): string {
  // cmd.exe knows no single quotes. A backslash at the end would escape the closing quote.
  if (onWindows())
    return /^[\w./:=+-]+$/.test(word) ? word : `"${word.replaceAll('"', '""').replace(/\\+$/, "$&$&")}"`;
  return /^[\w./:=@%+,-]+$/.test(word) ? word : shellQuoted(word);
}
