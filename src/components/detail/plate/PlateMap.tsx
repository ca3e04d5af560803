import {
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
  type SyntheticEvent,
  useEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { type Colouring, colouringOf, type WellColumn } from "../../../catalog/display/well-colours.ts";
import { countOf } from "../../../words.ts";
import { remembered } from "../tab-memory.ts";
import { useHydrated } from "../use-hydrated.ts";
import { FieldSwitches } from "./FieldSwitches.tsx";
import { useMarkedWell } from "./last-field.ts";
import { WellMarks } from "./WellMarks.tsx";
import { wellAfter, wellAt, wellsIn } from "./well-keys.ts";

/** Where a tab remembers the column, so that it holds on the next plate and after a visit to a well. */
const STORAGE_KEY = "zarrium-well-colours";

interface Props {
  columns: WellColumn[];
  caption: string | undefined;
  /** A `WellGrid`. It is plain HTML on a static page, so this works on its elements. */
  children: ReactNode;
}

/** Adds colours, a legend, a readout and arrow keys to a plate's wells. */
export function PlateMap({ columns, caption, children }: Props): ReactElement {
  const grid = useRef<HTMLDivElement>(null);
  const isHydrated = useHydrated();
  const [chosen, setChosen] = useState(-1);
  const [pointed, setPointed] = useState<HTMLElement>();
  const column: WellColumn | undefined = columns[chosen];
  const colouring = useMemo(() => column && colouringOf(column), [column]);

  useEffect(() => {
    const label = remembered(STORAGE_KEY);
    setChosen(columns.findIndex((other) => other.label === label));
  }, [columns]);

  // The grid is one stop of the Tab key.
  useEffect(() => {
    for (const [place, well] of wellsIn(grid.current).entries()) well.tabIndex = place === 0 ? 0 : -1;
  }, []);

  useMarkedWell(grid);

  // The colours are only drawn, so a screen reader needs each well's value in words.
  useEffect(() => {
    for (const well of wellsIn(grid.current)) {
      const text = column && textOf(column, Number(well.dataset.well));
      well.ariaDescription = text ? `${column.label}: ${text}` : null;
    }
  }, [column]);

  function point(event: SyntheticEvent): void {
    const well = wellAt(event.target);
    if (!well) return;
    setPointed(well);
    if (event.type !== "focus") return;
    grid.current?.querySelector('[data-well][tabindex="0"]')?.setAttribute("tabindex", "-1");
    well.tabIndex = 0;
  }

  function move(event: KeyboardEvent): void {
    const well = wellAt(event.target);
    const next = well && !event.altKey && !event.metaKey ? wellAfter(well, event.key) : undefined;
    if (!next) return;
    event.preventDefault();
    next.focus();
  }

  function choose(place: number): void {
    setChosen(place);
    remembered(STORAGE_KEY, columns[place]?.label ?? "");
  }

  const place = Number(pointed?.dataset.well);
  const told = column ? [column, ...columns.filter((other) => other !== column)] : columns;
  return (
    <div>
      <div className="plate-tools scripted row aside">
        <FieldSwitches grid={grid} />
        {columns.length > 0 && (
          <label>
            Colour by
            <select
              value={chosen}
              disabled={!isHydrated}
              onChange={(event) => choose(Number(event.target.value))}
            >
              <option value={-1}>Nothing</option>
              {columns.map(({ label }, at) => (
                // biome-ignore lint/suspicious/noArrayIndexKey: two columns may have one label
                <option key={at} value={at}>
                  {label}
                </option>
              ))}
            </select>
          </label>
        )}
        <p className="readout truncated">
          <strong>{pointed?.ariaLabel}</strong>{" "}
          {pointed &&
            told
              .flatMap((each) => (textOf(each, place) ? [`${each.label}: ${textOf(each, place)}`] : []))
              .join(" · ")}
        </p>
      </div>
      <figure>
        {/* biome-ignore lint/a11y/noStaticElementInteractions: the events are those of the links within */}
        <div ref={grid} className="plate-scroll" onPointerOver={point} onFocus={point} onKeyDown={move}>
          {children}
          {colouring && <WellMarks entries={colouring.entries} />}
        </div>
        <figcaption>{caption}</figcaption>
      </figure>
      {colouring && <Legend {...colouring} />}
    </div>
  );
}

function Legend({ legend, entries, hasMeans }: Colouring): ReactElement {
  const unfilled = entries.filter((entry) => !entry).length;
  return (
    <ul className="legend" aria-label="Legend">
      {legend.map(({ key, label, colour, ink, count }) => (
        <li key={key} className="row">
          <span className="key" style={{ background: colour, color: ink }}>
            {key}
          </span>{" "}
          {label} <span className="count">{countOf(count, "well")}</span>
        </li>
      ))}
      {unfilled > 0 && (
        <li className="aside row">
          Unmarked: no value <span className="count">{countOf(unfilled, "well")}</span>
        </li>
      )}
      {hasMeans && <li className="aside row">A well has the mean of its fields.</li>}
    </ul>
  );
}

function textOf({ values, codes }: WellColumn, place: number): string {
  return [...new Set(values[codes[place]])].join(", ");
}
