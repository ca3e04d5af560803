import type { ReactElement } from "react";
import { Swatch } from "../../Swatch.tsx";
import type { Look } from "./Layers.tsx";
import type { Scene } from "./scene.ts";

interface Props {
  scene: Scene;
  look: Look;
  onChange(look: Look): void;
}

/** Chooses between the preview, a frame of the strip and the side views. */
export function ViewChoice({ scene: { strip, sides }, look, onChange }: Props): ReactElement | null {
  if (!strip && !sides) return null;
  const choice = (view: Look["view"], name: string): ReactElement => (
    <button type="button" aria-pressed={look.view === view} onClick={() => onChange({ ...look, view })}>
      {name}
    </button>
  );
  return (
    <div className="view-choice scripted">
      <div className="segments">
        {choice("preview", "Overview")}
        {sides && choice("sides", "Side views")}
        {strip && choice("strip", strip.axis === "z" ? "Planes" : "Time")}
      </div>
      {strip && (
        <input
          type="range"
          className={look.view === "strip" ? "is-shown" : undefined}
          aria-label={strip.axis === "z" ? "Plane" : "Time point"}
          aria-valuetext={strip.frames[look.frame]}
          max={strip.frames.length - 1}
          value={look.frame}
          onPointerDown={() => onChange({ ...look, view: "strip" })}
          onChange={(event) => onChange({ ...look, view: "strip", frame: event.target.valueAsNumber })}
        />
      )}
    </div>
  );
}

/** The channels and the labels. A switch acts on the overview, and so leads back to it. */
export function Switches({ scene, look, onChange }: Props): ReactElement {
  const drawn = scene.channels.flatMap(({ isDrawn }, index) => (isDrawn ? [index] : []));
  const listed = scene.channels
    .map((channel, index) => ({ ...channel, index }))
    .filter(({ isDrawn, layer }) => isDrawn || layer !== undefined);
  const unlisted = scene.channels.length - listed.length;
  const isOverview = look.view === "preview";
  // What is ticked is always what the picture shows.
  const channels = (isOverview && look.channels) || drawn;
  const labels = (isOverview && look.labels) || [];

  function switchChannel(index: number): void {
    const next = toggled(channels, index).sort((a, b) => a - b);
    const isAsDrawn = next.length === drawn.length && drawn.every((channel) => next.includes(channel));
    onChange({ ...look, view: "preview", channels: isAsDrawn ? undefined : next });
  }

  return (
    <dl className="switches">
      <div>
        <dt>Channels</dt>
        {listed.map(({ name, color, layer, index }) => (
          <dd key={index}>
            {layer === undefined ? (
              <span className="fixed">
                <Swatch color={color} /> {name}
              </span>
            ) : (
              <Switch
                name={name}
                color={color}
                isOn={channels.includes(index)}
                onFlip={() => switchChannel(index)}
              />
            )}
          </dd>
        ))}
        {unlisted > 0 && <dd className="aside">and {unlisted} more, not in the preview</dd>}
      </div>
      {scene.labels.length > 0 && (
        <div className="scripted">
          <dt>Outlines</dt>
          {scene.labels.map(({ name, title, color }) => (
            <dd key={name}>
              <Switch
                name={title}
                color={color}
                isOn={labels.includes(name)}
                onFlip={() => onChange({ ...look, view: "preview", labels: toggled(labels, name) })}
              />
            </dd>
          ))}
        </div>
      )}
    </dl>
  );
}

function Switch(props: { name: string; color: string; isOn: boolean; onFlip(): void }): ReactElement {
  return (
    <button type="button" className="toggle" role="switch" aria-checked={props.isOn} onClick={props.onFlip}>
      <span className="track">
        <Swatch color={props.color} />
      </span>
      {props.name}
    </button>
  );
}

function toggled<Item>(items: Item[], item: Item): Item[] {
  return items.includes(item) ? items.filter((other) => other !== item) : [...items, item];
}
