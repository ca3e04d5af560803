import { type ReactElement, useEffect, useState } from "react";

/** Most answers come sooner, and a bar that came and went would cost each of them a frame. */
const PATIENCE_MS = 400;

/** Along the top of the window, so it takes no room. With no fraction, it shows only after a while. */
export function Progress({ label, fraction }: { label: string; fraction?: number }): ReactElement | null {
  const [isLate, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLate(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, []);
  return isLate || fraction !== undefined ? <progress aria-label={label} value={fraction} /> : null;
}
