import { z } from "zod";
import { ZarriumError } from "../../errors.ts";
import { SITE_FORMAT } from "../site/site-format.ts";
import { suggestion } from "../suggest.ts";
import { type Fault, faultsOf, keyPathText, mentionsOmitting, unknownKeys } from "./config-faults.ts";
import { readConfigJson } from "./config-json.ts";
import { renderSchema } from "./render-config.ts";
import { builtInName, DEFAULT_VIEWERS, VIEWER_NAMES } from "./viewer-names.ts";

// After a change to a key, `npm run docs` rewrites the reference in docs/configuration.md.
const name = z.string().min(1);

const dataSchema = z.object({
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
  keepColumns: z
    .array(z.string())
    .optional()
    .describe("The only columns of your tables that `zarrium build` publishes. `*` stands for any text."),
  verbatimColumns: z
    .array(z.string())
    .optional()
    .describe("Columns that `zarrium build` publishes with their local paths and URL tokens."),
});

const displaySchema = z.object({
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

const filterSchema = z.object({
  column: name.describe("The column to filter by."),
  label: z.string().optional().describe("The filter's heading. Default: the column's name."),
  dataType: z
    .enum(["string", "csv"])
    .default("string")
    .describe('"csv" splits each cell at its commas; "string" takes it whole.'),
});

const sheetSchema = z.object({
  file: name.describe("The table's path, from the config's folder."),
  worksheet: name.optional().describe("The worksheet to read. Default: those that join."),
  join: z
    .record(z.string(), z.string())
    .optional()
    .describe('The key that each column holds, like { "Site": "field-from-1" }. Default: guessed.'),
  plate: name.optional().describe('The plate that its rows are about, or "*" for all. Default: guessed.'),
});

const viewerSchema = z.object({
  name: name.describe(`The viewer's name, shown on its link. Built in: ${VIEWER_NAMES.join(", ")}.`),
  baseUrl: name.optional().describe("Where your own copy of a built-in viewer is."),
  icon: z.string().optional().describe("A picture in `icons/` beside the config, or a URL."),
  urlTemplate: z
    .string()
    .optional()
    .describe("The link, with {URL}, {ENCODED_URL} or {NAME} in it. A built-in viewer needs none."),
  enabled: z.boolean().default(true).describe("Whether the viewer is offered."),
});

const viewerOrNameSchema = z.union(
  [name.transform((name): ViewerConfig => ({ name, enabled: true })), viewerSchema],
  "a viewer's name, or its settings in { }",
);

const footerLinkSchema = z.object({
  label: name.describe("The link's text."),
  url: name.describe("Where it leads."),
});

const brandingSchema = z.object({
  description: z.string().optional().describe("A sentence or two about the collection, as plain text."),
  accentColor: z
    .string()
    .regex(/^#([0-9a-fA-F]{3}){1,2}$/, 'a colour like "#0b6b60"')
    .optional()
    .describe('The colour of links and controls, as "#rgb" or "#rrggbb".'),
  headerLeftLogo: z.string().optional().describe("A picture shown before the title: a path or a URL."),
  headerRightLogo: z
    .string()
    .optional()
    .describe("A picture shown at the header's far end: a path or a URL."),
  footerLinks: z.array(footerLinkSchema).default([]).describe("Links at the foot of every page."),
});

const buildSchema = z.object({
  format: z
    .literal(SITE_FORMAT, "this site was built by a release of Zarrium with another format")
    .describe("The version of the site's file layout."),
  detailsPrefix: z.int().min(1).max(4).describe("How many digits of an id name its file in details/."),
  rowsPrefix: z
    .int()
    .min(1)
    .max(4)
    .optional()
    .describe("The same for its row, where details/ holds the rows."),
  index: z.array(name).optional().describe("The parts of the search index. Without it, the table is read."),
});

export const configSchema = z.object({
  $schema: z.string().optional().describe("A JSON Schema, for editors."),
  dataUrl: z
    .string()
    .optional()
    .describe("The path or URL of the CSV or TSV that lists the images. `zarrium build` sets its own."),
  title: z.string().optional().describe("The gallery's title."),
  data: dataSchema.prefault({}).describe("How to read the table."),
  display: displaySchema.prefault({}).describe("How images are titled and listed."),
  filters: z
    .array(filterSchema)
    .optional()
    .describe("The filters beside the gallery. Default: chosen from the data."),
  viewers: z
    .array(viewerOrNameSchema)
    .optional()
    .describe(
      `The viewers that images open in. A built-in one may be just its name. Default: ${DEFAULT_VIEWERS.join(", ")}.`,
    ),
  sheets: z
    .array(sheetSchema)
    .optional()
    .describe("Tables that `zarrium build` joins, as with `--metadata`."),
  render: renderSchema.optional().describe("How `zarrium build` draws the pictures."),
  branding: brandingSchema.prefault({}).describe("Logos and links around the gallery."),
  allowLinkedSources: z
    .boolean()
    .default(true)
    .describe("Whether a link may load another config or table with `?config=` or `?data=`."),
  maxImagePages: z
    .int()
    .min(0)
    .default(5_000)
    .describe("With more images than this, `zarrium build` gives new ones no page file, as hosts cap files."),
  zarrium: buildSchema.optional().describe("Written by zarrium build."),
});

export type Config = z.output<typeof configSchema>;
export type FilterConfig = z.output<typeof filterSchema>;
export type ViewerConfig = z.output<typeof viewerSchema>;

const MOST_FAULTS = 10;

/** Validates a config.json, fills in its defaults and drops unknown keys. `file` names it in messages. */
export function parseConfig(
  content: string | Uint8Array,
  file: string,
): { config: Config; warnings: string[] } {
  const json = readConfigJson(content, file);
  const withLines = (faults: Fault[]): string[] =>
    faults.map(({ keyPath, text }) => `${json.lineOf(keyPath)}: ${text}`);
  const suspectKeys = [
    ...unknownKeys(configSchema, json.value),
    ...json.overridden.map(({ keyPath, value }) => ({
      keyPath,
      text: `${keyPathText(keyPath)} is set again further on, and only the last one counts.`,
      meansToOmit: mentionsOmitting({ [String(keyPath.at(-1))]: value }),
    })),
  ];

  const result = configSchema.safeParse(json.value, { reportInput: true });
  if (!result.success) {
    // An unknown key is often why another is missing.
    const lines = withLines([...faultsOf(result.error.issues), ...suspectKeys].slice(0, MOST_FAULTS));
    throw new ZarriumError(lines.join("\n"), {
      hint: "Correct the config and try again. Zarrium's docs/configuration.md lists every setting.",
    });
  }
  const leaks = suspectKeys.filter((suspect) => suspect.meansToOmit);
  if (leaks.length > 0) {
    throw new ZarriumError(withLines(leaks.slice(0, MOST_FAULTS)).join("\n"), {
      hint: "Correct or remove it. If it were ignored, columns that are meant to be private would be published.",
    });
  }
  const warnings = [...json.warnings, ...withLines(suspectKeys.slice(0, MOST_FAULTS))];
  if (suspectKeys.length > MOST_FAULTS) {
    warnings.push(
      `${file}: ${suspectKeys.length - MOST_FAULTS} more of its settings are unknown or repeated.`,
    );
  }
  warnings.push(...withLines(viewerFaults(result.data.viewers ?? []).slice(0, MOST_FAULTS)));
  return { config: result.data, warnings };
}

/** None of these stops a gallery: the other viewers still work. */
function viewerFaults(viewers: ViewerConfig[]): Fault[] {
  return viewers.flatMap(({ name, enabled, urlTemplate, baseUrl }, at): Fault[] => {
    const fault = (text: string): Fault[] => [{ keyPath: ["viewers", at], text: `viewers[${at}] ${text}` }];
    if (!enabled) return [];
    if (urlTemplate) return baseUrl ? fault("has a urlTemplate, so its baseUrl is not used.") : [];
    if (!builtInName(name)) {
      const advice = suggestion(name, VIEWER_NAMES) || ` Those are ${VIEWER_NAMES.join(", ")}.`;
      return fault(`has no urlTemplate, and "${name}" is not a built-in viewer.${advice}`);
    }
    const lacksScheme = /^(localhost|[\w-]+(\.[\w-]+)+(?<!\.html?))(:\d+)?(\/|$)/.test(baseUrl ?? "");
    return lacksScheme ? fault(`has the baseUrl "${baseUrl}". Start it with https:// or http://.`) : [];
  });
}
