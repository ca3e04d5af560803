import { type ReactElement, useEffect, useEffectEvent, useRef } from "react";
import { Icon } from "../Icon.tsx";

interface Props {
  /** Undefined until the URL has been read. */
  value: string | undefined;
  onChange(value: string): void;
}

export function SearchBox({ value, onChange }: Props): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const hasStarted = useRef(false);
  const report = useEffectEvent(onChange);

  // The box is uncontrolled, so that what was typed before the script arrived is kept, and searched for.
  useEffect(() => {
    const box = input.current;
    if (!box || value === undefined) return;
    if (!hasStarted.current && !value && box.value) report(box.value);
    else if (box.value !== value) box.value = value;
    hasStarted.current = true;
  }, [value]);

  useEffect(() => {
    function focusOnSlash(event: KeyboardEvent): void {
      if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target === input.current) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    }
    addEventListener("keydown", focusOnSlash);
    return () => removeEventListener("keydown", focusOnSlash);
  }, []);

  return (
    <search className="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search images"
        aria-keyshortcuts="/"
        placeholder="Search names and metadata"
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        onInput={(event) => value !== undefined && onChange(event.currentTarget.value)}
      />
      <kbd>/</kbd>
    </search>
  );
}
