/** Bundles Neuroglancer's npm package into a site, in dist/. */
import { fileURLToPath } from "node:url";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** A comment inside `new Worker(` hides Neuroglancer's workers from Vite, and the canvas then stays blank. */
const findWorkers = () => ({
  name: "find-workers",
  enforce: "pre",
  transform: (code: string) =>
    code.includes("webpackChunkName") ? code.replace(/\/\* webpackChunkName:.*?\*\//g, "") : undefined,
});

export default {
  root: here("app"),
  base: "./",
  logLevel: "error",
  plugins: [findWorkers()],
  worker: { format: "es", plugins: () => [findWorkers()] },
  resolve: {
    // Neuroglancer takes its icons from GitHub. Their release on npm, which stands in, lacks these three.
    alias: [
      {
        find: /^ikonate\/icons\/(code-alt|controls-alt|layers)\.svg/,
        replacement: here("node_modules/ikonate/icons/list.svg"),
      },
    ],
  },
  build: { outDir: here("dist"), emptyOutDir: true, minify: false, reportCompressedSize: false },
};
