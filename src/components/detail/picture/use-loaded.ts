import { useEffect, useState } from "react";
import { reportMissing } from "../../../search/load/missing-files.ts";

export type LoadState = "loading" | "loaded" | "failed";

/** Loads pictures once they are wanted, so that what is on show stays until all that replaces it is there. */
export function useLoaded(urls: string[]): LoadState {
  const [outcomes, setOutcomes] = useState<Record<string, LoadState>>({});
  const key = urls.join("\n");

  useEffect(() => {
    for (const src of key.split("\n").filter(Boolean)) {
      const note = (outcome: LoadState) => () => setOutcomes((old) => ({ ...old, [src]: outcome }));
      const image = Object.assign(new Image(), { onload: note("loaded"), onerror: note("failed"), src });
      image.addEventListener("error", reportMissing);
    }
  }, [key]);

  if (urls.some((url) => outcomes[url] === "failed")) return "failed";
  return urls.every((url) => outcomes[url]) ? "loaded" : "loading";
}
