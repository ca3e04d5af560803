import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { fileURLToPath } from "node:url";
import react from "@astrojs/react";
import { defineConfig, passthroughImageService } from "astro/config";
import send from "send";

/** @param {string} path */
const fromRoot = (path) => fileURLToPath(new URL(path, import.meta.url));
const outDir = fromRoot("dist/site");

/** @param {string} folder */
function listFiles(folder) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path) => path.replaceAll(sep, "/"))
    .sort();
}

/**
 * Compiles the pages into a bundle that `zarrium build` calls, so that users need no Astro.
 * @returns {import("astro").AstroIntegration}
 */
function bundleAdapter() {
  return {
    name: "zarrium-bundle",
    hooks: {
      "astro:config:setup": ({ command, updateConfig }) => {
        if (command !== "build") return;
        updateConfig({
          vite: {
            // The bundle has to run with no node_modules beside it.
            ssr: { noExternal: true },
            // Left to the user's environment, this would choose React's slow development build.
            define: { "process.env.NODE_ENV": '"production"' },
          },
        });
      },
      "astro:config:done": ({ setAdapter }) =>
        setAdapter({
          name: "zarrium-bundle",
          serverEntrypoint: fromRoot("src/layouts/server-entry.ts"),
          entrypointResolution: "auto",
          supportedAstroFeatures: { serverOutput: "stable" },
        }),
      "astro:build:done": () => {
        // All else in public/ is a contributor's own, such as a local config, and must not be shipped.
        for (const name of readdirSync(join(outDir, "client"))) {
          if (name !== "assets") rmSync(join(outDir, "client", name), { recursive: true });
        }
        const hash = createHash("sha256");
        for (const path of listFiles(outDir)) hash.update(readFileSync(join(outDir, path)));
        const manifest = { fingerprint: hash.digest("hex"), assets: listFiles(join(outDir, "client")) };
        writeFileSync(join(outDir, "manifest.json"), JSON.stringify(manifest, null, 2));
      },
    },
  };
}

/**
 * Under `astro dev`, lays the live pages over the built example site, or over `config.local.json`.
 * @returns {import("astro").AstroIntegration}
 */
function exampleSite() {
  return {
    name: "zarrium-example-site",
    hooks: {
      "astro:config:setup": ({ command, addMiddleware }) => {
        if (command !== "dev") return;
        addMiddleware({ order: "pre", entrypoint: fromRoot("scripts/dev-middleware.ts") });
      },
      "astro:server:setup": ({ server }) => {
        server.middlewares.use((request, response, next) => {
          const { pathname, search } = new URL(request.url ?? "/", "http://localhost");
          const localConfig = ["config.local.json", "public/config.local.json"]
            .map(fromRoot)
            .find(existsSync);
          if (localConfig && pathname === "/config.json") {
            response.writeHead(200, { "Content-Type": "application/json" }).end(readFileSync(localConfig));
          } else if (pathname !== "/" && existsSync(join(fromRoot("public"), pathname))) {
            next();
          } else if (pathname.startsWith("/data/")) {
            // Viewers on other sites read the stores.
            response.setHeader("Access-Control-Allow-Origin", "*");
            const options = { root: fromRoot("examples/stores"), dotfiles: /** @type {const} */ ("allow") };
            send(request, pathname.slice("/data".length), options).pipe(response);
          } else if (
            /^\/(images\.csv$|config\.json$|thumbnails\/|previews\/|details\/|search\/)/.test(pathname)
          ) {
            send(request, pathname, { root: fromRoot("examples/site") }).pipe(response);
          } else {
            if (pathname.endsWith(".html")) request.url = pathname.replace(/(index)?\.html$/, "") + search;
            next();
          }
        });
      },
    },
  };
}

/**
 * Astro hashes only the scripts that it bundles.
 * @param {string} name
 * @returns {`sha256-${string}`}
 */
function inlineScriptHash(name) {
  const script = readFileSync(fromRoot(`src/layouts/${name}`));
  return `sha256-${createHash("sha256").update(script).digest("base64")}`;
}

/** Elements and states that Pico styles and no page has, or that the pages style by themselves. */
const UNUSED_IN_PICO =
  /\b(dialog|modal|blockquote|textarea|tooltip|switch|aria-busy|aria-invalid|role=.?(group|search)|type=.?(color|date|datetime-local|month|time|week|file))\b/;

/**
 * Leaves those out of the stylesheet, with the variables that only they read: the first view has a budget.
 * @type {import("postcss").Plugin}
 */
const trimPico = {
  postcssPlugin: "zarrium-trim-pico",
  OnceExit(root) {
    root.walkAtRules("layer", (layer) => {
      if (layer.params !== "pico") return;
      layer.walkRules((rule) => {
        const kept = rule.selectors.filter(
          (selector) => !UNUSED_IN_PICO.test(selector.replace(/:(not|is|where)\([^)]*\)/g, "")),
        );
        if (kept.length > 0) rule.selectors = kept;
        else rule.remove();
      });
      const read = new Set(root.toString().match(/(?<=var\()--pico-[\w-]+/g));
      layer.walkDecls(/^--pico-/, (declaration) => {
        if (!read.has(declaration.prop)) declaration.remove();
      });
    });
  },
};

export default defineConfig({
  output: "server",
  outDir,
  adapter: bundleAdapter(),
  // No page waits for anything, and a string is made faster than a stream.
  integrations: [react({ experimentalDisableStreaming: true }), exampleSite()],
  devToolbar: { enabled: false },
  image: { service: passthroughImageService() },
  markdown: { syntaxHighlight: false },
  // Jekyll hides names that start with `_`, and a site may lie under any sub-path.
  build: { assets: "assets", assetsPrefix: ".", inlineStylesheets: "never" },
  security: {
    csp: {
      // Users' tables and thumbnails may be on any host.
      directives: [
        "default-src 'self'",
        "img-src * data: blob:",
        "connect-src *",
        "object-src 'none'",
        "base-uri 'self'",
        "form-action 'self'",
      ],
      scriptDirective: { hashes: ["before-paint.js", "find-gallery.js"].map(inlineScriptHash) },
      // Titles and channels carry their colours in style attributes.
      styleDirective: {
        resources: [
          { resource: "'self'", kind: "element" },
          { resource: "'unsafe-inline'", kind: "attribute" },
        ],
      },
    },
  },
  vite: {
    resolve: {
      alias: [
        { find: /^numcodecs\/.*/, replacement: fromRoot("src/zarr/codecs/no-numcodecs.ts") },
        {
          find: /^\.\.?\/(reproj\/(Data)?Tile|control\/defaults)\.js$/,
          replacement: fromRoot("src/explore/unused-in-ol.ts"),
        },
      ],
    },
    experimental: {
      // `assetsPrefix` is right for pages only: a stylesheet or script resolves a URL from its own place.
      renderBuiltUrl(file, { hostType, ssr }) {
        // Stylesheets come from the server's build, where Vite ignores `relative`.
        if (hostType === "css") return `./${posix.relative("assets", file)}`;
        return ssr ? `./${file}` : { relative: true };
      },
    },
    css: { postcss: { plugins: [trimPico] } },
    worker: { format: "es" },
    build: { assetsInlineLimit: 0 },
  },
});
