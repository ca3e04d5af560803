/** Small HTTP servers on loopback. Free of Vitest, so that benchmarks can use them too. */
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type Server,
  request as send,
} from "node:http";
import { createServer as createTlsServer } from "node:https";
import { type AddressInfo, connect, type Socket } from "node:net";
import { join } from "node:path";
import { needs } from "./needs.ts";

export interface Loopback {
  url: string;
  server: Server;
  /** Such as `GET /a.zarr/.zattrs`. */
  asked: string[];
  connections(): number;
  close(): Promise<void>;
}

/** Writes a certificate for 127.0.0.1 that is its own authority, with its key. Returns the file. */
export function selfSigned(folder: string): string {
  needs("openssl");
  const file = join(folder, "authority.pem");
  const flags = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=mock -days 1";
  const args = [...flags.split(" "), "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", `${file}.key`];
  execFileSync("openssl", [...args, "-out", file], { stdio: "pipe" });
  return file;
}

/** With a file from `selfSigned`, it speaks https. */
export async function listen(answer: RequestListener, certificate?: string): Promise<Loopback> {
  const asked: string[] = [];
  let connections = 0;
  const server: Server = certificate
    ? createTlsServer({ cert: readFileSync(certificate), key: readFileSync(`${certificate}.key`) })
    : createServer();
  server.keepAliveTimeout = 60_000;
  server
    .on("connection", () => connections++)
    .on("request", (request, response) => {
      asked.push(`${request.method} ${request.url}`);
      answer(request, response);
    });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    server,
    url: `${certificate ? "https" : "http"}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    asked,
    connections: () => connections,
    close: async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

/**
 * A proxy that, like Squid, forwards http and tunnels only to https. It reaches nothing but `origins`.
 * `login` is like `user:password`.
 */
export async function startProxy(origins: string[], login?: string): Promise<Loopback> {
  const refusalOf = ({ headers }: IncomingMessage, url: string): number | undefined => {
    if (login && headers["proxy-authorization"] !== `Basic ${btoa(login)}`) return 407;
    return origins.includes(new URL(url).origin) ? undefined : 403;
  };
  const proxy = await listen((request, response) => {
    const { url = "", method, headers } = request;
    const refusal = refusalOf(request, url);
    if (refusal) return void response.writeHead(refusal).end("Denied");
    const sent = send(url, { method, headers, agent: false }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    request.pipe(sent.on("error", () => response.destroy()));
  });
  const tunnels: Socket[] = [];
  proxy.server.on("connect", (request, client: Socket) => {
    proxy.asked.push(`CONNECT ${request.url}`);
    tunnels.push(client.on("error", () => {}));
    const refusal = refusalOf(request, `https://${request.url}`);
    if (refusal) return void client.end(`HTTP/1.1 ${refusal} Denied\r\n\r\n`);
    const far = connect(Number(request.url?.split(":")[1]), "127.0.0.1").on("error", () => client.destroy());
    tunnels.push(far);
    client.write("HTTP/1.1 200 Connection established\r\n\r\n");
    client.pipe(far).pipe(client);
  });
  return {
    ...proxy,
    close() {
      for (const socket of tunnels) socket.destroy();
      return proxy.close();
    },
  };
}

export interface WebHabits {
  /** What it does with `bytes=-N`, while it obeys `bytes=A-B`. */
  suffixes?: "ignored" | "refused" | "misread";
  /** Answers in the server's place, if it returns true. */
  intercept?(...exchange: Parameters<RequestListener>): boolean;
  ignoresRange?: boolean;
  /** Answers every missing path with 200 and its home page. */
  hasHomePage?: boolean;
  /** Answers 403 for names that start with a dot. */
  hidesDotFiles?: boolean;
}

/** A plain web server, which lists nothing. */
export function serveFolder(root: string, habits: WebHabits = {}): Promise<Loopback> {
  return listen((request, response) => {
    if (habits.intercept?.(request, response)) return;
    const key = decodeURIComponent(new URL(request.url ?? "", "http://localhost").pathname);
    const path = join(root, key);
    if (habits.hidesDotFiles && key.includes("/.")) return void response.writeHead(403).end();
    if (!existsSync(path) || !statSync(path).isFile()) {
      response.writeHead(habits.hasHomePage ? 200 : 404, { "content-type": "text/html" });
      return void response.end("<!DOCTYPE html><title>Home</title>");
    }
    const bytes = readFileSync(path);
    response.setHeader("last-modified", statSync(path).mtime.toUTCString());
    const [range, typed, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? "") ?? [];
    const habit = typed === "" ? habits.suffixes : undefined;
    const first = habit === "misread" ? "0" : typed;
    if (habit === "refused") return void response.writeHead(400).end();
    if (!range || habits.ignoresRange || habit === "ignored")
      return void response.writeHead(200, { "content-length": bytes.length }).end(bytes);
    const start = first ? Number(first) : Math.max(0, bytes.length - Number(last));
    const end = Math.min(first && last ? Number(last) + 1 : bytes.length, bytes.length);
    if (start >= end) return void response.writeHead(416).end();
    response.writeHead(206, { "content-range": `bytes ${start}-${end - 1}/${bytes.length}` });
    response.end(bytes.subarray(start, end));
  });
}
