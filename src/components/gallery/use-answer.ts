import { startTransition, useEffect, useRef, useState } from "react";
import type { Config } from "../../catalog/config/config.ts";
import type { Loading } from "../../search/results.ts";
import { type SearchClient, startWorker } from "../../search/worker/client.ts";
import type { Answer } from "../../search/worker/worker.ts";
import { isAtTop } from "./scroll-position.ts";
import type { Navigation } from "./use-url-state.ts";

interface Answered {
  searcher?: SearchClient;
  /** The last answer stays until the next arrives, so that nothing blinks. */
  answer?: Answer;
  /** The navigation that `answer` is for. */
  answered?: Navigation;
  /** `answered`, where it replaces an earlier answer and leaves the visitor at the top. */
  fresh?: Navigation;
  loading?: Loading;
}

/** The worker's latest answer. */
export function useAnswer(builtConfig: Config, navigation: Navigation | undefined): Answered {
  const [searcher, setSearcher] = useState<SearchClient>();
  const [latest, setLatest] = useState<{ answer: Answer; answered: Navigation; fresh?: Navigation }>();
  const [progress, setProgress] = useState<{ loading?: Loading }>();
  const newest = useRef<Navigation>(undefined);

  useEffect(() => {
    const started = startWorker(builtConfig, (loading) => setProgress({ loading }));
    setSearcher(started);
    return () => started.stop();
  }, [builtConfig]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: `progress` changes as rows arrive, and the question is then asked again
  useEffect(() => {
    if (!searcher || !navigation) return;
    newest.current = navigation;
    void searcher.ask(navigation.state).then((answer) => {
      if (newest.current !== navigation) return;
      const fresh = isAtTop(navigation.scrollGoal) ? navigation : undefined;
      // React draws a transition in slices, between keystrokes.
      startTransition(() =>
        setLatest((last) => ({
          answer,
          answered: navigation,
          fresh: last?.answered === navigation ? last.fresh : last && fresh,
        })),
      );
    });
  }, [searcher, navigation, progress]);

  return { searcher, ...latest, loading: progress?.loading ?? latest?.answer.loading };
}
