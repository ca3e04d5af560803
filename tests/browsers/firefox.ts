import puppeteer, { type ElementHandle } from "puppeteer-core";
import { type Control, type Driver, environmentIn, WINDOW } from "./driver.ts";

export async function startFirefox(home: string): Promise<Driver> {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: "/usr/bin/firefox-esr",
    // With no screen, it has no WebGL.
    headless: false,
    defaultViewport: WINDOW,
    env: environmentIn(home),
  });
  const [page] = await browser.pages();
  return {
    open: async (url) => void (await page.goto(url)),
    find: async (role, name) =>
      (await page.$$(`::-p-aria([role="${role}"]${name ? `[name="${name}"]` : ""})`)).map(controlOf),
    evaluate: (expression) => page.evaluate(expression) as Promise<never>,
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}

function controlOf(element: ElementHandle): Control {
  return {
    click: () => element.click(),
    type: (text) => element.type(text),
    isEnabled: () => element.evaluate((node) => !node.matches(":disabled")),
    text: () => element.evaluate((node) => node.textContent),
    attribute: (name) => element.evaluate((node, name) => node.getAttribute(name), name),
    box: () => element.evaluate((node) => node.getBoundingClientRect().toJSON()),
  };
}
