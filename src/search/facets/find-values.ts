/** What the box of a long filter finds. Loaded on its first use. */
import { namesAlong } from "../../catalog/display/folders.ts";
import { oncePer } from "../engine/recent.ts";
import { FoldedTexts } from "../engine/texts/folded-texts.ts";
import { pack } from "../engine/texts/texts.ts";
import { fold } from "../language/fold.ts";
import type { FacetCounts } from "../results.ts";
import { IN_FOLDER } from "../state.ts";
import { type Facet, MAX_LISTED } from "./facet.ts";
import { type FolderTree, MAX_FOLDERS } from "./folder-tree.ts";

/** For a text with a typo: how many of the commonest values it is compared with. */
const MAX_COMPARED = 30_000;

/** The values that have the words of `text`; where none has, those that nearly do. */
export async function findValues(
  facet: Facet,
  rows: Uint32Array,
  selected: string[],
  text: string,
): Promise<FacetCounts> {
  const exact = facet.count(rows, selected, text);
  if (exact.values.length > 0) return exact;
  const { rankNear } = await import("../language/typos.ts");
  const { values } = facet.count(rows, selected, "", MAX_COMPARED);
  const near = rankNear(
    fold(text).trim(),
    values.map((entry) => ({ entry, folded: fold(entry.value) })),
  );
  const listed = near.slice(0, MAX_LISTED).map(({ entry }) => entry);
  return { ...exact, values: listed, unlisted: near.length - listed.length, isNear: true };
}

const foldedFolders = oncePer((tree: FolderTree) => new FoldedTexts(pack(tree.folders)));

/** The folders at any depth whose path has the words of `text`. */
export function findFolders(tree: FolderTree, rows: Uint32Array, text: string): FacetCounts {
  const words = fold(namesAlong(text).join("/")).split(" ").filter(Boolean);
  const found = words.map((word) => foldedFolders(tree).containing(word));
  const { folders, top } = tree;
  const counts = tree.tally(rows);
  const places = [...counts.keys()].filter((at) => at > top && counts[at] && found.every((has) => has[at]));
  const values = places.slice(0, MAX_FOLDERS).map((at) => ({ value: folders[at], count: counts[at] }));
  return {
    kind: "values",
    column: IN_FOLDER,
    label: tree.label,
    values,
    unlisted: places.length - values.length,
  };
}
