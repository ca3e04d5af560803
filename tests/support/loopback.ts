/** Small HTTP servers on loopback. Free of Vitest, so that benchmarks can use them too. */
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";

export interface Loopback {
  url: string;
  /** Such as `GET /a.zarr/.zattrs`. */
  asked: string[];
  connections(): number;
  close(): Promise<void>;
}

export async function listen(answer: RequestListener): Promise<Loopback> {
  const asked: string[] = [];
  let connections = 0;
  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    asked.push(`${request.method} ${request.url}`);
    answer(request, response);
  }).on("connection", () => connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    asked,
    connections: () => connections,
    close: async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

export interface WebHabits {
  ignoresRange?: boolean;
  /** Answers every missing path with 200 and its home page. */
  hasHomePage?: boolean;
  /** Answers 403 for names that start with a dot. */
  hidesDotFiles?: boolean;
}

/** A plain web server, which lists nothing. */
export function serveFolder(root: string, habits: WebHabits = {}): Promise<Loopback> {
  return listen((request, response) => {
    const key = decodeURIComponent(new URL(request.url ?? "", "http://localhost").pathname);
    const path = join(root, key);
    if (habits.hidesDotFiles && key.includes("/.")) return void response.writeHead(403).end();
    if (!existsSync(path) || !statSync(path).isFile()) {
      response.writeHead(habits.hasHomePage ? 200 : 404, { "content-type": "text/html" });
      return void response.end("<!DOCTYPE html><title>Home</title>");
    }
    const bytes = readFileSync(path);
    response.setHeader("last-modified", statSync(path).mtime.toUTCString());
    const [range, first, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? "") ?? [];
    if (!range || habits.ignoresRange)
      return void response.writeHead(200, { "content-length": bytes.length }).end(bytes);
    const start = first ? Number(first) : Math.max(0, bytes.length - Number(last));
    const end = Math.min(first && last ? Number(last) + 1 : bytes.length, bytes.length);
    if (start >= end) return void response.writeHead(416).end();
    response.writeHead(206, { "content-range": `bytes ${start}-${end - 1}/${bytes.length}` });
    response.end(bytes.subarray(start, end));
  });
}
