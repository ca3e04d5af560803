import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import send from "send";

const SUB_PATH = "/lab/our%20gallery/";

export interface StaticHost {
  /** Of the site's root, with a slash at its end. */
  url: string;
  close(): void;
}

/** The plainest of hosts: a sub-path, no Range, no CORS and no rewrites. `data` is served at data/. */
export async function hostStatically(site: string, data?: string): Promise<StaticHost> {
  const server = createServer((request, response) => {
    const [path] = (request.url ?? "").split("?");
    const [prefix, root] =
      data && path.startsWith(`${SUB_PATH}data/`) ? [`${SUB_PATH}data/`, data] : [SUB_PATH, site];
    if (!path.startsWith(prefix)) return void response.writeHead(404).end();
    const options = { root, acceptRanges: false, dotfiles: root === data ? "allow" : "ignore" } as const;
    send(request, path.slice(prefix.length - 1), options).pipe(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
