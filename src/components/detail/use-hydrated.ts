import { useSyncExternalStore } from "react";

const subscribe = () => () => undefined;

/** False in the build's HTML, whose controls would lose a click. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    subscribe,
    () => true,
    () => false,
  );
}
