import pLimit from "p-limit";
import { type RefObject, useEffect, useState } from "react";
import { chooseStoredThumbnail } from "../catalog/stored-thumbnail.ts";
import { asRecord, type Json, parseMetadata } from "../ngff/json.ts";

/** Leaves some of a browser's six connections per host for the pictures. */
const limit = pLimit(4);
const TIMEOUT_MS = 15_000;
const attributesByUrl = new Map<string, Promise<Json>>();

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
          const url = await findThumbnail(key.split("\n"), edge);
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

async function findThumbnail(groupUrls: string[], edge: number): Promise<string | undefined> {
  for (const groupUrl of groupUrls) {
    const folder = new URL(groupUrl.replace(/\/*$/, "/"), document.baseURI).href;
    const attributes = attributesByUrl.get(folder) ?? readAttributes(folder);
    attributesByUrl.set(folder, attributes);
    const url = chooseStoredThumbnail(await attributes, folder, edge);
    if (url) return url;
  }
  return undefined;
}

async function readAttributes(folder: string): Promise<Json> {
  const v3 = await readJson(`${folder}zarr.json`);
  const { thumbnails } = v3 ? asRecord(v3.attributes) : ((await readJson(`${folder}.zattrs`)) ?? {});
  return { thumbnails };
}

/** Any failure counts as absence: many hosts send no CORS header with a 404, and some send a page. */
async function readJson(url: string): Promise<Json | undefined> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    return response.ok ? parseMetadata(await response.text(), url) : undefined;
  } catch {
    return undefined;
  }
}
