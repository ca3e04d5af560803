import { type ReactElement, useCallback, useEffect, useMemo, useRef, useState } from "react";
import { createPortal } from "react-dom";
import { stepOf } from "../../../catalog/display/scale-bar.ts";
import { formatLink, parseLink } from "../../../explore/link.ts";
import { indexIn } from "../../../explore/pyramid.ts";
import type { Position } from "../../../explore/reader/requests.ts";
import { savePicture } from "../../../explore/save-picture.ts";
import { shownChannels, withLooks } from "../../../explore/scene.ts";
import type { Shown } from "../../../viewers/viewer-input.ts";
import type { PictureChoice } from "../picture/Layers.tsx";
import type { PictureSet } from "../picture/picture-set.ts";
import type { Framing } from "../picture/Stage.tsx";
import { AxisSliders } from "./AxisSliders.tsx";
import { ChannelList } from "./ChannelList.tsx";
import { placeFrom, sceneFrom } from "./carried-over.ts";
import { channelGroups, channelRows, useHistograms } from "./channel-rows.ts";
import { holdsView } from "./holds-view.ts";
import { LabelList } from "./LabelList.tsx";
import { LiveFault, LiveStage } from "./LiveStage.tsx";
import { Readout } from "./Readout.tsx";
import type { Started } from "./start.ts";
import { type LiveMapState, useLiveMap } from "./use-live-map.ts";
import { useThrottled } from "./use-throttled.ts";

/** Safari limits how often a page may change its address. */
const LINK_PAUSE_MS = 350;

interface Props extends Omit<Started, "Panel"> {
  subject: string;
  pictures: PictureSet | undefined;
  /** As the static picture was left. */
  choice: PictureChoice;
  framing: Framing | undefined;
  /** For the links to other viewers. */
  onShown(shown: Shown): void;
  onClose(): void;
  /** Beside the picture, where the lists of channels and labels go, so that both can be seen at once. */
  sideSlot: HTMLElement | null;
}

/** The live view and its controls, in place of the static picture and its own. */
export function LivePanel({
  image,
  previewBox,
  subject,
  pictures,
  choice,
  framing,
  onShown,
  onClose,
  sideSlot,
}: Props): ReactElement {
  const { pyramid } = image;
  const panel = useRef<HTMLDivElement>(null);
  const [first] = useState(() => {
    const scene = sceneFrom(image.scene, pictures, choice);
    if (!holdsView(location.hash)) return { scene, place: placeFrom(framing, previewBox) };
    const linked = parseLink(location.hash, pyramid, scene);
    const hasPlace = Object.values(linked.place).some((value) => value !== undefined);
    return hasPlace ? linked : { ...linked, place: placeFrom(framing, previewBox) };
  });
  const [scene, setScene] = useState(first.scene);
  const [point, setPoint] = useState<[number, number]>();
  const live = useLiveMap(image, scene, setScene, first.place);
  const { map, status } = live;
  const rows = channelRows(scene, useHistograms(live));
  const previewUrl = pictures?.previewUrl;
  const preview = useMemo(
    () => (previewUrl ? { url: previewUrl, box: previewBox } : undefined),
    [previewUrl, previewBox],
  );
  const setPosition = useCallback((position: Position) => setScene((old) => ({ ...old, position })), []);

  // The button or picture that had the focus has gone.
  useEffect(() => {
    if (document.activeElement === document.body && !holdsView(location.hash))
      panel.current?.querySelector("section")?.focus({ preventScroll: true });
  }, []);

  useEffect(() => {
    function follow(): void {
      if (!holdsView(location.hash)) return;
      const linked = parseLink(location.hash, pyramid, scene);
      setScene(linked.scene);
      map?.moveTo(linked.place);
    }
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, [map, pyramid, scene]);

  const link = status && scene.isRgb !== undefined && formatLink(pyramid, scene, status.place);
  useThrottled(link, LINK_PAUSE_MS, () => {
    if (!link) return;
    setFragment(link);
    onShown({
      channels: shownChannels(scene),
      labels: scene.labels.flatMap(({ name, mode }) => (mode === "off" ? [] : name)),
      place: { ...status.place, z: scene.position.z, t: scene.position.t },
      looks: scene.looks.flatMap(({ color, window, inverted }, index) =>
        window ? { index, color, window: inverted ? [window[1], window[0]] : window } : [],
      ),
    });
  });

  const [isFull, setIsFull] = useState(false);
  useEffect(() => {
    const note = (): void => setIsFull(document.fullscreenElement === panel.current);
    document.addEventListener("fullscreenchange", note);
    return () => document.removeEventListener("fullscreenchange", note);
  }, []);

  function save(): void {
    const step = stepOf(pyramid.image, pyramid.image.roles.x, "space");
    if (map && status)
      savePicture(map.snapshot(), step && step / status.place.zoom / devicePixelRatio, subject);
  }

  const lists = (
    <div className="live-lists">
      <ChannelList
        rows={rows}
        isWhole={!pyramid.image.dtype.startsWith("float")}
        onChange={(row, change) => setScene((old) => withLooks(old, channelGroups(old)[row], change))}
      />
      <LabelList labels={scene.labels} onChange={(labels) => setScene((old) => ({ ...old, labels }))} />
    </div>
  );
  return (
    <div ref={panel} className="viewing is-live">
      <figure className="preview">
        <LiveStage
          live={live}
          preview={preview}
          shape={pictures?.aspect ?? pyramid.width / pyramid.height / pyramid.tallness}
          onPoint={setPoint}
        >
          <div className="stage-actions">
            <button type="button" onClick={save}>
              Save picture
            </button>
            {document.fullscreenEnabled && (
              <button
                type="button"
                onClick={() =>
                  document.fullscreenElement ? document.exitFullscreen() : panel.current?.requestFullscreen()
                }
              >
                {isFull ? "Leave full screen" : "Full screen"}
              </button>
            )}
            <button
              type="button"
              onClick={() => {
                setFragment("");
                onClose();
              }}
            >
              Close
            </button>
          </div>
        </LiveStage>
        <figcaption>
          {liveCaption(live)}
          <Readout live={live} point={point} />
          <LiveFault live={live} />
        </figcaption>
      </figure>
      <fieldset className="picture-tools" aria-label="What the picture shows">
        <AxisSliders
          pyramid={pyramid}
          position={scene.position}
          isBusy={status?.isBusy ?? true}
          onChange={setPosition}
        />
        {isFull || !sideSlot ? lists : createPortal(lists, sideSlot)}
      </fieldset>
    </div>
  );
}

/** Like `Plane 12 of 40, t = 3, level 1, at 50%`. */
export function liveCaption({ image: { pyramid }, scene, status }: LiveMapState): string {
  const { sliders, image } = pyramid;
  const depth = sliders.find(({ key }) => key === "z");
  const others = sliders
    .filter((slider) => slider !== depth)
    .map(({ key, axis }) => `${key === "t" ? "t" : image.axes[axis].name} = ${indexIn(scene.position, key)}`);
  const level = status?.region.level ?? 0;
  return [
    depth
      ? `Plane ${scene.position.z} (of 0 to ${depth.size - 1})`
      : image.axes[image.roles.y].type === "time"
        ? "One line, with time running down"
        : "One plane",
    ...others,
    level === 0 ? "full-resolution level" : `level ${level}`,
    `at ${Number((100 * (status?.place.zoom ?? 1)).toPrecision(3))}%`,
  ].join(", ");
}

/** The page's base is the site's root, so the address is given whole. */
function setFragment(hash: string): void {
  history.replaceState(history.state, "", location.pathname + location.search + hash);
}
