/** What a page tells search engines and link previews: Open Graph, and a schema.org Dataset. */

import { isZipName } from "../../store-names.ts";
import { pagePath, type SiteData } from "../site/site-format.ts";
import { absoluteUrl, imageUrl } from "../site/urls.ts";
import type { Card } from "./card.ts";
import type { Fact, ItemView } from "./item.ts";
import { linkify } from "./linkify.ts";
import { plainText } from "./rich-text.ts";
import { siteTitle, titleText } from "./title.ts";

/** Link previews need absolute URLs, so a URL that cannot be made absolute is left out. */
export interface PageSummary {
  title: string;
  description?: string;
  url?: string;
  pictureUrl?: string;
}

const LEAST_SHARED_EDGE = 256;

/** Google takes a Dataset's description of 50 to 5,000 characters. A preview shows only a few lines. */
const MAX_DESCRIPTION = 5_000;
const MAX_SUMMARY = 300;
const DESCRIBING_COLUMNS = ["dimensions_voxels", "voxel_sizes", "channel_names", "labels"];

export function gallerySummary({ config, siteUrl }: SiteData, cards: Card[]): PageSummary {
  return {
    title: siteTitle(config),
    description: config.branding.description,
    url: siteUrl,
    pictureUrl: absoluteWebUrl(cards.find((card) => card.thumbnail.url)?.thumbnail.url, siteUrl),
  };
}

export function itemSummary(site: SiteData, view: ItemView): PageSummary {
  const { item, details } = view;
  const preview = details?.picture.status === "ok" ? details.picture.preview : undefined;
  // The preview of a tiny image is as tiny, and only its thumbnail is enlarged.
  const isLarge = preview && Math.max(preview.width, preview.height) >= LEAST_SHARED_EDGE;
  const picture = isLarge ? preview.url : item.thumbnail.url;
  return {
    title: titleText(item.title),
    description: cut(descriptionOf(site, view), MAX_SUMMARY),
    url: absoluteWebUrl(item.id && pagePath(item.id), site.siteUrl),
    pictureUrl: absoluteWebUrl(picture, site.siteUrl),
  };
}

export function openGraphOf(summary: PageSummary, siteName: string): [property: string, content: string][] {
  const tags = {
    type: "website",
    site_name: siteName,
    title: summary.title,
    description: summary.description,
    url: summary.url,
    image: summary.pictureUrl,
    "image:alt": summary.pictureUrl && `Preview of ${summary.title}`,
  };
  return Object.entries(tags).flatMap(([name, content]) => (content ? [[`og:${name}`, content]] : []));
}

/** JSON-LD with no `<`, so that no cell can end its script element. */
export function datasetJson(site: SiteData, view: ItemView): string {
  const { facts, store } = view.item;
  const { title, url, pictureUrl } = itemSummary(site, view);
  const cell = (name: RegExp): string | undefined => textOf(facts.find(({ column }) => name.test(column)));
  const isZip = isZipName(store?.path ?? "");
  const dataUrl = store && (isZip ? store.url : imageUrl(store.url, store.groupPath));
  const contentUrl = absoluteWebUrl(dataUrl, site.siteUrl);
  const keywords = facts.flatMap(({ filterValues = [] }) => filterValues).filter(isKeyword);
  const dataset = {
    "@context": "https://schema.org",
    "@type": "Dataset",
    name: title,
    description: cut(descriptionOf(site, view), MAX_DESCRIPTION),
    url,
    image: pictureUrl,
    license: licenseOf(cell(/^licen[cs]e$/i)),
    measurementTechnique: cell(/^(modality|technique)$/i),
    keywords: keywords.length > 0 ? [...new Set(keywords)] : undefined,
    includedInDataCatalog: { "@type": "DataCatalog", name: siteTitle(site.config), url: site.siteUrl },
    distribution: contentUrl && {
      "@type": "DataDownload",
      contentUrl,
      encodingFormat: isZip ? "application/zip" : "OME-Zarr",
    },
  };
  return JSON.stringify(dataset).replaceAll("<", "\\u003c");
}

/** schema.org takes a URL or a CreativeWork, and no bare text. */
function licenseOf(text: string | undefined): string | object | undefined {
  if (!text) return undefined;
  const runs = linkify(text);
  const url = runs.find((run) => run.url)?.url;
  return url && runs.length === 1 ? url : { "@type": "CreativeWork", name: text, url };
}

/** The last sentence is always there, so that the text reaches Google's minimum length. */
function descriptionOf({ config }: SiteData, { item, details }: ItemView): string {
  const own = item.facts.find(({ column }) => /^description$/i.test(column));
  const listed = [
    ...item.facts.filter((fact) => fact !== own),
    ...item.technical.filter(({ column }) => DESCRIBING_COLUMNS.includes(column)),
  ];
  const subject = details?.kind === "plate" ? "A plate of images" : "An image";
  return [
    textOf(own),
    ...listed.map((fact) => `${fact.label}: ${textOf(fact)}`),
    `${subject} in the OME-Zarr format, from the collection “${siteTitle(config)}”`,
  ]
    .flatMap((sentence) => (sentence ? [/[.!?]$/.test(sentence) ? sentence : `${sentence}.`] : []))
    .join(" ");
}

function textOf(fact: Fact | undefined): string | undefined {
  return fact && plainText(fact.value).replace(/\s+/g, " ").trim();
}

function isKeyword(value: string): boolean {
  return /\p{L}/u.test(value) && !linkify(value).some((run) => run.url);
}

function cut(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/\p{Surrogate}$/u, "")}…`;
}

function absoluteWebUrl(url: string | undefined, siteUrl: string | undefined): string | undefined {
  const absolute = url && absoluteUrl(url, siteUrl);
  return absolute && /^https?:/.test(absolute) ? absolute : undefined;
}
