import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { parseConfig } from "../src/catalog/config/config.ts";
import {
  CONFIG_FILE,
  type DetailsPart,
  detailsPartPath,
  TABLE_FILE,
} from "../src/catalog/site/site-format.ts";
import { columnSourcesOf, gatherColumns } from "../src/catalog/table/columns.ts";
import { readTable } from "../src/catalog/table/read-table.ts";
import { Catalogue } from "../src/search/engine/catalogue.ts";
import { itemAt, itemView } from "../src/search/engine/item-view.ts";
import type { PageLocals } from "../src/search/page-data.ts";
import { INITIAL_STATE } from "../src/search/state.ts";

const EXAMPLE_SITE = new URL("../examples/site/", import.meta.url);
/** Where astro.config.mjs looks for a config to serve in place of the example's. */
const LOCAL_CONFIGS = ["config.local.json", "public/config.local.json"].map(
  (path) => new URL(`../${path}`, import.meta.url),
);

interface Context {
  params: { id?: string };
  locals: PageLocals;
}

/** Under `astro dev`, hands the pages what `publish` would, read back from the built example site. */
export async function onRequest(
  { params, locals }: Context,
  next: () => Promise<Response>,
): Promise<Response> {
  if (LOCAL_CONFIGS.some((url) => existsSync(url))) {
    locals.site = { config: parseConfig("{}", CONFIG_FILE).config };
    return next();
  }
  const { config } = parseConfig(await readExample(CONFIG_FILE), CONFIG_FILE);
  const { table } = readTable(await readExample(TABLE_FILE), TABLE_FILE, { exact: true });
  const catalogue = new Catalogue(gatherColumns(columnSourcesOf(table), table.rows.length), config);
  locals.site = { config };
  locals.results = catalogue.search(INITIAL_STATE);

  const index = params.id ? catalogue.indexOf(params.id) : undefined;
  const item = itemAt(catalogue, index);
  if (item?.id && config.zarrium) {
    const part = JSON.parse(
      String(await readExample(detailsPartPath(item.id, config.zarrium.detailsPrefix))),
    ) as DetailsPart;
    locals.view = itemView(catalogue, item, part.details[item.id]);
  }
  return next();
}

async function readExample(path: string): Promise<Buffer> {
  return readFile(new URL(path, EXAMPLE_SITE)).catch((cause: unknown) => {
    throw new Error(`examples/site/${path} is missing. \`npm run dev\` builds it.`, { cause });
  });
}
