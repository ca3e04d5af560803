import { type ReactElement, useRef } from "react";
import { Icon } from "../Icon.tsx";
import { useCopy } from "./use-copy.ts";

export function CopyUrl({ url }: { url: string }): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const [outcome, copy] = useCopy(url, () => input.current?.select());
  return (
    <div className="copy-url">
      <input
        ref={input}
        readOnly
        value={url}
        aria-label="Data URL"
        onFocus={(event) => event.target.select()}
      />
      <button type="button" className="action" onClick={copy} aria-live="polite">
        <Icon name={outcome === "Copied" ? "check" : "copy"} /> {outcome ?? "Copy URL"}
      </button>
    </div>
  );
}
