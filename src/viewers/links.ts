import type { ViewerConfig } from "../catalog/config.ts";
import { safeUrl } from "../catalog/urls.ts";
import { avivator } from "./avivator.ts";
import { neuroglancer } from "./neuroglancer.ts";
import { templateViewer } from "./template.ts";
import type { Target, Viewer } from "./viewer.ts";

const BUILT_IN: Viewer[] = [neuroglancer, avivator];

export type ViewerLink = { name: string; url: string } | { name: string; reason: string };

/** For each viewer that the config offers: its link, or the reason that there is none. */
export function viewerLinks(target: Target, configs: ViewerConfig[] | undefined): ViewerLink[] {
  const viewers = configs?.filter((config) => config.enabled).map(viewerOf) ?? BUILT_IN;
  return viewers.map(({ name, refusal, link }) => {
    const reason = refusal(target);
    if (reason) return { name, reason };
    const url = safeUrl(link(target));
    return url ? { name, url } : { name, reason: "Its urlTemplate is not a web address." };
  });
}

function viewerOf({ name, urlTemplate }: ViewerConfig): Viewer {
  if (urlTemplate) return templateViewer(name, urlTemplate);
  const builtIn = BUILT_IN.find((viewer) => viewer.name.toLowerCase() === name.toLowerCase());
  return builtIn ?? { name, refusal: () => "The config gives it no urlTemplate.", link: () => "" };
}
