import type { ViewerConfig } from "../catalog/config.ts";
import { absoluteUrl, safeUrl } from "../catalog/urls.ts";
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

/** The web origins of the viewers that the config offers, which read the stores from another site. */
export function viewerOrigins(configs: ViewerConfig[] | undefined): string[] {
  const urls = viewerLinks({ name: "", storeUrl: "", groupPath: "/" }, configs).flatMap((link) =>
    "url" in link && /^https?:/i.test(link.url) ? (absoluteUrl(link.url) ?? []) : [],
  );
  return [...new Set(urls.map((url) => new URL(url).origin))];
}

function viewerOf({ name, urlTemplate }: ViewerConfig): Viewer {
  if (urlTemplate) return templateViewer(name, urlTemplate);
  const builtIn = BUILT_IN.find((viewer) => viewer.name.toLowerCase() === name.toLowerCase());
  return builtIn ?? { name, refusal: () => "The config gives it no urlTemplate.", link: () => "" };
}
