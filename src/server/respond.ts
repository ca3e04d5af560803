/** Answers one request. */
import { readFile } from "node:fs/promises";
import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import { basename, dirname } from "node:path";
import send from "send";
import { BFF_FILE, BFF_ORIGIN } from "../catalog/site/bff.ts";
import type { LocalData } from "../catalog/site/site-format.ts";
import { codeOf } from "../errors.ts";
import { grantCors, isOwnHost } from "./access.ts";
import { findDataFile, findSiteFile, type LocalFile, namesOf } from "./files.ts";

export interface Served {
  /** With links resolved. */
  site: string;
  mounts: LocalData[];
  isShown(names: string[]): boolean;
  host: string;
  origins: Set<string>;
}

export function respond(request: IncomingMessage, response: ServerResponse, served: Served): void {
  route(request, response, served).catch((error: unknown) => sendFault(response, error));
}

async function route(request: IncomingMessage, response: ServerResponse, served: Served): Promise<void> {
  response.setHeader("X-Content-Type-Options", "nosniff");
  // A rebuild should show at the next reload.
  response.setHeader("Cache-Control", "no-cache");
  if (!isOwnHost(request.headers.host, served.host)) {
    return sendStatus(
      response,
      403,
      "Unknown host name. Use the server's address, or start it with --host NAME.",
    );
  }
  // The gallery links to BioFile Finder, which needs its own table and no store.
  grantCors(
    request,
    response,
    request.url === `/${BFF_FILE}` ? new Set([...served.origins, BFF_ORIGIN]) : served.origins,
  );
  if (request.method === "OPTIONS") return void response.writeHead(204).end();
  if (request.method !== "GET" && request.method !== "HEAD") {
    response.setHeader("Allow", "GET, HEAD, OPTIONS");
    return sendStatus(response, 405);
  }

  const target = request.url ?? "/";
  const names = namesOf(target);
  if (!names) return sendStatus(response, 400);

  const isData = names[0] === "data";
  // Stores come from anywhere: a page inside one must not run with the gallery's origin.
  if (isData) response.setHeader("Content-Security-Policy", "sandbox");
  const dataFile =
    isData && served.isShown(names.slice(1)) && (await findDataFile(served.mounts, names.slice(1)));
  if (dataFile) return sendFile(request, response, dataFile);
  const isFolder = target.split("?", 1)[0].endsWith("/");
  const siteFile = await findSiteFile(served.site, isFolder ? [...names, "index.html"] : names);
  if (siteFile) return sendFile(request, response, siteFile);

  // Viewers ask for absent chunks by the thousand, and need only the status.
  const page = isData ? undefined : await findSiteFile(served.site, ["404.html"]);
  if (!page) return sendStatus(response, 404);
  const html = await readFile(page.path);
  response.writeHead(404, { "Content-Type": "text/html; charset=utf-8" }).end(html);
}

function sendFile(request: IncomingMessage, response: ServerResponse, file: LocalFile): void {
  // Zip readers ask for a tail that may be longer than the file. HTTP grants that; `send` refuses it.
  const tail = /^bytes=-(\d+)$/.exec(request.headers.range ?? "");
  if (tail && Number(tail[1]) > file.size) request.headers.range = "bytes=0-";

  const options = { root: dirname(file.path), dotfiles: "allow", index: false } as const;
  send(request, `/${encodeURIComponent(basename(file.path))}`, options)
    // Its own error pages would drop the CORS headers.
    .on("error", (error: { status?: number }) => {
      if (error.status !== 416 && !response.headersSent) response.removeHeader("Content-Range");
      sendFault(response, error, error.status);
    })
    .pipe(response);
}

function sendFault(response: ServerResponse, error: unknown, status = 500): void {
  sendStatus(response, ["EACCES", "EPERM"].includes(codeOf(error) ?? "") ? 403 : status);
}

function sendStatus(response: ServerResponse, status: number, text = STATUS_CODES[status]): void {
  if (response.headersSent) return void response.destroy();
  const body = `${text}\n`;
  response
    .writeHead(status, {
      "Content-Type": "text/plain; charset=utf-8",
      "Content-Length": Buffer.byteLength(body),
    })
    .end(body);
}
