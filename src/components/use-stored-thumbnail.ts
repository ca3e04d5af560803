import pLimit from "p-limit";
import { type RefObject, useEffect, useState } from "react";

/** Leaves some of a browser's six connections per host for the pictures. */
const limit = pLimit(4);

/**
 * Looks in `groupUrls`, in turn, for an embedded thumbnail, once `element` is in view.
 * Undefined until that is done.
 */
export function useStoredThumbnail(
  element: RefObject<Element | null>,
  groupUrls: string[] | undefined,
  edge: number,
): { url: string | undefined } | undefined {
  const key = groupUrls?.join("\n");
  const [found, setFound] = useState<{ key: string; url: string | undefined }>();

  useEffect(() => {
    if (!key || !element.current) return;
    let isWanted = false;
    const observer = new IntersectionObserver(
      (entries) => {
        isWanted = entries.at(-1)?.isIntersecting ?? false;
        if (!isWanted) return;
        void limit(async () => {
          // It may have scrolled past while it waited.
          if (!isWanted) return;
          observer.disconnect();
          // Loaded late, since a built gallery seldom needs it.
          const finder = await import("./find-stored-thumbnail.ts").catch(() => undefined);
          const url = await finder?.findThumbnail(key.split("\n"), edge);
          if (isWanted) setFound({ key, url });
        });
      },
      { rootMargin: "200px" },
    );
    observer.observe(element.current);
    return () => {
      isWanted = false;
      observer.disconnect();
    };
  }, [element, key, edge]);

  return found?.key === key ? found : undefined;
}
