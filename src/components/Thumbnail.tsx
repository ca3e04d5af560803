import { type ReactElement, useRef } from "react";
import { Picture } from "./Picture.tsx";
import { useStoredThumbnail } from "./use-stored-thumbnail.ts";

const REASONS = {
  empty: "No pixels stored",
  failed: "Failed to render",
  none: "No picture",
  broken: "Picture unavailable",
};
/** The longer edge, in pixels, that fills a card and a preview. */
const EDGES = { card: 300, preview: 1200 };

export interface ThumbnailProps {
  url: string | undefined;
  /** Where there is no `url`: the Zarr groups that may hold an embedded thumbnail. */
  groupUrls?: string[];
  size?: keyof typeof EDGES;
  /** What it is a picture of. */
  subject: string;
  missing?: "empty" | "failed";
  /** For pictures that are on screen at once. */
  eager?: boolean;
}

/** A picture, whole, on a dark square; or the reason that there is none. */
export function Thumbnail(props: ThumbnailProps): ReactElement {
  const { groupUrls, size = "card", subject, missing, eager } = props;
  const well = useRef<HTMLDivElement>(null);
  const stored = useStoredThumbnail(well, groupUrls, EDGES[size]);
  const url = props.url ?? stored?.url;
  const isLooking = groupUrls && !stored;
  return (
    <div className={isLooking ? "well is-looking" : "well"} ref={well}>
      <Picture
        url={url}
        alt={`Preview of ${subject}`}
        loading={eager ? "eager" : "lazy"}
        decoding="async"
        fallback={
          <>
            <img src="assets/no-picture.svg" alt={`No preview of ${subject}`} />
            {!isLooking && <span className="well-note">{REASONS[url ? "broken" : (missing ?? "none")]}</span>}
          </>
        }
      />
    </div>
  );
}
