import { Fragment, type ReactElement, type ReactNode } from "react";
import type { Fact } from "../../catalog/display/item.ts";
import { linkify } from "../../catalog/display/linkify.ts";
import { spokenDate } from "../../catalog/display/spoken-date.ts";
import { type GalleryState, galleryUrl } from "../../search/state.ts";
import { formatCount } from "../../words.ts";
import { Marked } from "../Marked.tsx";
import { RichText } from "../RichText.tsx";

/** A list with more items than `LONG_LIST` shows its first few, and folds the rest. */
const LONG_LIST = 16;
const FIRST_FEW = 10;

/** `home` is the gallery with no search, which a value's link filters. */
export function FactList({ facts, home }: { facts: Fact[]; home: GalleryState }): ReactElement {
  return (
    <dl className="facts">
      {facts.map((fact) => (
        <div key={fact.column}>
          <dt className="aside">{fact.label}</dt>
          <dd>
            <FoldedValue fact={fact} home={home} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

interface ValueProps {
  fact: Fact;
  home: GalleryState;
}

function FoldedValue({ fact, home }: ValueProps): ReactElement {
  const { items = [], filterValues } = fact;
  if (items.length <= LONG_LIST) return <FactValue fact={fact} home={home} />;
  const [first, rest] = [items.slice(0, FIRST_FEW), items.slice(FIRST_FEW)].map((some) => ({
    ...fact,
    value: [{ text: some.join(", ") }],
    filterValues: filterValues && some,
  }));
  return (
    <>
      <FactValue fact={first} home={home} />
      <details>
        <summary>and {formatCount(items.length - FIRST_FEW)} more</summary>
        <FactValue fact={rest} home={home} />
      </details>
    </>
  );
}

function FactValue({ fact, home }: ValueProps): ReactNode {
  const { column, value, filterValues } = fact;
  const isPlain = value.length === 1 && Object.keys(value[0]).length === 1;
  const pieces = isPlain ? linkify(value[0].text) : [];
  if (pieces.some(({ url }) => url)) {
    return pieces.map(({ text, url }, place) => (
      // biome-ignore lint/suspicious/noArrayIndexKey: pieces of text are known only by their position
      <Fragment key={place}>
        {url ? (
          <a href={url} rel="noreferrer">
            <Marked text={text} />
          </a>
        ) : (
          text
        )}
      </Fragment>
    ));
  }
  const date = isPlain && spokenDate(value[0].text);
  const whole = date ? <time dateTime={value[0].text.trim()}>{date}</time> : <RichText spans={value} />;
  if (!filterValues) return whole;
  return [...new Set(filterValues)].map((item, place) => (
    <Fragment key={item}>
      {place > 0 && ", "}
      <a
        className="filter-link"
        href={galleryUrl({ ...home, filters: [{ column, value: item }] })}
        title="Show all images with this value"
      >
        {filterValues.length === 1 ? whole : item}
      </a>
    </Fragment>
  ));
}
