import { type MouseEventHandler, type ReactElement, type ReactNode, useState } from "react";
import type { Config } from "../../catalog/config/config.ts";
import { snippetsOf } from "../../catalog/display/snippets.ts";
import { titleText } from "../../catalog/display/title.ts";
import type { Details } from "../../catalog/site/details.ts";
import { type Shown, viewerInputOf } from "../../viewers/viewer-input.ts";
import { RichText } from "../RichText.tsx";
import type { DetailData } from "./detail-data.ts";
import { OpenIn } from "./OpenIn.tsx";
import { Viewing } from "./picture/Viewing.tsx";
import { useNotedField } from "./plate/last-field.ts";
import { PlateMap } from "./plate/PlateMap.tsx";
import { Snippets } from "./Snippets.tsx";
import { Trail } from "./Trail.tsx";
import { useHydrated } from "./use-hydrated.ts";

export interface DetailProps {
  data: DetailData;
  config: Config;
  /** The build's `--site-url`, used until the page is hydrated and knows its real address. */
  siteUrl?: string;
  /** These two are not interactive, so a static page passes them as plain HTML. */
  metadata?: ReactNode;
  wellGrid?: ReactNode;
}

interface Props extends DetailProps {
  /** Where the page has them already. */
  details?: Details;
  galleryUrl: string;
  onGalleryClick?: MouseEventHandler;
  /** Previous and next. */
  steps: ReactNode;
}

/** An image or a plate, for its own page and for `?image=` and `?detail=` alike. */
export function Detail(props: Props): ReactElement {
  const { data, config, siteUrl, galleryUrl, onGalleryClick, steps, metadata, wellGrid } = props;
  const { title, caption, pictures, wells, plate, store, viewerFacts, tools } = data;
  const [shown, setShown] = useState<Shown>({});
  const [sideSlot, setSideSlot] = useState<HTMLElement | null>(null);
  const hasTools = pictures && (pictures.strip || pictures.sides || pictures.labels.length > 0);
  const hasPixels = store && data.thumbnail.missing !== "empty";
  const source = hasPixels
    ? { store, config, details: props.details ?? (viewerFacts && data.id) }
    : undefined;
  const root = useHydrated() ? document.baseURI : siteUrl;
  useNotedField(plate && data.id);
  const subject = titleText(title);
  return (
    <main className={wells?.isWide ? "detail is-wide" : "detail"}>
      <div className="detail-bar row aside">
        <Trail folders={data.folders} plate={plate} backUrl={galleryUrl} onBack={onGalleryClick} />
        {steps}
      </div>
      <h1>
        <RichText spans={title.spans} /> {title.part && <span className="part aside">{title.part}</span>}
      </h1>
      <div className={hasTools ? "detail-pictures has-tools" : "detail-pictures"}>
        {wells ? (
          <PlateMap columns={wells.columns} caption={caption}>
            {wellGrid}
          </PlateMap>
        ) : (
          <Viewing data={data} subject={subject} source={source} onShown={setShown} sideSlot={sideSlot} />
        )}
      </div>
      <div className="detail-text">
        <div ref={setSideSlot} className="side-slot" />
        {store && (
          <OpenIn
            input={viewerInputOf(store, viewerFacts)}
            viewers={config.viewers}
            root={root}
            shown={shown}
          />
        )}
        {metadata}
        {store && tools.length > 0 && <Snippets snippets={snippetsOf(tools, store, root, data.plotted)} />}
      </div>
    </main>
  );
}
