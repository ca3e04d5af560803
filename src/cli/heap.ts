import { setFlagsFromString } from "node:v8";

/**
 * Where memory is plenty, V8 keeps over 100 MB for new objects, and lets the rest grow to four times what is
 * in use. A cluster's job is ended for that. It holds for the whole process, so the library leaves it alone.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=50");
}
