import { startTransition, useEffect, useState } from "react";
import type { Config } from "../../../catalog/config/config.ts";
import type { Card } from "../../../catalog/display/card.ts";
import type { OfferedLink } from "../../../viewers/links.ts";

/** How long the cards must be unchanged before their links load, so that the first view and typing are not slowed. */
const STILL_MS = { unasked: 1_000, asked: 200 };

/** One array for all, so that a card is not drawn again for it. */
const NONE_YET: OfferedLink[] = [];

const keyOf = ({ store }: Card): string => `${store?.url} ${store?.groupPath}`;

/** Each card's viewer links, once they are in; and a function that loads them sooner, on hover or focus. */
export function useCardLinks(
  cards: Card[],
  config: Config,
): [linksOf: (card: Card) => OfferedLink[] | undefined, hurry: () => void] {
  const [links, setLinks] = useState<Map<string, OfferedLink[]>>();
  const [isAsked, setAsked] = useState(false);
  const hasViewers = config.viewers?.some(({ enabled }) => enabled) ?? true;

  useEffect(() => {
    if (!hasViewers) return;
    let isCurrent = true;
    async function load(): Promise<void> {
      const { cardLinks } = await import("../../../viewers/card-links.ts");
      const found = await Promise.all(cards.map((card) => cardLinks(card, config, document.baseURI)));
      if (isCurrent)
        startTransition(() => setLinks(new Map(cards.map((card, at) => [keyOf(card), found[at]]))));
    }
    // Where the script does not load, each image's page still has the links.
    const timer = setTimeout(() => load().catch(() => undefined), STILL_MS[isAsked ? "asked" : "unasked"]);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [cards, config, isAsked, hasViewers]);

  return [
    (card) => (hasViewers && card.store ? (links?.get(keyOf(card)) ?? NONE_YET) : undefined),
    () => setAsked(true),
  ];
}
