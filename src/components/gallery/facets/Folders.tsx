import { type ReactElement, useState } from "react";
import { type FolderCounts, SHORT_FACET } from "../../../search/results.ts";
import { galleryUrl, IN_FOLDER, withFolder } from "../../../search/state.ts";
import type { SearchClient } from "../../../search/worker/client.ts";
import { formatCount } from "../../../words.ts";
import { Icon } from "../../Icon.tsx";
import { asksForNewTab } from "../StateLink.tsx";
import type { StateProps } from "../use-url-state.ts";
import { FindBox, LONG_FACET, useFound } from "./FindBox.tsx";

interface Props extends StateProps {
  node: FolderCounts;
}

/** The folder tree, as nested lists of links. Choosing a folder opens it. */
export function Folders({
  node,
  searcher,
  ...controls
}: Props & { searcher: SearchClient | undefined }): ReactElement {
  const { found, ...box } = useFound(searcher, controls.state, IN_FOLDER);
  const chosen = controls.state.filters.filter(({ column }) => column === IN_FOLDER);
  const top = { ...node, name: "All folders", folder: "", isChosen: node.isChosen || chosen.length === 0 };
  const hits = found?.values.map(({ value, count }) => ({
    name: value.slice(node.folder.length).replace(/^\//, ""),
    folder: value,
    count,
    isChosen: chosen.some((filter) => filter.value === value),
  }));
  return (
    <fieldset className="facet folders" disabled={!searcher}>
      <legend className="eyebrow">Folders</legend>
      {(isLong(node) || box.text) && <FindBox label="Folders" placeholder="Find a folder" {...box} />}
      <FolderLink node={top} {...controls} />
      <Children node={hits ? { ...top, children: hits, unlisted: found?.unlisted } : top} {...controls} />
      {hits?.length === 0 && <p className="facet-note aside">No such folder among these images.</p>}
    </fieldset>
  );
}

function isLong({ children = [] }: FolderCounts): boolean {
  return children.length > LONG_FACET || children.some(isLong);
}

function Children({ node: { children = [], unlisted }, ...controls }: Props): ReactElement | null {
  const [isExpanded, setExpanded] = useState(false);
  const canFold = children.length > SHORT_FACET + 2;
  const isWhole = isExpanded || !canFold;
  if (children.length === 0) return null;
  return (
    <ul>
      {children.map(
        (child, place) =>
          (isWhole || place < SHORT_FACET || child.isOpen || child.isChosen) && (
            <li key={child.folder}>
              <FolderLink node={child} {...controls} />
              <Children node={child} {...controls} />
            </li>
          ),
      )}
      {isWhole && unlisted ? (
        <li className="facet-note aside">Type to reach {formatCount(unlisted)} more.</li>
      ) : null}
      {canFold && (
        <li>
          <button
            type="button"
            className="text-button"
            aria-expanded={isExpanded}
            onClick={() => setExpanded(!isExpanded)}
          >
            {isExpanded ? "Fewer folders" : "More folders"}
          </button>
        </li>
      )}
    </ul>
  );
}

function FolderLink({ node, state, navigate }: Props): ReactElement {
  const { name, folder, count, isChosen, children } = node;
  const to = withFolder(state, folder);
  return (
    <a
      href={galleryUrl(to)}
      className={count === 0 ? "aside" : undefined}
      aria-current={isChosen || undefined}
      aria-expanded={folder && children ? Boolean(node.isOpen) : undefined}
      onClick={(event) => {
        if (asksForNewTab(event)) return;
        event.preventDefault();
        navigate(to);
      }}
    >
      {folder && children && <Icon name="chevron" />}
      <span className="facet-value clamped">{name}</span> <span className="count">{formatCount(count)}</span>
    </a>
  );
}
