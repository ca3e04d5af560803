/** The cards' viewer links. The gallery loads this module after its first view. */

import { LRUCache } from "lru-cache";
import type { Config } from "../catalog/config/config.ts";
import type { Card } from "../catalog/display/card.ts";
import { gzippedJson } from "../catalog/site/gzipped-json.ts";
import { SITE_FORMAT } from "../catalog/site/site-format.ts";
import { absoluteUrl } from "../catalog/site/urls.ts";
import { type OfferedLink, viewerLinks } from "./links.ts";
import { type FactsPart, factsPartPath, viewerInputOf } from "./viewer-input.ts";

const LINKS_PER_CARD = 2;
const REMEMBERED_PARTS = 200;

/** By URL. A load that fails is not kept, so the next page of cards tries again. */
const parts = new LRUCache<string, FactsPart>({
  max: REMEMBERED_PARTS,
  fetchMethod: loadPart,
  ignoreFetchAbort: true,
});

/** The first viewers that can open a card's image, with the links that its page gives. */
export async function cardLinks(
  { id, index, store }: Card,
  config: Config,
  root: string,
): Promise<OfferedLink[]> {
  const url = store && absoluteUrl(store.url, root);
  if (!store || !url) return [];
  const partUrl = new URL(factsPartPath(index), root).href;
  // Without its part, a card still has the links that its row allows.
  const part = id && config.zarrium ? await parts.fetch(partUrl).catch(() => undefined) : undefined;
  const input = viewerInputOf({ ...store, url }, part?.facts[id ?? ""]);
  return viewerLinks(input, config.viewers)
    .filter((link) => "url" in link)
    .slice(0, LINKS_PER_CARD);
}

async function loadPart(url: string): Promise<FactsPart | undefined> {
  // A rebuild changes these files under the same names. The cards' pictures matter more.
  const response = await fetch(url, { cache: "no-cache", priority: "low" });
  if (!response.ok) return undefined;
  const part = await gzippedJson<FactsPart>(new Uint8Array(await response.arrayBuffer()));
  return part.format === SITE_FORMAT ? part : undefined;
}
