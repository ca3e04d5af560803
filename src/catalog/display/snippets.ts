/** Code that opens an image, for the tools that can. */

import type { SharedSystem, SpatialContents } from "../../ngff/spatial.ts";
import { isZipName } from "../../store-names.ts";
import { shellQuoted } from "../../words.ts";
import type { Details } from "../site/details.ts";
import { absoluteUrl, imageUrl, unescapePath } from "../site/urls.ts";
import type { RowStore } from "./row-image.ts";
import { type QuotedNames, sparrowPlot, spatialDataPlot } from "./spatial-snippets.ts";

export type Tool = "napari" | "xarray-ome" | "iohub" | "SpatialData" | "SPArrOW";

export interface Snippet {
  tool: Tool;
  code: string;
  /** What it needs. */
  note: string;
}

/** SpatialData keeps each image in `images/NAME`. */
const SPATIAL_IMAGE = /^(.*)\/images\/([^/]+)$/;

/** More channels than this blend into mud. */
const MOST_BLENDED = 4;

/** What the snippets for a SpatialData image draw. */
export type Plotted = Pick<SpatialContents, "drawnIn" | "shiftedIn"> & {
  hasManyChannels?: boolean;
  isStack?: boolean;
};

export function plottedOf(details: Details | undefined): Plotted | undefined {
  if (details?.kind !== "image" || details.image.container !== "spatialdata") return undefined;
  const { spatial, channels, roles } = details.image;
  return {
    drawnIn: spatial?.drawnIn,
    shiftedIn: spatial?.shiftedIn,
    hasManyChannels: channels.length > MOST_BLENDED || undefined,
    isStack: roles.z !== undefined || undefined,
  };
}

/** The tools that can open the image. */
export function toolsFor(store: RowStore, details: Details | undefined): Tool[] {
  // napari hands its plugin only a path or URL that matches `*.zarr*`.
  const place = (absoluteUrl(store.url) ?? localName(store.path)) + store.groupPath;
  const napari: Tool[] = place.includes(".zarr") ? ["napari"] : [];
  if (!details) return isZipName(store.path) ? [] : [...napari, "xarray-ome"];
  const { zipRoot, ngffVersion } = details.kind === "plate" ? details.plate : details.image;
  if (zipRoot !== undefined) return [];
  const iohub: Tool[] = ngffVersion === "0.4" || ngffVersion === "0.5" ? ["iohub"] : [];
  if (details.kind === "plate") return [...napari, ...iohub];
  const { container, axes, hasOmero, spatial } = details.image;
  if (container === "spatialdata") {
    if (!SPATIAL_IMAGE.test(store.groupPath)) return [];
    // SPArrOW refuses to draw an element that is scaled or turned.
    return spatial?.shiftedIn ? ["SpatialData", "SPArrOW"] : ["SpatialData"];
  }
  // iohub's positions have five axes, and take their channels' names from `omero`.
  const isPosition = hasOmero && axes.map(({ name }) => name).join("") === "tczyx";
  return [...napari, "xarray-ome", ...(isPosition ? iohub : [])];
}

/** `root` is the site's URL. Without it, a store beside the site is named as a local copy. */
export function snippetsOf(
  tools: Tool[],
  { url: storeUrl, path, groupPath }: RowStore,
  root?: string,
  plotted: Plotted = {},
): Snippet[] {
  const url = absoluteUrl(imageUrl(storeUrl, groupPath), root);
  const store = localName(path);
  const local = (group: string): string => `./${store}${group === "/" ? "" : group}`;
  const onDisk = ` Run it in a folder that holds ${store}.`;
  const [place, where] = url ? [url, ""] : [local(groupPath), onDisk];
  const [, spatialRoot = "", element = ""] = SPATIAL_IMAGE.exec(groupPath) ?? [];
  const quoted = (shared: SharedSystem | undefined): QuotedNames => ({
    store: pythonString(local(spatialRoot)),
    image: pythonString(element),
    system: shared && pythonString(shared.system),
    labels: shared?.labels.map(pythonString) ?? [],
  });
  const snippets: Record<Tool, Omit<Snippet, "tool">> = {
    napari: {
      code: `napari --plugin napari-ome-zarr ${shellQuoted(place)}`,
      note: `For a shell, with napari-ome-zarr installed.${where}`,
    },
    "xarray-ome": {
      code: `# pip install git+https://github.com/ianhi/xarray-ome.git\nimport xarray as xr\n\nimage = xr.open_dataset(${pythonString(place)}, engine="ome-zarr")`,
      note: `Python, with xarray-ome installed from its repository. xr.open_datatree gives every level.${where}`,
    },
    iohub: {
      code: `from iohub.ngff import open_ome_zarr\n\ndataset = open_ome_zarr(${pythonString(local(groupPath))}, mode="r")`,
      note: `Python. iohub reads from disk.${onDisk}`,
    },
    // spatialdata-plot draws only flat images.
    SpatialData: plotted.isStack
      ? {
          code: `import spatialdata\n\nsdata = spatialdata.read_zarr(${pythonString(local(spatialRoot))})\nimage = sdata.images[${pythonString(element)}]`,
          note: `Python.${onDisk}`,
        }
      : {
          code: spatialDataPlot(quoted(plotted.drawnIn), plotted.hasManyChannels),
          note: `Python, with spatialdata-plot installed.${onDisk}`,
        },
    SPArrOW: {
      code: sparrowPlot(quoted(plotted.shiftedIn)),
      note: `Python, with SPArrOW installed from its repository.${onDisk}`,
    },
  };
  return tools.map((tool) => ({ tool, ...snippets[tool] }));
}

/** Each of JSON's escapes means the same in Python. */
export function pythonString(text: string): string {
  return JSON.stringify(text);
}

/** The site holds no local paths, so snippets name a local copy by the store's base name. */
function localName(path: string): string {
  const isUrl = path.includes("://");
  const name = (isUrl ? path.replace(/[?#].*/s, "") : path).split("/").findLast(Boolean) ?? path;
  return isUrl ? unescapePath(name) : name;
}
