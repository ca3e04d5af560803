import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import send from "send";
import sharp from "sharp";

/** Serves a folder on loopback. The table's thumbnails do not exist, so one small picture stands for them all. */
export async function host(folder: string): Promise<{ url: string; close(): void }> {
  const picture = await sharp({ create: { width: 256, height: 256, channels: 3, background: "#345" } })
    .jpeg()
    .toBuffer();
  const server = createServer((request, response) => {
    const [path] = String(request.url).split("?");
    if (path.startsWith("/thumbnails/"))
      response.writeHead(200, { "Content-Type": "image/jpeg" }).end(picture);
    else send(request, path, { root: folder }).pipe(response);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
