import type { ReactElement } from "react";

const TABLE = `path,tissue,stain
https://example.org/data/a.zarr,retina,DAPI
https://example.org/data/b.zarr,cortex,GFP`;

const CONFIG = `{
  "dataUrl": "images.csv",
  "title": "Our images",
  "filters": [{ "column": "tissue" }]
}`;

/** Shown where nothing names a table. */
export default function GettingStarted({ allowsLinks }: { allowsLinks: boolean }): ReactElement {
  return (
    <main className="getting-started">
      <h1>Getting started</h1>
      <p>This gallery has no table of images yet. It needs two files, beside this page.</p>
      <h2>1. List your images in images.csv</h2>
      <p>
        One row per OME-Zarr image, with its address under <code>path</code>. Every other column is yours, and
        can be searched.
      </p>
      <pre>{TABLE}</pre>
      <p>Or have it written for you:</p>
      <pre>zarrium discover FOLDER --base-url URL -o images.csv</pre>
      <h2>2. Name the table in config.json</h2>
      <pre>{CONFIG}</pre>
      <p>Then reload this page.</p>
      <h2>Other ways</h2>
      <p>
        <code>zarrium build FOLDER</code> makes a whole gallery, with a picture of every image.
      </p>
      {allowsLinks && (
        <form action="index.html">
          <label htmlFor="table-url">Or try a table that is already on the web</label>
          <div className="copy-url">
            <input id="table-url" name="data" required placeholder="https://example.org/images.csv" />
            <button type="submit" className="action">
              Open table
            </button>
          </div>
        </form>
      )}
    </main>
  );
}
