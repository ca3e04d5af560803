import { type ReactElement, useEffect } from "react";
import type { Config } from "../../catalog/config.ts";
import type { ItemView } from "../../catalog/item.ts";
import { type GalleryState, galleryUrl } from "../../search/state.ts";
import stylesUrl from "../../styles/detail.css?url";
import { targetOf } from "../../viewers/viewer.ts";
import { Detail } from "../detail/Detail.tsx";
import { OpenIn } from "../detail/OpenIn.tsx";
import { asksForNewTab, followWith, imageIdOf } from "./StateLink.tsx";
import type { Navigate } from "./use-url-state.ts";

// Astro would put an imported stylesheet into the gallery's first view. This one holds up only this module.
await new Promise((done) => {
  const link = { rel: "stylesheet", href: stylesUrl, onload: done, onerror: done };
  document.head.append(Object.assign(document.createElement("link"), link));
});

interface Props {
  view: ItemView;
  config: Config;
  /** The results that the image was opened from. */
  listState: GalleryState;
  navigate: Navigate;
}

/** The detail view for `?image=` and `?detail=`, loaded only when one is asked for. */
export default function InlineDetail({ view, config, listState, navigate }: Props): ReactElement {
  // The links between a plate and its fields open in place too.
  useEffect(() => {
    function openInPlace(event: MouseEvent): void {
      const image = imageIdOf((event.target as Element).closest("a")?.getAttribute("href"));
      if (!image || event.defaultPrevented || asksForNewTab(event)) return;
      event.preventDefault();
      navigate({ ...listState, image }, "jump");
    }
    addEventListener("click", openInPlace);
    return () => removeEventListener("click", openInPlace);
  }, [listState, navigate]);

  const target = targetOf(view);
  return (
    <Detail
      view={view}
      galleryUrl={galleryUrl(listState)}
      onGalleryClick={followWith(navigate, listState, "return")}
    >
      {target && <OpenIn target={target} viewers={config.viewers} />}
    </Detail>
  );
}
