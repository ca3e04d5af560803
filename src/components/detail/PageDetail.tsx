import { type ReactElement, useEffect, useState } from "react";
import { type GalleryState, galleryUrl, parseState } from "../../search/state.ts";
import { type SearchClient, startWorker } from "../../search/worker/client.ts";
import { ReloadNotice } from "../ReloadNotice.tsx";
import { Detail, type DetailProps } from "./Detail.tsx";
import { holdsView } from "./live/holds-view.ts";
import { Steps, useNeighbours } from "./Steps.tsx";
import { searchIn, stepUrl } from "./step-url.ts";

/** On a link to a view, its pixels come before the index that Previous and Next need. */
const LIVE_HEAD_START_MS = 1500;

interface Referral {
  searcher: SearchClient;
  state: GalleryState;
  /** Whether the visitor came by Previous or Next, so that Back does not lead to the gallery. */
  isStep: boolean;
}

/** The detail view on a static page, which has to find out what search led to it. */
export function PageDetail(props: DetailProps): ReactElement {
  const { data, config } = props;
  const [referral, setReferral] = useState<Referral>();
  useEffect(() => {
    // A browser starts no worker from a file.
    if (location.protocol === "file:") return;
    const carried = searchIn(location.hash);
    let searcher: SearchClient | undefined;
    const begin = (): void => {
      searcher = startWorker(config);
      setReferral({
        searcher,
        state: ownSearch(carried ?? referringSearch()),
        isStep: carried !== undefined,
      });
    };
    const timer = setTimeout(begin, holdsView(location.hash) ? LIVE_HEAD_START_MS : 0);
    return () => {
      clearTimeout(timer);
      searcher?.stop();
    };
  }, [config]);

  const neighbours = useNeighbours(referral?.searcher, referral?.state, data.id, data.plate?.id);
  const state = referral?.state ?? parseState("");
  // A field's position may count within its plate, and then says nothing of the gallery's page.
  const place = data.plate ? undefined : neighbours?.place;
  const page = place ? Math.ceil(place / config.display.pageSize) : state.page;
  return (
    <>
      <ReloadNotice />
      <Detail
        {...props}
        // Straight from the gallery, layouts/before-paint.js makes the plain link go back.
        galleryUrl={referral?.isStep ? galleryUrl({ ...state, page }) : "index.html"}
        steps={<Steps neighbours={neighbours} urlOf={(card) => stepUrl(card, state)} />}
      />
    </>
  );
}

function referringSearch(): string {
  const [from, query = ""] = document.referrer.split("?");
  const root = new URL(".", document.baseURI).href;
  return [root, `${root}index.html`].includes(from) ? query : "";
}

/** A static page belongs to its site's own table, whatever a link says. */
function ownSearch(query: string): GalleryState {
  return {
    ...parseState(query),
    config: undefined,
    data: undefined,
    image: undefined,
    detail: undefined,
    compare: undefined,
  };
}
