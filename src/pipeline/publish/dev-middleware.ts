import { readFile } from "node:fs/promises";
import { toColumns } from "../../catalog/columns.ts";
import { parseConfig } from "../../catalog/config.ts";
import { parseCsv } from "../../catalog/csv.ts";
import { CONFIG_FILE, type DetailsPart, detailsPartPath, TABLE_FILE } from "../../catalog/site-format.ts";
import { Catalogue } from "../../search/catalogue.ts";
import type { PageLocals } from "../../search/page-data.ts";
import { INITIAL_STATE } from "../../search/state.ts";

const EXAMPLE_SITE = new URL("../../../examples/site/", import.meta.url);

interface Context {
  params: { id?: string };
  locals: PageLocals;
}

/** Under `astro dev`, hands the pages what `publish` would, read back from the built example site. */
export async function onRequest(
  { params, locals }: Context,
  next: () => Promise<Response>,
): Promise<Response> {
  const { config } = parseConfig(await readExample(CONFIG_FILE), CONFIG_FILE);
  const catalogue = new Catalogue(toColumns(parseCsv(await readExample(TABLE_FILE), TABLE_FILE)), config);
  locals.site = { config };
  locals.results = catalogue.search(INITIAL_STATE);

  const index = params.id ? catalogue.indexOf(params.id) : undefined;
  const item = index === undefined ? undefined : catalogue.item(index);
  if (item?.id && config.zarrium) {
    const part = JSON.parse(
      await readExample(detailsPartPath(item.id, config.zarrium.detailsPrefix)),
    ) as DetailsPart;
    locals.view = catalogue.view(item, part.details[item.id]);
  }
  return next();
}

async function readExample(path: string): Promise<string> {
  return readFile(new URL(path, EXAMPLE_SITE), "utf8").catch((cause: unknown) => {
    throw new Error(`examples/site/${path} is missing. \`npm run dev\` builds it.`, { cause });
  });
}
