import { lazy, type ReactElement, Suspense, useEffect } from "react";
import type { Config } from "../../catalog/config.ts";
import { TABLE_FILE } from "../../catalog/site-format.ts";
import { siteTitle, titleText } from "../../catalog/title.ts";
import type { Results } from "../../search/catalogue.ts";
import { type GalleryState, galleryUrl, INITIAL_STATE } from "../../search/state.ts";
import type { Screen } from "../../search/worker.ts";
import { Footer } from "../Footer.tsx";
import { Masthead } from "../Masthead.tsx";
import { Browser } from "./Browser.tsx";
import { SearchBox } from "./SearchBox.tsx";
import { useAnswer } from "./use-answer.ts";
import { useUrlState } from "./use-url-state.ts";

const InlineDetail = lazy(() => import("./InlineDetail.tsx"));

interface Props {
  builtConfig: Config;
  /** Shown until the worker has loaded the table. */
  firstPage?: Results;
}

/** The whole of index.html: it turns the URL into a question for the worker, and shows the answer. */
export function Gallery({ builtConfig, firstPage }: Props): ReactElement {
  const [urlState, navigate] = useUrlState();
  const answer = useAnswer(builtConfig, urlState);
  const state = urlState ?? INITIAL_STATE;
  const config = answer?.config ?? builtConfig;
  const screen: Screen =
    answer?.screen ?? (firstPage ? { kind: "results", results: firstPage } : { kind: "loading" });
  const listState: GalleryState = { ...state, detail: undefined, image: undefined };
  const homeUrl = galleryUrl({ ...INITIAL_STATE, config: state.config, data: state.data });
  const linkedSource = [state.config, state.data].filter(Boolean).join(" and ");

  const itemTitle = screen.kind === "item" ? `${titleText(screen.view.item.title)} – ` : "";
  useEffect(() => {
    document.title = itemTitle + siteTitle(config);
  }, [itemTitle, config]);

  return (
    <>
      {linkedSource && (
        <p className="banner">This link shows a collection from {linkedSource}, not this site's own.</p>
      )}
      <Masthead config={config} homeUrl={homeUrl} isHeading={screen.kind === "results"}>
        {screen.kind === "results" && (
          <SearchBox
            value={urlState?.search}
            onChange={(search) => navigate({ ...listState, search, page: 1 }, "typing")}
          />
        )}
      </Masthead>
      {screen.kind === "results" && (
        <Browser
          results={screen.results}
          state={listState}
          navigate={navigate}
          isHydrated={urlState !== undefined}
          isFromBuild={answer === undefined}
        />
      )}
      {screen.kind === "item" && (
        <Suspense fallback={<main />}>
          <InlineDetail view={screen.view} config={config} listState={listState} navigate={navigate} />
        </Suspense>
      )}
      {screen.kind === "problem" && (
        <main className="message">
          <h1>{screen.heading}</h1>
          <p role="alert">
            {screen.message} {screen.hint}
          </p>
          <a className="action" href={answer?.config ? homeUrl : galleryUrl(INITIAL_STATE)}>
            Go to the gallery
          </a>
        </main>
      )}
      <Footer config={config} tableUrl={answer ? answer.tableUrl : TABLE_FILE} />
    </>
  );
}
