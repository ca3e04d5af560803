import type { ComponentProps, MouseEventHandler, ReactElement } from "react";
import { type GalleryState, galleryUrl } from "../../search/state.ts";
import type { Navigate } from "./use-url-state.ts";

type Props = ComponentProps<"a"> & { to: GalleryState; navigate: Navigate };

/** A real link to a state of the gallery, followed without loading the page again. */
export function StateLink({ to, navigate, ...rest }: Props): ReactElement {
  return <a {...rest} href={galleryUrl(to)} onClick={followWith(navigate, to)} />;
}

/** A click that asks for a new tab or window is left to the browser. */
export function followWith(navigate: Navigate, to: GalleryState): MouseEventHandler {
  return (event) => {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to, "jump");
  };
}
