import { type ReactElement, useState } from "react";
import { useHydrated } from "../use-hydrated.ts";
import { filesFor, groundOf, Layers, type Look } from "./Layers.tsx";
import { Stage } from "./Stage.tsx";
import { Switches, ViewChoice } from "./Switches.tsx";
import type { Scene } from "./scene.ts";
import { useLoaded } from "./use-loaded.ts";

interface Props {
  scene: Scene;
  /** Of the preview. */
  caption: string | undefined;
  subject: string;
  look: Look;
  onChange(look: Look): void;
}

export function firstLook(scene: Scene | undefined): Look {
  return { view: "preview", frame: Math.floor((scene?.strip?.frames.length ?? 0) / 2) };
}

/** An image's picture, what it shows, and the controls that change that. */
export function Viewing({ scene, caption, subject, look, onChange }: Props): ReactElement {
  const isHydrated = useHydrated();
  const files = useLoaded(filesFor(scene, look));
  const [drawn, setDrawn] = useState(look);
  if (files === "loaded" && drawn !== look) setDrawn(look);

  const { across, down } = groundOf(scene, drawn);
  return (
    <div className="viewing" aria-busy={files === "loading"}>
      <figure className="preview">
        <Stage shape={scene.aspect} aspect={across / down} width={scene.width && scene.width * across}>
          <Layers scene={scene} look={drawn} subject={subject} />
        </Stage>
        <figcaption>
          {captionFor(scene, drawn) ?? caption}{" "}
          {files === "failed" && (
            <span role="alert" className="caution">
              That view could not be loaded.
            </span>
          )}
        </figcaption>
      </figure>
      <fieldset className="picture-tools" aria-label="What the picture shows" disabled={!isHydrated}>
        <ViewChoice scene={scene} look={look} onChange={onChange} />
        <Switches scene={scene} look={look} onChange={onChange} />
      </fieldset>
    </div>
  );
}

function captionFor(
  { strip, sides, channelSheet, labels }: Scene,
  { view, frame }: Look,
): string | undefined {
  const text = view === "strip" ? strip?.frames[frame] : view === "sides" ? sides?.caption : undefined;
  return text && (channelSheet || labels.length > 0) ? `${text}. Switches act on the overview.` : text;
}
