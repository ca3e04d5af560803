import type { Config } from "../../catalog/config/config.ts";
import type { Details } from "../../catalog/site/details.ts";
import { type DetailsPart, detailsPartPath, SITE_FORMAT } from "../../catalog/site/site-format.ts";
import { ZarriumError } from "../../errors.ts";
import { fetchFile, MissingFileError, resolveWebUrl } from "./fetch-file.ts";
import { RELOAD_HINT } from "./missing-files.ts";

export async function loadDetails(id: string, config: Config, root: string): Promise<Details | undefined> {
  if (!config.zarrium) return undefined;
  const url = resolveWebUrl(detailsPartPath(id, config.zarrium.detailsPrefix), root);
  const { bytes } = await fetchFile(url, root).catch((cause: unknown) => {
    throw cause instanceof MissingFileError
      ? new ZarriumError(`${cause.message} ${RELOAD_HINT}`, { cause })
      : cause;
  });
  const part = JSON.parse(new TextDecoder().decode(bytes)) as DetailsPart;
  if (part.format !== SITE_FORMAT) {
    throw new ZarriumError(`${url} was written by another release of Zarrium.`, { hint: "Reload the page." });
  }
  return part.details[id];
}
