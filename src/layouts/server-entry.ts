import { createApp } from "astro/app/entrypoint";
import type { PageLocals } from "../search/page-data.ts";

const app = createApp({ streaming: false });

/** The compiled bundle's one export, which the publish step calls for each page. */
export function render(request: Request, locals: PageLocals): Promise<Response> {
  return app.render(request, { locals });
}
