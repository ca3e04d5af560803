import { lazy, type ReactElement, useEffect, useLayoutEffect, useMemo } from "react";
import type { Config } from "../../catalog/config/config.ts";
import { siteTitle, titleText } from "../../catalog/display/title.ts";
import { TABLE_FILE } from "../../catalog/site/site-format.ts";
import type { Results } from "../../search/results.ts";
import { type GalleryState, galleryUrl, INITIAL_STATE, withSearch } from "../../search/state.ts";
import type { Screen } from "../../search/worker/worker.ts";
import { Footer } from "../Footer.tsx";
import { Masthead } from "../Masthead.tsx";
import { ReloadNotice } from "../ReloadNotice.tsx";
import { Browser } from "./Browser.tsx";
import { FileWarnings, LinkedFilesBanner } from "./Notices.tsx";
import { Progress } from "./Progress.tsx";
import { ScreenBoundary } from "./ScreenBoundary.tsx";
import { scrollToGoal } from "./scroll-position.ts";
import { SearchBox } from "./search/SearchBox.tsx";
import { useAnswer } from "./use-answer.ts";
import { useHead } from "./use-head.ts";
import { useUrlState } from "./use-url-state.ts";

// These need no Suspense: answers arrive in a transition, so the last screen stays while they load.
const InlineDetail = lazy(() => import("./InlineDetail.tsx"));
const Compare = lazy(() => import("../compare/Compare.tsx"));
const GettingStarted = lazy(() => import("./GettingStarted.tsx"));

interface Props {
  builtConfig: Config;
  /** Shown until the worker has loaded the table. Absent in the gallery that needs no build. */
  firstPage?: Results;
}

/** The whole of index.html: it turns the URL into a question for the worker, and shows the answer. */
export function Gallery({ builtConfig, firstPage }: Props): ReactElement {
  const [navigation, navigate] = useUrlState();
  const { searcher, answer, answered, fresh, loading } = useAnswer(builtConfig, navigation);
  const state = useMemo(() => listStateOf(navigation?.state), [navigation]);
  const shownState = useMemo(() => listStateOf(answered?.state), [answered]);
  const config = answer?.config ?? builtConfig;
  const screen: Screen =
    answer?.screen ?? (firstPage ? { kind: "results", results: firstPage } : { kind: "loading" });
  const homeUrl = galleryUrl({ ...INITIAL_STATE, config: state.config, data: state.data });
  const isList = screen.kind === "results" || screen.kind === "loading";
  const isWaiting = answered !== navigation && Boolean(answered || location.search || !firstPage);
  const { description } = config.branding;
  const tableUrl = answer ? answer.tableUrl : firstPage && TABLE_FILE;
  const idOrRow = answered?.state.image ?? answered?.state.detail;

  const itemTitle = screen.kind === "item" ? `${titleText(screen.view.item.title)} – ` : "";
  useHead(itemTitle + siteTitle(config), config.branding);

  // Only the latest answer may respell the URL: an older one would undo what was typed since.
  const respelt = answered === navigation ? answer?.respelt : undefined;
  useEffect(() => {
    if (respelt) navigate(respelt, "respelling");
  }, [respelt, navigate]);

  // The cards in the HTML answer a link with no query, long before the worker does.
  const shownNavigation = answered ?? (navigation && firstPage && !location.search ? navigation : undefined);
  const scrollGoal = screen.kind === "loading" ? undefined : shownNavigation?.scrollGoal;
  // biome-ignore lint/correctness/useExhaustiveDependencies: two navigations in a row may have the same goal
  useLayoutEffect(() => {
    if (scrollGoal) scrollToGoal(scrollGoal);
  }, [shownNavigation, scrollGoal]);

  return (
    <>
      {(loading || isWaiting) && (
        <Progress label={loading ? "Reading the table" : "Searching"} fraction={loading?.fraction} />
      )}
      <ReloadNotice />
      {answer?.provenance && <LinkedFilesBanner {...answer.provenance} />}
      <Masthead config={config} homeUrl={homeUrl} isHeading={isList} isPending={screen.kind === "loading"}>
        {isList && (
          <SearchBox
            value={navigation?.state.search}
            searcher={searcher}
            onChange={(search) => navigate(withSearch(state, search), "typing")}
          />
        )}
      </Masthead>
      {screen.kind === "results" && description && <p className="description aside">{description}</p>}
      {answer?.provenance && screen.kind !== "item" && <FileWarnings {...answer.provenance} />}
      {screen.kind === "loading" && (
        <main className="message loading">
          <p className="while-loading scripted">Loading the collection…</p>
          <noscript>This gallery needs JavaScript.</noscript>
        </main>
      )}
      <ScreenBoundary answer={answer}>
        {screen.kind === "results" && (
          <Browser
            results={screen.results}
            state={state}
            shownState={shownState}
            fresh={fresh}
            isWaiting={isWaiting}
            navigate={navigate}
            searcher={searcher}
            config={config}
            tableUrl={tableUrl}
            isPartial={answer?.loading !== undefined}
            isFromBuild={answer === undefined}
          />
        )}
        {screen.kind === "item" && (
          <InlineDetail
            // Each image starts with its own zoom and switches.
            key={idOrRow}
            view={screen.view}
            config={config}
            listState={shownState}
            idOrRow={idOrRow}
            searcher={searcher}
            navigate={navigate}
          />
        )}
        {screen.kind === "compare" && (
          <Compare
            key={answered?.state.compare?.join()}
            views={screen.views}
            listState={shownState}
            navigate={navigate}
          />
        )}
        {screen.kind === "start" && <GettingStarted allowsLinks={config.allowLinkedSources} />}
      </ScreenBoundary>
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
      <Footer config={config} tableUrl={tableUrl} isDescribed={isList} />
    </>
  );
}

function listStateOf(state = INITIAL_STATE): GalleryState {
  return { ...state, detail: undefined, image: undefined, compare: undefined };
}
