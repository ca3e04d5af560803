import type { Config } from "../config/config.ts";
import type { Layout } from "../site/layout.ts";
import type { Row } from "../table/columns.ts";
import { STORE_ENDING } from "./folders.ts";
import { escapeStrayTags, parseRichText, plainText, type StyledText, stripMarkup } from "./rich-text.ts";

export interface Title {
  spans: StyledText[];
  /** Which series or field of its store the image is. Kept apart, so that a long name never crowds it out. */
  part?: string;
}

export function siteTitle(config: Config): string {
  return config.title || "Image gallery";
}

export function titleOf(row: Row, layout: Layout): Title {
  if (layout.titleTemplate) {
    const spans = parseRichText(
      layout.titleTemplate.replace(/\{([^{}]+)\}/g, (_, column: string) => escapeStrayTags(row(column))),
    );
    const blank =
      layout.titleTemplate.includes("{") && layout.titleColumns.every((column) => !row(column).trim());
    // The fields of a well, or the series of a store, often share the row of a spreadsheet.
    if (!blank) return { spans, part: layout.built ? partOf(row, layout) : undefined };
  }
  const name = layout.nameColumn ? row(layout.nameColumn).trim() : "";
  const named = name ? parseRichText(escapeStrayTags(name)) : [];
  const spans = plainText(named).trim()
    ? named
    : [{ text: (layout.built && row("name")) || row(layout.pathColumn) || "Untitled" }];
  return {
    spans: spans.map((span, at) =>
      at < spans.length - 1 ? span : { ...span, text: withoutEnding(span.text) },
    ),
    part: partOf(row, layout),
  };
}

function withoutEnding(name: string): string {
  return name.replace(/[/\\]$/, "").replace(STORE_ENDING, "") || name;
}

/** A cell as plain text. Only those of the title's columns hold markup. */
export function plainCell(row: Row, column: string, layout: Layout): string {
  return layout.titleColumns.includes(column) ? stripMarkup(row(column)) : row(column);
}

export function titleText(title: Title): string {
  const name = plainText(title.spans);
  return title.part ? `${name} · ${title.part}` : name;
}

export function partOf(row: Row, layout: Layout): string | undefined {
  const names = row("group_path").split("/").filter(Boolean);
  const group = names.join("/");
  if (!group) return undefined;
  if (layout.built && row("well")) return `${row("well")}, field ${names.at(-1)}`;
  return /^\d+$/.test(group) ? `series ${group}` : group;
}
