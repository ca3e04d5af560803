import { z } from "zod";
import { messageOf, ZarriumError } from "../errors.ts";
import { renderSchema } from "./render-config.ts";
import { SITE_FORMAT } from "./site-format.ts";

const name = z.string().min(1);

const dataSchema = z.looseObject({
  delimiter: name.default("auto").describe('What separates the cells: ",", "\\t", or "auto" to detect it.'),
  pathColumn: name.default("path").describe("The column that holds each store's path or URL."),
  baseUrl: z.string().optional().describe("Prefix for relative store paths. Default: the table's folder."),
  thumbnailColumn: z.string().optional().describe("The column that holds each thumbnail's path or URL."),
  thumbnailBaseUrl: z
    .string()
    .optional()
    .describe("Prefix for relative thumbnail paths. Default: the table's folder."),
  omitColumns: z
    .array(z.string())
    .optional()
    .describe("Columns that `zarrium build` keeps out of every file of the site."),
});

const displaySchema = z.looseObject({
  titleTemplate: z
    .string()
    .optional()
    .describe("An image's title, with {Column name} where a cell goes. Wins over titleColumn."),
  titleColumn: z.string().optional().describe("The column that holds each image's title."),
  hideColumns: z
    .array(z.string())
    .default([])
    .describe("Columns left off an image's page. They are still published and searched."),
  pageSize: z.int().min(1).default(50).describe("How many cards a page of the gallery shows."),
});

const filterSchema = z.looseObject({
  column: name.describe("The column to filter by."),
  label: z.string().optional().describe("The filter's heading. Default: the column's name."),
  dataType: z
    .enum(["string", "csv"])
    .default("string")
    .describe('"csv" splits each cell at its commas; "string" takes it whole.'),
});

const viewerSchema = z.looseObject({
  name: name.describe("The viewer's name, shown on its link."),
  icon: z.string().optional().describe("A file in icons/."),
  urlTemplate: z
    .string()
    .optional()
    .describe("The link, with {URL}, {ENCODED_URL} or {NAME} in it. A built-in viewer needs none."),
  enabled: z.boolean().default(true).describe("Whether the viewer is offered."),
});

const footerLinkSchema = z.looseObject({
  label: name.describe("The link's text."),
  url: name.describe("Where it leads."),
});

const brandingSchema = z.looseObject({
  description: z.string().optional().describe("A sentence or two about the collection, as plain text."),
  accentColor: z
    .string()
    .regex(/^#([0-9a-fA-F]{3}){1,2}$/, 'a colour like "#0b6b60"')
    .optional()
    .describe('The colour of links and controls, as "#rgb" or "#rrggbb".'),
  headerLeftLogo: z.string().optional().describe("URL of a picture shown before the title."),
  headerRightLogo: z.string().optional().describe("URL of a picture shown at the header's far end."),
  footerLinks: z.array(footerLinkSchema).default([]).describe("Links at the foot of every page."),
});

const buildSchema = z.looseObject({
  format: z
    .literal(SITE_FORMAT, "this site was built by a release of Zarrium with another format")
    .describe("The version of the site's file layout."),
  detailsPrefix: z.int().min(1).max(4).describe("How many digits of an id name its file in details/."),
});

export const configSchema = z.looseObject({
  $schema: z.string().optional().describe("A JSON Schema, for editors."),
  dataUrl: z.string().optional().describe("The CSV or TSV that lists the images."),
  title: z.string().optional().describe("The gallery's title."),
  data: dataSchema.prefault({}).describe("How to read the table."),
  display: displaySchema.prefault({}).describe("How images are titled and listed."),
  filters: z
    .array(filterSchema)
    .optional()
    .describe("The filters beside the gallery. Default: chosen from the data."),
  viewers: z
    .array(viewerSchema)
    .optional()
    .describe("The viewers that images open in. Default: Neuroglancer and Avivator."),
  render: renderSchema.optional().describe("How `zarrium build` draws the pictures."),
  branding: brandingSchema.prefault({}).describe("Logos and links around the gallery."),
  allowLinkedSources: z
    .boolean()
    .default(true)
    .describe("Whether a link may load another config or table with `?config=` or `?data=`."),
  zarrium: buildSchema.optional().describe("Written by zarrium build."),
});

export type Config = z.output<typeof configSchema>;
export type FilterConfig = z.output<typeof filterSchema>;
export type ViewerConfig = z.output<typeof viewerSchema>;

/** Validates a config.json and fills in its defaults. `file` names it in messages. */
export function parseConfig(
  content: string | Uint8Array,
  file: string,
): { config: Config; warnings: string[] } {
  const json = parseJson(typeof content === "string" ? content : new TextDecoder().decode(content), file);
  const result = configSchema.safeParse(json);
  if (!result.success) {
    const faults = result.error.issues.map((issue) => `${placeOf(issue.path)}: ${issue.message}`);
    throw new ZarriumError(`${file} is not a valid config. ${faults.join("; ")}.`);
  }
  const warnings = unknownKeys(configSchema, json, []).map(
    (path) => `${file}: ${placeOf(path)} is not a known setting, and has no effect.`,
  );
  return { config: result.data, warnings };
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    throw new ZarriumError(`${file} is not valid JSON: ${messageOf(cause)}`, {
      hint: "JSON needs double quotes, and allows neither comments nor a comma after the last item.",
      cause,
    });
  }
}

/** Like `filters[2].column`. */
function placeOf(path: PropertyKey[]): string {
  return z.core.toDotPath(path) || "the top level";
}

/** Zod can keep unknown keys or refuse them, but cannot report those that it keeps. */
function unknownKeys(schema: z.core.$ZodType, value: unknown, path: PropertyKey[]): PropertyKey[][] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return unknownKeys(schema.unwrap(), value, path);
  }
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return value.flatMap((item, index) => unknownKeys(schema.element, item, [...path, index]));
  }
  if (schema instanceof z.ZodObject && typeof value === "object" && value !== null) {
    return Object.entries(value).flatMap(([key, item]) =>
      Object.hasOwn(schema.shape, key)
        ? unknownKeys(schema.shape[key], item, [...path, key])
        : [[...path, key]],
    );
  }
  return [];
}
