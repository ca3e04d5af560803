import { type KeyboardEvent, type ReactElement, useEffect, useEffectEvent, useRef, useState } from "react";
import type { Completion } from "../../../search/language/complete.ts";
import type { SearchClient } from "../../../search/worker/client.ts";
import { Icon } from "../../Icon.tsx";
import { COMPLETIONS_ID, Completions, completionId } from "./Completions.tsx";
import { SearchHelp } from "./SearchHelp.tsx";

interface Props {
  /** Undefined until the URL has been read. */
  value: string | undefined;
  searcher: SearchClient | undefined;
  onChange(value: string): void;
}

export function SearchBox({ value, searcher, onChange }: Props): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const hasStarted = useRef(false);
  const latestRequest = useRef(0);
  const [offer, setOffer] = useState<{ typed: string; completions: Completion[] }>();
  const [active, setActive] = useState(-1);
  const completions = offer?.completions ?? [];

  function close(): void {
    latestRequest.current++;
    setOffer(undefined);
    setActive(-1);
  }

  async function suggest({ value: typed, selectionStart }: HTMLInputElement, start = -1): Promise<void> {
    const request = ++latestRequest.current;
    setActive(-1);
    const found = await searcher?.complete(typed, selectionStart ?? typed.length);
    if (request !== latestRequest.current) return;
    setOffer({ typed, completions: found ?? [] });
    setActive(start);
  }

  function write(search: string, caret: number): void {
    const box = input.current;
    if (!box) return;
    box.value = search;
    box.focus();
    box.setSelectionRange(caret, caret);
    close();
    onChange(search);
  }

  function take({ kind, search, caret }: Completion): void {
    write(search, caret);
    if (kind === "column" && input.current) void suggest(input.current);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    const { key, currentTarget: box } = event;
    if (event.nativeEvent.isComposing) return;
    if (key === "ArrowDown" || key === "ArrowUp") {
      event.preventDefault();
      // The arrow keys cycle through the completions and back to the box.
      const stops = completions.length + 1;
      if (stops === 1) void suggest(box);
      else if (offer?.typed !== box.value) void suggest(box, 0);
      else setActive(((active + (key === "ArrowDown" ? 2 : stops)) % stops) - 1);
    } else if (key === "Enter" && completions[active]) {
      take(completions[active]);
    } else if (["Enter", "Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) {
      // Only a second Escape empties the box.
      if (key === "Escape" && completions.length > 0) event.preventDefault();
      // A keyboard on the screen would hide the results.
      if (key === "Enter" && matchMedia("(pointer: coarse)").matches) box.blur();
      close();
    }
  }

  // The box is uncontrolled, so that what was typed before the script arrived is kept, and searched for.
  const follow = useEffectEvent((box: HTMLInputElement, search: string) => {
    if (!hasStarted.current && !search && box.value) onChange(box.value);
    else if (box.value !== search) {
      box.value = search;
      close();
    }
    hasStarted.current = true;
  });
  useEffect(() => {
    if (input.current && value !== undefined) follow(input.current, value);
  }, [value]);

  useEffect(() => {
    function focusOnSlash(event: globalThis.KeyboardEvent): void {
      const isTyping = (event.target as Element).matches('input:is([type="text"], [type="search"])');
      if (event.key !== "/" || event.ctrlKey || event.metaKey || isTyping) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    }
    addEventListener("keydown", focusOnSlash);
    return () => removeEventListener("keydown", focusOnSlash);
  }, []);

  return (
    <search className="search row aside">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search images"
        aria-keyshortcuts="/"
        aria-autocomplete="list"
        aria-controls={completions.length > 0 ? COMPLETIONS_ID : undefined}
        aria-activedescendant={completions[active] && completionId(active)}
        placeholder="Search names and metadata"
        autoComplete="off"
        autoCapitalize="off"
        autoCorrect="off"
        spellCheck={false}
        onInput={({ currentTarget: box }) => {
          if (value === undefined) return;
          onChange(box.value);
          // The worker takes its questions in turn, and the results come first.
          queueMicrotask(() => void suggest(box));
        }}
        onKeyDown={onKeyDown}
        onBlur={close}
      />
      <kbd>/</kbd>
      <button
        type="button"
        className="icon-button clear"
        aria-label="Clear the search"
        onClick={() => write("", 0)}
      >
        <Icon name="close" />
      </button>
      <SearchHelp />
      {completions.length > 0 && <Completions completions={completions} active={active} onTake={take} />}
    </search>
  );
}
