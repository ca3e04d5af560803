import { useEffect, useState } from "react";
import type { Config } from "../../catalog/config.ts";
import { type Ask, startWorker } from "../../search/client.ts";
import type { GalleryState } from "../../search/state.ts";
import type { Answer } from "../../search/worker.ts";

/** The worker's latest answer. It stays until the next is in, so nothing blinks. */
export function useAnswer(builtConfig: Config, state: GalleryState | undefined): Answer | undefined {
  const [worker, setWorker] = useState<{ ask: Ask }>();
  const [latest, setLatest] = useState<Answer>();

  useEffect(() => {
    const started = startWorker(builtConfig);
    setWorker(started);
    return started.stop;
  }, [builtConfig]);

  useEffect(() => {
    if (!worker || !state) return;
    let isCurrent = true;
    void worker.ask(state).then((answer) => {
      if (isCurrent) setLatest(answer);
    });
    return () => {
      isCurrent = false;
    };
  }, [worker, state]);

  return latest;
}
