import type { ReactElement } from "react";

/** A channel's colour, as six hex digits. */
export function Swatch({ color }: { color: string }): ReactElement {
  return <span className="swatch" style={{ backgroundColor: `#${color}` }} />;
}
