/** Hosts for the gallery that needs no build, and for the files that it loads from elsewhere. */
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { promisify } from "node:util";
import type { Page } from "@playwright/test";
import send from "send";
import sharp from "sharp";
import { test as base, expect } from "../support/browser.ts";
import { compiledCommand, userNode } from "../support/built-site.ts";
import { listen } from "../support/loopback.ts";

const SUB_PATH = "/lab/gallery/";
const TYPES: Record<string, string> = { ".html": "text/html", ".svg": "image/svg+xml", ".png": "image/png" };

/** By path. An object is served as JSON, and a number as that status. */
export type Files = Record<string, string | Buffer | object | number>;

export interface Host {
  /** Ends with a slash. */
  url: string;
  /** May be changed while it runs. */
  files: Files;
  /** The paths that were asked for, below `url`. */
  asked: string[];
}

interface Habits {
  /** Default: true. */
  cors?: boolean;
  /** Each answer waits for this. */
  wait?(path: string): Promise<unknown> | undefined;
}

interface Fixtures {
  /** What `zarrium init` writes, with `files` laid over it. */
  gallery(files?: Files): Promise<Host>;
  /** Another origin. */
  elsewhere(files: Files, habits?: Habits): Promise<Host>;
  start(files: Files, habits: Habits, folder?: string): Promise<Host>;
  /** For tests in which requests are meant to fail: the browser logs each, and nothing else may be logged. */
  failingRequests: undefined;
}

export const test = base.extend<Fixtures>({
  async start({ context, watch }, use) {
    await use(async (files, { cors = true, wait }, folder) => {
      const asked: string[] = [];
      const server = await listen(async (request, response) => {
        const { pathname } = new URL(request.url ?? "", "http://localhost");
        const path = decodeURIComponent(pathname.slice(SUB_PATH.length)) || "index.html";
        asked.push(path);
        await wait?.(path);
        if (cors) response.setHeader("Access-Control-Allow-Origin", "*");
        const file = pathname.startsWith(SUB_PATH) ? files[path] : 404;
        if (file === undefined && folder) return void send(request, path, { root: folder }).pipe(response);
        if (file === undefined || typeof file === "number") return void response.writeHead(file ?? 404).end();
        response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" });
        response.end(bytesOf(file));
      });
      watch.origins.add(server.url);
      context.once("close", server.close);
      return { url: server.url + SUB_PATH, files, asked };
    });
  },
  gallery: ({ start }, use) => use(async (files = {}) => start(files, { cors: false }, await shellFolder())),
  elsewhere: ({ start }, use) => use((files, habits = {}) => start(files, habits)),
  async failingRequests({ watch }, use) {
    watch.ignored = /^Failed to load resource|blocked by CORS policy|^Mixed Content/;
    await use(undefined);
  },
});

export async function shellFolder(): Promise<string> {
  const folder = join(process.env.ZARRIUM_TEST_SITES ?? "", "shell");
  if (!existsSync(folder)) await promisify(execFile)(userNode, [compiledCommand, "init", folder]);
  return folder;
}

export async function shellPage(): Promise<string> {
  return readFileSync(join(await shellFolder(), "index.html"), "utf8");
}

/** A new folder that holds `files`, for a build to read. */
export function folderOf(files: Files): string {
  const folder = mkdtempSync(join(process.env.ZARRIUM_TEST_SITES ?? "", "input-"));
  for (const [path, file] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytesOf(file));
  }
  return folder;
}

/** Tests tell pictures apart by their width. */
export function png(width: number): Promise<Buffer> {
  return sharp({ create: { width, height: 8, channels: 3, background: "teal" } })
    .png()
    .toBuffer();
}

export function expectTitles(page: Page, titles: string[]): Promise<void> {
  return expect(page.getByRole("article").getByRole("heading")).toHaveText(titles);
}

function bytesOf(file: Files[string]): string | Buffer {
  return typeof file === "string" || Buffer.isBuffer(file) ? file : JSON.stringify(file);
}
