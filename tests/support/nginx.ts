/** Runs docker/entrypoint.sh and docker/nginx.conf on loopback, in a folder that stands for the container. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { listen } from "./loopback.ts";
import { projectRoot } from "./shared.ts";

const NGINX = "/usr/sbin/nginx";
const CONTAINER_FOLDERS = /\/(usr\/share\/nginx|var\/run|var\/log|srv|etc\/zarrium|etc\/zarrcade)\//g;

export const hasNginx = existsSync(NGINX);
if (!hasNginx && process.env.ZARRIUM_STRICT) throw new Error(`${NGINX} is missing.`);

function relocated(name: string, root: string): string {
  return readFileSync(join(projectRoot, "docker", name), "utf8").replace(CONTAINER_FOLDERS, `${root}$&`);
}

export function runEntryScript(root: string, env: Record<string, string> = {}) {
  const script = relocated("entrypoint.sh", root);
  return spawnSync("sh", ["-c", script], { env: { PATH: process.env.PATH, ...env }, encoding: "utf8" });
}

export async function startContainer(root: string, env: Record<string, string> = {}) {
  // Under root, nginx's workers run as another user.
  chmodSync(root, 0o755);
  mkdirSync(join(root, "var/log/nginx"), { recursive: true });
  const entry = runEntryScript(root, env);
  if (entry.status !== 0) throw new Error(entry.stderr);

  return startNginx(root, relocated("nginx.conf", root));
}

/** Serves the block of docs/hosting.md that holds `word`, with its `/srv` below `root`. */
export function startAsInManual(root: string, word: string) {
  chmodSync(root, 0o755);
  const state = join(root, "var/run/zarrium");
  mkdirSync(state, { recursive: true });
  const blocks = readFileSync(join(projectRoot, "docs/hosting.md"), "utf8").split("```");
  const locations = blocks.find((block) => block.startsWith("nginx") && block.includes(word)).slice(5);
  const temporary = ["client_body", "proxy", "fastcgi", "scgi", "uwsgi"].map(
    (name) => `${name}_temp_path ${state};`,
  );
  return startNginx(
    root,
    `pid ${state}/nginx.pid; error_log stderr; events {}
    http { include /etc/nginx/mime.types; access_log off; ${temporary.join(" ")}
    server { listen 80; ${locations.replaceAll("/srv/", `${root}/srv/`)} } }`,
  );
}

/** `settings` have `listen 80;`, and the container's pid file below `root`. */
async function startNginx(root: string, settings: string) {
  const { url, close } = await listen(() => {});
  await close();
  const conf = join(root, "nginx.conf");
  writeFileSync(conf, settings.replace("listen 80;", `listen ${new URL(url).host};`));
  const nginx = spawn(NGINX, ["-c", conf, "-g", "daemon off;"]);
  const closed = once(nginx, "close");
  let log = "";
  nginx.stderr.on("data", (text) => {
    log += text;
  });
  // nginx writes this file once it listens.
  while (!existsSync(join(root, "var/run/zarrium/nginx.pid"))) {
    if (nginx.exitCode !== null) throw new Error(`nginx did not start: ${log}`);
    await setTimeout(20);
  }
  return {
    url,
    log: () => log,
    async stop() {
      nginx.kill();
      await closed;
    },
  };
}
