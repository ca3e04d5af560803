import { type ReactNode, useEffect, useState } from "react";
import { MISSING_EVENT } from "../search/load/missing-files.ts";

/** The names that a build gives, from the site's root. Any other picture is a user's own, and no rebuild moves it. */
const BUILT_FILE = /^(assets\/|(thumbnails|previews|extras)\/\w\w\/[0-9a-f]{16})/;

/** Says to reload, once the page has missed one of its site's files. */
export function ReloadNotice(): ReactNode {
  const [isMissing, setMissing] = useState(false);
  useEffect(() => {
    const root = new URL(".", document.baseURI).href;
    const show = (): void => setMissing(true);
    function check(element: unknown): void {
      const { src, href } = element as Record<string, string | undefined>;
      if (BUILT_FILE.test((src ?? href ?? "").replace(root, ""))) show();
    }
    const watching = new AbortController();
    const { signal } = watching;
    addEventListener("error", ({ target }) => check(target), { signal, capture: true });
    for (const type of [MISSING_EVENT, "vite:preloadError"]) addEventListener(type, show, { signal });
    // A picture in the HTML may have failed already.
    for (const image of document.images)
      if (image.complete && !image.naturalWidth) image.decode().catch(() => check(image));
    return () => watching.abort();
  }, []);

  return (
    isMissing && (
      <p className="banner reload" role="alert">
        A file did not load. The site may have been rebuilt since this page was opened.{" "}
        <ReloadButton className="text-button" />
      </p>
    )
  );
}

export function ReloadButton({ className }: { className: string }): ReactNode {
  return (
    <button type="button" className={className} onClick={() => location.reload()}>
      Reload the page
    </button>
  );
}
