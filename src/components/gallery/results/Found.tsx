import { type ComponentProps, lazy, type ReactElement } from "react";
import type { Navigation } from "../use-url-state.ts";
import { Grid } from "./Grid.tsx";
import { NothingFound } from "./NothingFound.tsx";
import { useStagger } from "./use-stagger.ts";

const ResultTable = lazy(() => import("./ResultTable.tsx"));

interface Props extends Omit<ComponentProps<typeof Grid>, "drawn"> {
  fresh: Navigation | undefined;
  isWaiting: boolean;
  isPartial: boolean;
}

/** The page of results, as cards or as a table. */
export function Found({ fresh, isWaiting, isPartial, ...grid }: Props): ReactElement {
  const { results, state, navigate } = grid;
  const drawn = useStagger(fresh, results.cards.length, isWaiting);
  const view = { results, state, navigate };
  return (
    <div className="found">
      {results.matches === 0 ? (
        <NothingFound {...view} isPartial={isPartial} />
      ) : state.mode === "table" ? (
        <ResultTable {...view} drawn={drawn} />
      ) : (
        <Grid {...grid} drawn={drawn} />
      )}
    </div>
  );
}
