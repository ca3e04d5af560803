import { escapePath, imageUrl } from "../catalog/urls.ts";
import type { Target, Viewer } from "./viewer.ts";

const BASE_URL = "https://neuroglancer-demo.appspot.com/";

export const neuroglancer: Viewer = {
  name: "Neuroglancer",
  refusal: (target) => (target.isPlate ? "Opens a plate's fields one at a time." : undefined),
  link(target) {
    const state = {
      // An `auto` layer splits itself into one layer per channel.
      layers: [{ type: "auto", name: target.name, source: sourceOf(target) }],
      layout: target.isVolume === false ? "xy" : "4panel-alt",
    };
    return `${BASE_URL}#!${encodeURIComponent(JSON.stringify(state))}`;
  },
};

/** Neuroglancer reads a source as a pipeline of URL, archive and format, joined by `|`. */
function sourceOf({ storeUrl, groupPath, zarrFormat, zipRoot }: Target): string {
  const store = storeUrl.replaceAll("|", "%7C");
  const driver = `zarr${zarrFormat ?? ""}:`;
  if (zipRoot === undefined) return `${imageUrl(store, groupPath).replace(/\/*$/, "/")}|${driver}`;
  const folders = `${zipRoot}/${groupPath}`.split("/").filter(Boolean);
  return `${store}|zip:${folders.map((folder) => `${escapePath(folder)}/`).join("")}|${driver}`;
}
