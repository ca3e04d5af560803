import { type ReactElement, useState } from "react";

const REASONS = {
  empty: "No pixels stored",
  failed: "Failed to render",
  none: "No picture",
  broken: "Picture unavailable",
};

interface Props {
  url: string | undefined;
  /** What it is a picture of. */
  subject: string;
  missing?: "empty" | "failed";
  /** For pictures that are on screen at once. */
  eager?: boolean;
}

/** A picture, whole, on a dark square; or the reason that there is none. */
export function Thumbnail({ url, subject, missing, eager }: Props): ReactElement {
  const [brokenUrl, setBrokenUrl] = useState<string>();
  if (!url || url === brokenUrl) {
    return (
      <div className="well">
        <img src="assets/no-picture.svg" alt={`No preview of ${subject}`} />
        <span className="well-note">{REASONS[url ? "broken" : (missing ?? "none")]}</span>
      </div>
    );
  }
  return (
    <div className="well">
      <img
        src={url}
        alt={`Preview of ${subject}`}
        loading={eager ? "eager" : "lazy"}
        decoding="async"
        onError={() => setBrokenUrl(url)}
      />
    </div>
  );
}
