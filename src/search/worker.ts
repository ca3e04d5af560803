import { expose } from "comlink";
import type { Config } from "../catalog/config.ts";
import type { ItemView } from "../catalog/item.ts";
import { messageOf, ZarriumError } from "../errors.ts";
import type { Results } from "./catalogue.ts";
import { type Collection, loadCollection, loadDetails, type Source } from "./source.ts";
import type { GalleryState } from "./state.ts";

/** What the page shows for one state. */
export type Screen =
  | { kind: "loading" }
  | { kind: "results"; results: Results }
  | { kind: "item"; view: ItemView }
  | { kind: "problem"; heading: string; message: string; hint?: string };

export interface Answer {
  screen: Screen;
  /** Absent where the collection did not load. */
  config?: Config;
  tableUrl?: string;
}

let current: { key: string; collection: Promise<Collection> } | undefined;

async function answer(source: Source, state: GalleryState): Promise<Answer> {
  const key = JSON.stringify([source.config, source.data]);
  if (current?.key !== key) current = { key, collection: loadCollection(source) };
  try {
    const collection = await current.collection;
    const { config, tableUrl } = collection;
    return { screen: await screenFor(state, collection, source.root), config, tableUrl };
  } catch (error) {
    const hint = error instanceof ZarriumError ? error.hint : undefined;
    return {
      screen: {
        kind: "problem",
        heading: "The gallery could not be loaded",
        message: messageOf(error),
        hint,
      },
    };
  }
}

async function screenFor(
  state: GalleryState,
  { catalogue, config }: Collection,
  root: string,
): Promise<Screen> {
  if (state.image === undefined && state.detail === undefined) {
    return { kind: "results", results: catalogue.search(state) };
  }
  const index = state.image === undefined ? state.detail : catalogue.indexOf(state.image);
  const item = index === undefined ? undefined : catalogue.item(index);
  if (!item) {
    return {
      kind: "problem",
      heading: "No such image",
      message: "It may have been moved or removed from the gallery.",
    };
  }
  const details = item.id ? await loadDetails(item.id, config, root) : undefined;
  return { kind: "item", view: catalogue.view(item, details) };
}

export type AnswerFunction = typeof answer;

expose(answer);
