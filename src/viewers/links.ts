import type { ViewerConfig } from "../catalog/config.ts";
import { safeUrl } from "../catalog/urls.ts";
import { avivator } from "./avivator.ts";
import { neuroglancer } from "./neuroglancer.ts";
import { templateViewer } from "./template.ts";
import type { Target, Viewer } from "./viewer.ts";

const BUILT_IN: Viewer[] = [neuroglancer, avivator];
/** Any other scheme could run a script, or start a program that a stranger's config chose. */
const DESKTOP_LINK = /^(fiji|napari|qupath):\/\//i;

export type ViewerLink = { name: string; icon?: string; url: string } | { name: string; reason: string };

/** For each viewer that the config offers: its link, or the reason that there is none. */
export function viewerLinks(target: Target, configs: ViewerConfig[] | undefined): ViewerLink[] {
  const viewers: Viewer[] =
    configs
      ?.filter((config) => config.enabled)
      .map((config) => ({ icon: config.icon, ...viewerOf(config) })) ?? BUILT_IN;
  return viewers.map(({ name, icon, refusal, link }) => {
    const reason = refusal(target);
    if (reason) return { name, reason };
    const url = link(target);
    return safeUrl(url) || DESKTOP_LINK.test(url)
      ? { name, icon, url }
      : { name, reason: "Its urlTemplate is not a web address." };
  });
}

function viewerOf({ name, urlTemplate }: ViewerConfig): Viewer {
  if (urlTemplate) return templateViewer(name, urlTemplate);
  const builtIn = BUILT_IN.find((viewer) => viewer.name.toLowerCase() === name.toLowerCase());
  return builtIn ?? { name, refusal: () => "The config gives it no urlTemplate.", link: () => "" };
}
