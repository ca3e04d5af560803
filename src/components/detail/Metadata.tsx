import type { ReactElement } from "react";
import type { Details, ImageDetails } from "../../catalog/details.ts";
import type { Fact, Item } from "../../catalog/item.ts";
import { RichText } from "../RichText.tsx";
import { Swatch } from "../Swatch.tsx";

/** The user's columns first, then what the store says of itself. */
export function Metadata({ item, details }: { item: Item; details: Details | undefined }): ReactElement {
  const imageDetails = details?.kind === "plate" ? undefined : details;
  const namesChannels = (fact: Fact): boolean => fact.column === "channel_names";
  const listsChannels = imageDetails && item.technical.some(namesChannels);
  return (
    <>
      <Facts heading="About" facts={item.facts} />
      {listsChannels && <Channels {...imageDetails} />}
      <Facts
        heading={details?.kind === "plate" ? "Plate" : "Image"}
        facts={item.technical.filter((fact) => !(listsChannels && namesChannels(fact)))}
      />
    </>
  );
}

function Facts({ heading, facts }: { heading: string; facts: Fact[] }): ReactElement | null {
  if (facts.length === 0) return null;
  return (
    <section>
      <h2 className="eyebrow">{heading}</h2>
      <dl className="facts">
        {facts.map(({ column, label, value }) => (
          <div key={column}>
            <dt>{label}</dt>
            <dd>
              <RichText spans={value} />
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

/** Each in the colour that the preview gives it. */
function Channels({ image, picture }: ImageDetails): ReactElement {
  const drawn = picture.status === "ok" ? picture.rendering.channels : undefined;
  return (
    <section>
      <h2 className="eyebrow">Channels</h2>
      <ul className="channels">
        {image.channels.map(({ name, color }, index) => {
          const rendered = drawn?.find((channel) => channel.index === index);
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: channels are known by their place
            <li key={index}>
              <Swatch color={rendered?.color ?? color} /> {name}
              {drawn && !rendered && <span className="aside">(not in the preview)</span>}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
