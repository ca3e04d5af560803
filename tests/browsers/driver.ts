/** What the scenario needs of a browser. Playwright drives only its own builds of Firefox and WebKit. */
import { join } from "node:path";

export interface Control {
  click(): Promise<void>;
  type(text: string): Promise<void>;
  isEnabled(): Promise<boolean>;
  text(): Promise<string>;
  attribute(name: string): Promise<string | null>;
  /** Where it is in the page. */
  box(): Promise<{ x: number; y: number; width: number; height: number }>;
}

export interface Driver {
  open(url: string): Promise<void>;
  /** The elements with this role and whole name, as the browser computes them. */
  find(role: string, name?: string): Promise<Control[]>;
  evaluate<Result>(expression: string): Promise<Result>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}

export const WINDOW = { width: 1280, height: 900 };

/** Keeps a browser's settings and caches out of the user's home. */
export function environmentIn(home: string): NodeJS.ProcessEnv {
  const folders = ["CACHE", "CONFIG", "DATA"].map((kind) => [`XDG_${kind}_HOME`, join(home, kind)]);
  return { ...process.env, ...Object.fromEntries(folders), HOME: home };
}
