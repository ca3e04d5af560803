/** Drives WebKitGTK through the WebDriver protocol, of which so little is needed that there is no client. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { vi } from "vitest";
import { listen } from "../support/loopback.ts";
import { type Control, type Driver, environmentIn, WINDOW } from "./driver.ts";

/** WebDriver tells an element's role, and cannot search by it. These are the elements worth asking about. */
const TAGS: Record<string, string> = {
  article: "article",
  button: "button",
  checkbox: "input",
  figure: "figure",
  region: "section",
  searchbox: "input",
  status: "output",
};

async function ask<Value>(url: string, body?: object, method = body ? "POST" : "GET"): Promise<Value> {
  const response = await fetch(url, { method, body: JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${method} ${url}: ${value.error}. ${value.message}`);
  return value;
}

export async function startWebKit(home: string): Promise<Driver> {
  const { url, close: freePort } = await listen(() => {});
  await freePort();
  const driver = spawn("WebKitWebDriver", [`--port=${new URL(url).port}`, "--host=127.0.0.1"], {
    env: environmentIn(home),
    stdio: "ignore",
  });
  await once(driver, "spawn");

  const session = await openSession(url).catch((error) => {
    driver.kill();
    throw error;
  });
  return {
    open: (url) => ask(`${session}/url`, { url }),
    async find(role, name) {
      const value = [`[role=${role}]`, ...(TAGS[role] ? [TAGS[role]] : [])].join();
      const found: Control[] = [];
      for (const reference of await ask<object[]>(`${session}/elements`, { using: "css selector", value })) {
        const element = `${session}/element/${Object.values(reference)[0]}`;
        if (name && (await ask(`${element}/computedlabel`)) !== name) continue;
        if ((await ask(`${element}/computedrole`)) === role) found.push(controlOf(element));
      }
      return found;
    },
    evaluate: (expression) => ask(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    screenshot: async () => Buffer.from(await ask<string>(`${session}/screenshot`), "base64"),
    close: () => ask<void>(session, undefined, "DELETE").finally(() => driver.kill()),
  };
}

async function openSession(url: string): Promise<string> {
  await vi.waitFor(() => ask(`${url}/status`), 20_000);
  const { sessionId } = await ask<{ sessionId: string }>(`${url}/session`, { capabilities: {} });
  await ask(`${url}/session/${sessionId}/window/rect`, WINDOW);
  return `${url}/session/${sessionId}`;
}

function controlOf(element: string): Control {
  return {
    click: () => ask(`${element}/click`, {}),
    type: (text) => ask(`${element}/value`, { text }),
    isEnabled: () => ask(`${element}/enabled`),
    text: () => ask(`${element}/text`),
    attribute: (name) => ask(`${element}/attribute/${name}`),
    box: () => ask(`${element}/rect`),
  };
}
