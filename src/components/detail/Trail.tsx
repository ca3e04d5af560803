import type { MouseEventHandler, ReactElement } from "react";
import { STORE_ENDING } from "../../catalog/display/folders.ts";
import { galleryUrl, INITIAL_STATE, parseState, withFolder } from "../../search/state.ts";
import { Icon } from "../Icon.tsx";
import type { DetailData } from "./detail-data.ts";

interface Props extends Pick<DetailData, "folders" | "plate"> {
  /** The results that the visitor came from. */
  backUrl: string;
  onBack?: MouseEventHandler;
}

/** The way down to an image: the gallery, its folders, and its plate. */
export function Trail({ folders, plate, backUrl, onBack }: Props): ReactElement {
  // A folder's link drops the search, and keeps a linked table.
  const { config, data } = parseState(backUrl.replace(/^[^?]*/, ""));
  const folderUrl = (folder: string): string =>
    galleryUrl(withFolder({ ...INITIAL_STATE, config, data }, folder)).replaceAll("%2F", "/");
  return (
    <nav className="trail row" aria-label="Breadcrumb">
      <a className="row" href={backUrl} onClick={onBack}>
        <Icon name="left" /> Gallery
      </a>
      {folders?.map(({ name, folder }) => (
        <a key={folder} className="row" href={folderUrl(folder)}>
          <span className="truncated">{name}</span>
        </a>
      ))}
      {plate && (
        <a className="row" href={plate.url}>
          <span className="truncated">
            Plate {plate.name?.replace(/^plate\s+/i, "").replace(STORE_ENDING, "")}
          </span>
        </a>
      )}
    </nav>
  );
}
