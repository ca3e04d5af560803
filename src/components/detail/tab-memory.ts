/** Stores `value` for this tab, if one is given, and returns what is stored. */
export function remembered(key: string, value?: string): string | null {
  try {
    if (value !== undefined) sessionStorage.setItem(key, value);
    return sessionStorage.getItem(key);
  } catch {
    // Storage may be blocked.
    return null;
  }
}
