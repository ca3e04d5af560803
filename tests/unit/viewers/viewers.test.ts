import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { VIEWER_NAMES } from "../../../src/catalog/config/viewer-names.ts";
import { escapePath } from "../../../src/catalog/site/urls.ts";
import { writeViewerFacts } from "../../../src/pipeline/publish/viewer-facts.ts";
import { Catalogue } from "../../../src/search/engine/catalogue.ts";
import { itemAt } from "../../../src/search/engine/item-view.ts";
import { INITIAL_STATE } from "../../../src/search/state.ts";
import { cardLinks } from "../../../src/viewers/card-links.ts";
import { factsOf } from "../../../src/viewers/facts.ts";
import { viewerLinks, viewerOrigins } from "../../../src/viewers/links.ts";
import { ROWS_PER_PART, viewerInputOf, withShown } from "../../../src/viewers/viewer-input.ts";
import { toColumns } from "../../support/columns.ts";

const STORE = "https://data.example/a.zarr";
const parse = (viewers) => parseConfig(JSON.stringify({ viewers }), "c.json");

function detailsOf({
  second = [3, 3, 20, 50, 100],
  encoding = {},
  rendering = {},
  unit = { unit: "micrometer" },
  ...image
} = {}) {
  const axes = [
    { name: "t", type: "time" },
    { name: "c", type: "channel" },
    ...[..."zyx"].map((name) => ({ name, type: "space", ...unit })),
  ];
  const level = (shape) => ({
    shape,
    scale: [1, 1, 2, 0.5, 0.5],
    translation: [0, 0, 0, 0, 10],
    encoding: { storedDtype: "<u2", codecs: [{ name: "bytes" }, { name: "numcodecs.blosc" }], ...encoding },
  });
  const levels = [level([3, 3, 20, 100, 200]), level(second)];
  const drawn = (index, color, start, end, inverted = false) => ({
    index,
    color,
    window: { start, end },
    inverted,
  });
  return {
    kind: "image",
    id: "a",
    image: {
      ngffVersion: "0.4",
      zarrFormat: 2,
      dtype: "uint16",
      axes,
      roles: { t: 0, c: 1, z: 2, y: 3, x: 4 },
      shape: levels[0].shape,
      levels,
      channels: ["DAPI", "GFP", "Phase"].map((name) => ({ name, color: "FFFFFF", active: true })),
      labelImages: [{ name: "cell #1", groupPath: "/labels/cell #1", axes, levels }],
      hasOmero: true,
      defaults: {},
      warnings: [],
      ...image,
    },
    picture: {
      status: "ok",
      rendering: {
        level: 1,
        t: 2,
        channels: [drawn(0, "0000FF", -3.2, 900.6), drawn(2, "FF00FF", 10, 70000, true)],
        ...rendering,
      },
    },
  };
}

const place = { path: "a.zarr", url: STORE, groupPath: "/" };
const targetWith = (changes) => viewerInputOf(place, factsOf(detailsOf(changes)));
const linkOf = (viewer, target) => viewerLinks(target, parse([viewer]).config.viewers)[0];
const stateOf = (url) => JSON.parse(decodeURIComponent(new URL(url).hash.slice(2)));
const vitessceOf = (url) =>
  JSON.parse(decodeURIComponent(new URLSearchParams(new URL(url).hash.slice(2)).get("url").slice(6)));
const refusals = (target) =>
  Object.fromEntries(
    viewerLinks(target, parse(VIEWER_NAMES).config.viewers).flatMap(({ name, reason }) =>
      reason ? [[name, reason]] : [],
    ),
  );

describe("a link's state", () => {
  test("Neuroglancer gets the preview's channels, in windows that fit the data's type", () => {
    expect(
      stateOf(linkOf("Neuroglancer", targetWith({ second: [3, 3, 10, 50, 100], rendering: { z: 4 } })).url),
    ).toMatchObject({
      dimensions: { x: [5e-7, "m"], y: [5e-7, "m"], z: [2e-6, "m"], t: [1, ""] },
      position: [120, 50, 9, 2],
      layout: "4panel-alt",
      layers: [
        {
          name: "DAPI",
          localPosition: [0],
          shaderControls: { color: "#0000ff", contrast: { range: [0, 901] } },
        },
        { name: "GFP", localPosition: [1], visible: false },
        { name: "Phase", localPosition: [2], shaderControls: { contrast: { range: [65535, 10] } } },
        { type: "segmentation", source: `${STORE}/labels/cell%20%231/|zarr2:`, visible: false },
      ],
    });
  });

  test("what is switched on carries into Neuroglancer, Vol-E and Vitessce", () => {
    const target = withShown(targetWith(), { channels: [1], labels: ["cell #1"] });
    const { layers } = stateOf(linkOf("Neuroglancer", target).url);
    expect(layers.map(({ visible = true }) => visible)).toEqual([false, true, false, true]);
    expect(Object.fromEntries(new URL(linkOf("Vol-E", target).url).searchParams)).toEqual({
      url: STORE,
      t: "2",
      c0: "ven:0,col:0000ff,ram:0:901",
      c1: "ven:1,col:ffffff",
      c2: "ven:0,col:ff00ff",
    });
    expect(vitessceOf(linkOf("Vitessce", target).url).coordinationSpace).toMatchObject({
      spatialTargetC: { init_A_image_0: 1, init_A_image_1: 0 },
      spatialChannelVisible: { init_A_image_0: true, init_A_image_1: false, init_A_image_2: false },
      spatialLayerVisible: { init_A_obsSegmentations_0: true },
    });
  });

  test("the live view's place and looks carry into Neuroglancer", () => {
    const shown = {
      channels: [1, 77],
      place: { x: 30.5, y: 0, zoom: 4, z: 7, t: 0 },
      looks: [
        { index: 1, color: "00FF00", window: [-5, 99.6] },
        { index: 2, color: "FF0000", window: [80, 20] },
        { index: 77, color: "FFFF00", window: [1, 2] },
        { index: 78, color: "FFFF00", window: [1, 2] },
      ],
    };
    const controls = (color, range) => ({ shaderControls: { color, contrast: { range } } });
    const target = withShown(targetWith(), shown);
    expect(stateOf(linkOf("Neuroglancer", target).url)).toMatchObject({
      // The middle of pixel 30, in an image that is moved by 20 pixels; and the top edge.
      position: [50, -0.5, 7, 0],
      crossSectionScale: 0.25,
      layers: [
        controls("#0000ff", [0, 901]),
        controls("#00ff00", [0, 100]),
        controls("#ff0000", [80, 20]),
        { localPosition: [77], ...controls("#ffff00", [1, 2]) },
        { type: "segmentation" },
      ],
    });
    // Its zoom counts in the smallest side of a voxel.
    target.image.axes[2].scale = 2.5e-7;
    expect(stateOf(linkOf("Neuroglancer", target).url).crossSectionScale).toBe(0.5);
  });

  test("a spectrum's link keeps the channels that were drawn, and stays short", () => {
    const channels = Array.from({ length: 5000 }, (_, index) => ({ name: `m/z ${index}`, color: "FFFFFF" }));
    const drawn = { index: 4000, color: "00FF00", window: { start: 0, end: 9 } };
    const { url } = linkOf("Neuroglancer", targetWith({ channels, rendering: { channels: [drawn] } }));
    expect(stateOf(url).layers.filter(({ type, archived }) => type === "image" && !archived)).toMatchObject([
      { localPosition: [4000] },
    ]);
    expect(url.length).toBeLessThan(50_000);
  });

  test("a zip's inner folder and group are Neuroglancer's to open", () => {
    const target = {
      ...viewerInputOf({ ...place, url: `${STORE}.zip`, groupPath: "/0" }),
      zipRoot: "in side",
    };
    expect(stateOf(linkOf("Neuroglancer", target).url).layers[0].source).toBe(
      `${STORE}.zip|zip:in%20side/0/|zarr:`,
    );
  });
});

describe("refusals", () => {
  const VIV = ["Avivator", "Vizarr", "BioNGFF", "Vitessce"];
  test.each([
    [{}, [], ""],
    [{ ngffVersion: "0.2" }, ["Neuroglancer", "Vol-E", "BioNGFF", "Fiji"], "0.2"],
    [{ ngffVersion: "0.6", zarrFormat: 3 }, [...VIV, "Vol-E", "Fiji"], "0.6"],
    [{ ngffVersion: undefined }, ["Neuroglancer"], "version"],
    [{ dtype: "float64", encoding: { storedDtype: "<f8" } }, ["Neuroglancer"], "float64"],
    [{ dtype: "uint64", encoding: { storedDtype: "<u8" } }, ["Avivator", "Vitessce"], "uint64"],
    [{ encoding: { storedDtype: ">u1" } }, ["Neuroglancer"], ">u1"],
    [{ encoding: { codecs: [{ name: "numcodecs.lz4" }] } }, ["Neuroglancer"], "lz4"],
    [{ encoding: { codecs: [{ name: "numcodecs.bz2" }] } }, ["Neuroglancer", "Vol-E", ...VIV], "bz2"],
    [{ unit: { unit: "micrometer", storedUnit: "micron" } }, ["Neuroglancer"], "micron"],
    [{ second: [3, 3, 10, 50, 100] }, ["Avivator", "Vizarr", "BioNGFF"], "along z"],
    [{ second: [3, 3, 20, 25, 50] }, ["Avivator", "Vizarr", "BioNGFF"], "half"],
    [{ second: [3, 3, 20, 51, 99] }, [], ""],
    [{ hasOmero: false }, ["Vitessce"], "omero"],
    [{ roles: { t: 0, c: 1, x: 2, y: 3, z: 4 } }, VIV, "order"],
    [{ zipRoot: "" }, ["Avivator", "Vizarr", "Vol-E", "OME-NGFF Validator", "BioNGFF", "Fiji"], "zip"],
  ])("%j is refused by %j", (changes, names, word) => {
    const reasons = refusals(targetWith(changes));
    expect(Object.keys(reasons).sort()).toEqual(names.toSorted());
    for (const reason of Object.values(reasons)) expect(reason).toContain(word);
  });

  test("a plate opens at its root in the viewers that know plates", () => {
    const plate = viewerInputOf(place, factsOf({ kind: "plate", plate: { zarrFormat: 2 } }));
    expect(Object.keys(refusals(plate))).toEqual(["Neuroglancer", "Avivator", "Vol-E", "Vitessce"]);
    expect(linkOf("Vizarr", plate).url).toBe(
      `https://hms-dbmi.github.io/vizarr/?source=${encodeURIComponent(STORE)}`,
    );
  });

  test.each([
    [{ path: "s3://b/a.zarr" }, []],
    [{ path: "s3://b/a.zarr", dtype: "confocal", ngff_version: "new" }, []],
    [{ path: "s3://b/a.zarr", dtype: "float64" }, ["Neuroglancer"]],
    [{ path: "s3://b/a.zarr", ngff_version: "0.3" }, ["Neuroglancer", "Vol-E"]],
    [{ path: "s3://b/a.zip" }, ["Avivator", "Vizarr", "Vol-E"]],
  ])("the unread row %j rules out %j, on its page and its card", async (cells, names) => {
    const { config } = parse(undefined);
    const catalogue = new Catalogue(
      toColumns({ columns: Object.keys(cells), rows: [Object.values(cells)] }),
      config,
    );
    const links = viewerLinks(viewerInputOf(itemAt(catalogue, 0).store), undefined);
    expect(links.filter(({ reason }) => reason).map(({ name }) => name)).toEqual(names);
    const onCard = await cardLinks(catalogue.search(INITIAL_STATE).cards[0], config, "https://site.example/");
    expect(onCard).toEqual(links.filter(({ url }) => url).slice(0, 2));
    expect(decodeURIComponent(onCard[0].url)).toContain("https://b.s3.amazonaws.com/a.");
  });
});

describe("the config", () => {
  test.each([
    ["vole", "Vol-E"],
    ["NEUROGLANCER", "Neuroglancer"],
    ["validator", "OME-NGFF Validator"],
    ["BioNGFF Viewer", "BioNGFF"],
  ])("%s names %s", (typed, name) => {
    expect(parse([typed]).warnings).toEqual([]);
    expect(linkOf(typed, targetWith())).toMatchObject({ name, url: expect.stringMatching(/^https:/) });
  });

  test.each([
    ["Neuroglanser", 'is not a built-in viewer. Did you mean "Neuroglancer"?'],
    ["QuPath", "Those are Neuroglancer, Avivator,"],
    [{ name: "Vizarr", baseUrl: "viewer.example.org/" }, "Start it with https://"],
    [{ name: "Vizarr", baseUrl: "https://a.example", urlTemplate: "https://b.example" }, "is not used"],
  ])("%j is warned of", (viewer, text) => {
    expect(parse([viewer]).warnings).toEqual([expect.stringContaining(text)]);
  });

  test.each(VIEWER_NAMES)("%s takes a baseUrl, but none that runs a script", (name) => {
    const { url } = linkOf({ name, baseUrl: "https://own.example/v/?key=1#old" }, targetWith());
    expect(url).toMatch(/^https:\/\/own\.example\/v\/\?key=1(&\w+=https|#!|#\?url=)/);
    expect(linkOf({ name, baseUrl: "javascript:alert(1)//" }, targetWith()).reason).toContain(
      "not a web address",
    );
  });

  test("the origins are those of the viewers that are on", () => {
    const { viewers } = parse([
      "Fiji",
      "Unknown",
      "vitessce",
      { name: "Avivator", enabled: false },
      { name: "Vizarr", baseUrl: "vizarr/" },
      { name: "Neuroglancer", baseUrl: "http://127.0.0.1:9000/ng/" },
      { name: "Vol-E", urlTemplate: "https://own.example/{NAME}?u={URL}" },
    ]).config;
    expect(viewerOrigins(viewers)).toEqual([
      "https://vitessce.io",
      "http://127.0.0.1:9000",
      "https://own.example",
    ]);
    expect(viewerOrigins(undefined)).toHaveLength(4);
    expect(viewerOrigins([])).toEqual([]);
  });
});

test("any store's name survives each viewer's own way of reading a link", () => {
  const piece = fc.constantFrom(..."\"' #%&+,|?=é{}$", "%20", ".tif", ".TIFF", "{URL}", "x");
  const names = fc.array(piece, { minLength: 1 }).map((pieces) => `a${pieces.join("")}`);
  const property = fc.property(names, (name) => {
    const url = `https://data.tiff.example/${escapePath(name)}.zarr`;
    const target = viewerInputOf({ path: `${name}.zarr`, url, groupPath: "/A/1" });
    const link = (viewer) => linkOf(viewer, target).url;
    const query = (viewer, key) => new URL(link(viewer)).searchParams.get(key);
    const own = (urlTemplate) => ({ name: "Own", urlTemplate });
    const json = 'https://v.example/#!{"name":"{NAME}","source":"{URL}"}';
    const singleQuoted = decodeURIComponent(new URL(link(own(json.replaceAll('"', "'")))).hash.slice(2));
    const states = [json, json.replace('{"', "%7B%22")].map((template) => stateOf(link(own(template))));
    states.push(JSON.parse(singleQuoted.replaceAll("'", '"')));
    expect(states.map((state) => state.name)).toEqual([name, name, name]);
    expect(query(own("https://v.example/?n={NAME}"), "n")).toBe(name);
    expect(query("Vol-E", "url")).not.toMatch(/[,+ ]/);
    expect(new URL(query("Avivator", "image_url")).pathname).not.toMatch(/\.tif/i);
    for (const found of [
      ...states.map(({ source }) => source),
      stateOf(link("Neuroglancer")).layers[0].source.split("/|")[0],
      vitessceOf(link("Vitessce")).datasets[0].files[0].url,
      query("Vol-E", "url"),
      query("Avivator", "image_url"),
      query("Fiji", "p"),
      ...["Vizarr", "BioNGFF", "Validator"].map((viewer) => query(viewer, "source")),
      ...["{URL}", "{ENCODED_URL}"].map((form) => query(own(`https://v.example/?u=${form}`), "u")),
    ]) {
      const { origin, pathname } = new URL(found);
      expect(origin + decodeURIComponent(pathname)).toBe(`https://data.tiff.example/${name}.zarr/A/1`);
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 100) });
});

describe("a built site's cards", () => {
  afterEach(() => vi.unstubAllGlobals());
  const ids = Array.from({ length: ROWS_PER_PART + 2 }, (_, row) => `id${row}`);
  const config = { ...parse(undefined).config, zarrium: { format: 1, detailsPrefix: 1 } };
  const card = (index) => ({ index, id: ids[index], store: place });

  test.each([
    ["as written", (bytes) => bytes],
    ["unpacked by the host", gunzipSync],
  ])("get their page's links from one file, %s", async (how, served) => {
    const root = `https://site.example/${escapePath(how)}/`;
    const written = new Map();
    const details = new Map(
      ids.map((id) => [id, { ...detailsOf({ encoding: { storedDtype: ">u1" } }), id }]),
    );
    await writeViewerFacts(
      toColumns({ columns: ["id", "axes_order"], rows: ids.map((id) => [id, "yx"]) }),
      details,
      {
        writeFrom: async (path, _, make) => void written.set(root + path, await make()),
      },
    );
    const fetch = vi.fn(async (url) => new Response(served(written.get(url))));
    vi.stubGlobal("fetch", fetch);
    const found = await Promise.all([0, 1].map((at) => cardLinks(card(ROWS_PER_PART + at), config, root)));
    expect(found[1].map(({ name }) => name)).toEqual(["Avivator", "Vizarr"]);
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  test("fall back on their row where that file does not load, and try again later", async () => {
    const fetch = vi.fn(() => Promise.reject(new TypeError("Failed to fetch")));
    vi.stubGlobal("fetch", fetch);
    const [link] = await cardLinks(card(0), config, "https://site.example/");
    expect(stateOf(link.url).layers).toMatchObject([{ type: "auto" }]);
    await cardLinks(card(0), config, "https://site.example/");
    expect(fetch).toHaveBeenCalledTimes(2);
  });
});
