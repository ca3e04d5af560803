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
import { FileWarnings, SourceBanner } from "./Notices.tsx";
import { SearchBox } from "./SearchBox.tsx";
import { useAnswer } from "./use-answer.ts";
import { useHead } from "./use-head.ts";
import { useUrlState } from "./use-url-state.ts";

const InlineDetail = lazy(() => import("./InlineDetail.tsx"));
const GettingStarted = lazy(() => import("./GettingStarted.tsx"));

interface Props {
  builtConfig: Config;
  /** Shown until the worker has loaded the table. Absent in the gallery that needs no build. */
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
  const isList = screen.kind === "results" || screen.kind === "loading";
  const { description } = config.branding;

  const itemTitle = screen.kind === "item" ? `${titleText(screen.view.item.title)} – ` : "";
  useHead(itemTitle + siteTitle(config), config.branding);

  const respelt = answer?.respelt;
  useEffect(() => {
    if (respelt) navigate(respelt, "respelling");
  }, [respelt, navigate]);

  return (
    <>
      {answer?.provenance && <SourceBanner {...answer.provenance} />}
      <Masthead config={config} homeUrl={homeUrl} isHeading={isList} isPending={screen.kind === "loading"}>
        {isList && (
          <SearchBox
            value={urlState?.search}
            onChange={(search) => navigate({ ...listState, search, page: 1 }, "typing")}
          />
        )}
      </Masthead>
      {screen.kind === "results" && description && <p className="description">{description}</p>}
      {answer?.provenance && screen.kind !== "item" && <FileWarnings {...answer.provenance} />}
      {screen.kind === "loading" && (
        <main className="message loading">
          <p className="while-loading">Loading the collection…</p>
          <noscript>This gallery needs JavaScript.</noscript>
        </main>
      )}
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
      {screen.kind === "start" && (
        <Suspense fallback={<main />}>
          <GettingStarted allowsLinks={config.allowLinkedSources} />
        </Suspense>
      )}
      {screen.kind === "problem" && (
        <main className="message problem">
          <h1>{screen.heading}</h1>
          <div role="alert">
            <p className="cause">{screen.message}</p>
            {screen.hint && <p>{screen.hint}</p>}
          </div>
          <a className="action" href={screen.isLoaded ? homeUrl : galleryUrl(INITIAL_STATE)}>
            {screen.isLoaded || state.config || state.data ? "Go to the gallery" : "Try again"}
          </a>
        </main>
      )}
      <Footer
        config={config}
        tableUrl={answer ? answer.tableUrl : firstPage && TABLE_FILE}
        isDescribed={isList}
      />
    </>
  );
}
