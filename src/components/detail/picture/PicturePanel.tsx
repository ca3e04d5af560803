import { type ReactElement, type ReactNode, type Ref, useState } from "react";
import { useHydrated } from "../use-hydrated.ts";
import { extentShown, filesFor, Layers, type PictureChoice, type PictureProps } from "./Layers.tsx";
import type { PictureSet } from "./picture-set.ts";
import { type Framing, Stage } from "./Stage.tsx";
import { type ChoiceProps, Switches, ViewChoice } from "./Switches.tsx";
import { useLoaded } from "./use-loaded.ts";

interface Props extends ChoiceProps {
  /** Of the preview. */
  caption: string | undefined;
  subject: string;
  /** Gets a function that tells how the picture is framed. */
  framing: Ref<() => Framing | undefined>;
  /** Called when the visitor zooms past the preview's own resolution. */
  onOutgrown?(): void;
  /** Over the picture, and below it. */
  actions: ReactNode;
  alert: ReactNode;
}

export function firstChoice(pictures: PictureSet | undefined): PictureChoice {
  return { view: "preview", frame: pictures?.strip?.start ?? 0 };
}

/** An image's picture, what it shows, and the controls that change that. */
export function PicturePanel({
  caption,
  subject,
  framing,
  onOutgrown,
  actions,
  alert,
  ...controls
}: Props): ReactElement {
  const { pictures, choice } = controls;
  const isHydrated = useHydrated();
  const files = useLoaded(filesFor(controls));
  const [drawn, setDrawn] = useState(choice);
  if (files === "loaded" && drawn !== choice) setDrawn(choice);

  const shown = { pictures, choice: drawn };
  const { across, down } = extentShown(shown);
  return (
    <div className="viewing" aria-busy={files === "loading"}>
      <figure className="preview">
        <Stage
          shape={pictures.aspect}
          aspect={across / down}
          width={pictures.width && pictures.width * across}
          framing={drawn.view === "sides" ? undefined : framing}
          onZoomed={(width) => width > pictures.previewWidth && drawn.view !== "sides" && onOutgrown?.()}
          actions={actions}
        >
          <Layers {...shown} subject={subject} />
        </Stage>
        <figcaption>
          {captionFor(shown) ?? caption}{" "}
          {files === "failed" && (
            <span role="alert" className="caution">
              That view could not be loaded.
            </span>
          )}
          {alert}
        </figcaption>
      </figure>
      <fieldset className="picture-tools" aria-label="What the picture shows" disabled={!isHydrated}>
        <ViewChoice {...controls} />
        <Switches {...controls} />
      </fieldset>
    </div>
  );
}

function captionFor({ pictures, choice: { view, frame } }: PictureProps): string | undefined {
  const { strip, sides, channelSprite, labels } = pictures;
  const text = view === "strip" ? strip?.frames[frame] : view === "sides" ? sides?.caption : undefined;
  return text && (channelSprite || labels.length > 0) ? `${text}. Switches act on the overview.` : text;
}
