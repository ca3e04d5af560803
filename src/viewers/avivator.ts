import { imageUrl } from "../catalog/urls.ts";
import type { Viewer } from "./viewer.ts";

const BASE_URL = "https://avivator.gehlenborglab.org/";

export const avivator: Viewer = {
  name: "Avivator",
  refusal(target) {
    if (target.zipRoot !== undefined) return "Cannot read zipped stores.";
    return target.isPlate ? "Opens a plate's fields one at a time." : undefined;
  },
  link: (target) =>
    `${BASE_URL}?image_url=${encodeURIComponent(imageUrl(target.storeUrl, target.groupPath))}`,
};
