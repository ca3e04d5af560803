import type { ReactElement } from "react";
import type { Config } from "../../catalog/config.ts";
import type { ItemView } from "../../catalog/item.ts";
import { type GalleryState, galleryUrl } from "../../search/state.ts";
import { targetOf } from "../../viewers/viewer.ts";
import { Detail } from "../detail/Detail.tsx";
import { OpenIn } from "../detail/OpenIn.tsx";
import { followWith } from "./StateLink.tsx";
import type { Navigate } from "./use-url-state.ts";

interface Props {
  view: ItemView;
  config: Config;
  /** The results that the image was opened from. */
  listState: GalleryState;
  navigate: Navigate;
}

/** The detail view for `?image=` and `?detail=`, loaded only when one is asked for. */
export default function InlineDetail({ view, config, listState, navigate }: Props): ReactElement {
  const target = targetOf(view);
  return (
    <Detail view={view} galleryUrl={galleryUrl(listState)} onGalleryClick={followWith(navigate, listState)}>
      {target && <OpenIn target={target} viewers={config.viewers} />}
    </Detail>
  );
}
