/** The viewers that are told only where the image is. */
import { noZip, onlyCodecs, onlyPlaneLast, onlyVersions, ZARRITA_CODECS } from "./limits.ts";
import { groupUrl, withQuery } from "./query.ts";
import type { Target } from "./target.ts";
import type { Viewer } from "./viewer.ts";

const bySource: Viewer["link"] = (target, baseUrl) => withQuery(baseUrl, "source", groupUrl(target));

function vizarrRefusal(target: Target): string | undefined {
  return (
    noZip(target) ??
    onlyVersions(target, 1, 5) ??
    onlyCodecs(target.image, ZARRITA_CODECS) ??
    onlyPlaneLast(target)
  );
}

export const vizarr: Viewer = {
  baseUrl: "https://hms-dbmi.github.io/vizarr/",
  refusal: vizarrRefusal,
  link: bySource,
};

/** It reads images with Vizarr's code. */
export const bioNgff: Viewer = {
  baseUrl: "https://biongff.github.io/biongff-viewer/",
  refusal: (target) => vizarrRefusal(target) ?? onlyVersions(target, 4, 5),
  link: bySource,
};

/** A faulty store is what it is for. */
export const validator: Viewer = {
  baseUrl: "https://ome.github.io/ome-ngff-validator/",
  refusal: noZip,
  link: bySource,
};

export const fiji: Viewer = {
  baseUrl: "fiji://open/url",
  refusal(target) {
    const isWholeArchive = /\.ozx$/i.test(groupUrl(target));
    const isUnreachable = target.zipRoot !== undefined && !isWholeArchive;
    return isUnreachable ? "Reads a zip only as a whole .ozx file." : onlyVersions(target, 3, 5);
  },
  link: (target, baseUrl) => withQuery(baseUrl, "p", groupUrl(target)),
};
