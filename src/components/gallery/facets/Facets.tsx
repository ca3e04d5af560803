import type { ReactElement } from "react";
import type { SearchClient } from "../../../search/worker/client.ts";
import { Icon } from "../../Icon.tsx";
import { closeOnLeaving } from "../popover.ts";
import { matchesText } from "../results/tally.ts";
import type { ViewProps } from "../use-url-state.ts";
import { Folders } from "./Folders.tsx";
import { RangeFacet } from "./RangeFacet.tsx";
import { ValueFacet } from "./ValueFacet.tsx";

export const FACETS_ID = "filters";

/** A column beside the grid; on a narrow screen, a drawer. */
export function Facets(props: ViewProps & { searcher: SearchClient | undefined }): ReactElement {
  const { results, searcher, ...controls } = props;
  const closing = { popoverTarget: FACETS_ID, popoverTargetAction: "hide" } as const;
  const { folders } = results;
  const tree = folders && <Folders node={folders} {...controls} searcher={searcher} />;
  return (
    <aside id={FACETS_ID} className="facets" popover="auto" aria-label="Filters" onBlur={closeOnLeaving}>
      <button type="button" className="drawer-scrim" aria-label="Close" {...closing}>
        <Icon name="close" />
      </button>
      <div className="facet-list">
        {folders?.isFirst && tree}
        {results.facets.map((facet) =>
          facet.kind === "range" ? (
            <RangeFacet key={facet.column} facet={facet} {...controls} disabled={!searcher} />
          ) : (
            <ValueFacet key={facet.column} facet={facet} {...controls} searcher={searcher} />
          ),
        )}
        {!folders?.isFirst && tree}
      </div>
      <div className="drawer-foot">
        <button type="button" className="action primary" {...closing}>
          Show {matchesText(results)} <Icon name="right" />
        </button>
      </div>
    </aside>
  );
}
