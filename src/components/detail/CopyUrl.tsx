import { type ReactElement, useEffect, useRef, useState } from "react";
import { Icon } from "../Icon.tsx";

const LABELS = { idle: "Copy URL", copied: "Copied", selected: "Selected" };
const FEEDBACK_MS = 2_000;

export function CopyUrl({ url }: { url: string }): ReactElement {
  const [outcome, setOutcome] = useState<keyof typeof LABELS>("idle");
  const input = useRef<HTMLInputElement>(null);

  useEffect(() => {
    if (outcome === "idle") return;
    const timer = setTimeout(() => setOutcome("idle"), FEEDBACK_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(url);
      setOutcome("copied");
    } catch {
      // Plain http, as on many a lab's network, has only the older way.
      input.current?.select();
      setOutcome(document.execCommand("copy") ? "copied" : "selected");
    }
  }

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
        <Icon name={outcome === "copied" ? "check" : "copy"} /> {LABELS[outcome]}
      </button>
    </div>
  );
}
