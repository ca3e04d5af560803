import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { datasetJson, itemSummary } from "../../../src/catalog/display/findability.ts";
import { linkify } from "../../../src/catalog/display/linkify.ts";
import { extentOf, isLattice, scaleBarWithin } from "../../../src/catalog/display/scale-bar.ts";
import { pythonString, snippetsOf, toolsFor } from "../../../src/catalog/display/snippets.ts";
import { colouringOf, wellColumnsOf } from "../../../src/catalog/display/well-colours.ts";
import { planProjection } from "../../../src/imaging/projection/plan.ts";
import { Catalogue } from "../../../src/search/engine/catalogue.ts";
import { itemAt, itemView } from "../../../src/search/engine/item-view.ts";
import { shellWord } from "../../../src/words.ts";
import { toColumns } from "../../support/columns.ts";
import { needs } from "../../support/needs.ts";
import { hasPython, python } from "../../support/python.ts";

const numRuns = Number(process.env.FUZZ_RUNS ?? 100);

function viewOf(cells: Record<string, string>, settings = {}) {
  const { config } = parseConfig(JSON.stringify(settings), "config.json");
  const table = toColumns({ columns: Object.keys(cells), rows: [Object.values(cells)] });
  const catalogue = new Catalogue(table, config);
  return { config, view: itemView(catalogue, itemAt(catalogue, 0), undefined) };
}

describe("snippets", () => {
  const names = [
    ...["it's", '"a"', "$(echo x)", "`echo x`", "$HOME", "a\\b\\", "a\nb", "a b;c", "*", "{x}", "μ🔬", "!!"],
    ...fc.sample(fc.string({ unit: "grapheme" }), { seed: 1, numRuns }),
    ...fc.sample(fc.string(), { seed: 2, numRuns }),
  ].filter((name) => !name.includes("\0"));

  test("a shell reads any name as one word", () => {
    needs("sh");
    const script = `printf '%s\\0' ${names.map(shellWord).join(" ")}`;
    expect(execFileSync("sh", { input: script, encoding: "utf8" }).split("\0").slice(0, -1)).toEqual(names);
  });

  test.runIf(hasPython)("Python reads any name as text", () => {
    const script = `import json\nprint(json.dumps([${names.map(pythonString).join(", ")}]))`;
    expect(JSON.parse(execFileSync(python, { input: script, encoding: "utf8" }))).toEqual(names);
  });

  test.runIf(hasPython)("each Python snippet passes the store's name whole", () => {
    const path = `it's "a"\\ #1.zarr`;
    const store = { url: "data/x", path: `lab/${path}`, groupPath: '/images/a"b' };
    const snippets = snippetsOf(["xarray-ome", "iohub", "SpatialData", "SPArrOW"], store, undefined, {
      drawnIn: { system: "s'", labels: ["l\\"] },
      shiftedIn: { system: 't"', labels: ["m\n"] },
    });
    const script = `import ast, json, sys
print(json.dumps([sorted(n.value for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Constant) and n.value != 0) for code in json.load(sys.stdin)]))`;
    const input = JSON.stringify(snippets.map(({ code }) => code));
    expect(JSON.parse(execFileSync(python, ["-c", script], { input, encoding: "utf8" }))).toEqual([
      [`./${path}/images/a"b`, "ome-zarr"],
      [`./${path}/images/a"b`, "r"],
      [`./${path}`, 'a"b', 'a"b', "l\\", "s'"],
      [`./${path}`, 'a"b', 'a"b', "m\n", 't"', 't"'],
    ]);
  });

  test("SpatialData's draws a flat image, and one of many channels by its name", () => {
    const store = { url: "data/x", path: "a.zarr", groupPath: "/images/a" };
    const code = (plotted) => snippetsOf(["SpatialData"], store, undefined, plotted)[0].code;
    expect(code({})).toContain('render_images("a")\n    .pl.show()');
    expect(code({ hasManyChannels: true })).toMatch(/get_channel_names.*channel=channel/s);
    expect(code({ isStack: true })).not.toContain(".pl");
  });

  test("each is offered only where it applies", () => {
    const axes = (letters: string) => [...letters].map((name) => ({ name }));
    const image = { ngffVersion: "0.4", container: "none", axes: axes("tczyx"), hasOmero: true };
    const tools = (details, groupPath = "/", path = "a.zarr") =>
      toolsFor({ url: path, path, groupPath }, details);
    expect(tools({ image })).toEqual(["napari", "xarray-ome", "iohub"]);
    expect(tools({ image: { ...image, axes: axes("cyx") } })).toEqual(["napari", "xarray-ome"]);
    expect(tools({ image: { ...image, container: "spatialdata" } }, "/images/a")).toEqual(["SpatialData"]);
    const shifted = {
      ...image,
      container: "spatialdata",
      spatial: { shiftedIn: { system: "global", labels: [] } },
    };
    expect(tools({ image: shifted }, "/images/a")).toEqual(["SpatialData", "SPArrOW"]);
    expect(tools({ image: { ...image, zipRoot: "" } })).toEqual([]);
    expect(tools({ kind: "plate", plate: { ngffVersion: "0.5" } })).toEqual(["napari", "iohub"]);
    expect(tools({ image }, "/", "my_image")).toEqual(["xarray-ome", "iohub"]);
    expect(tools(undefined, "/", "https://data.example/image")).toEqual(["xarray-ome"]);
    expect(tools(undefined, "/", "https://data.example/a.zarr/0")).toEqual(["napari", "xarray-ome"]);
    expect(tools(undefined, "/", "a.ozx")).toEqual([]);
  });
});

describe("the scale bar", () => {
  test.each([
    [44.8e-6, "20 μm"],
    [1e-3, "1 mm"],
    [0.99e-6, "500 nm"],
    [3e-10, "200 pm"],
    [7, "5 m"],
  ])("within %d m is %s", (room, label) => {
    expect(scaleBarWithin(room).label).toBe(label);
  });

  test("needs a unit of length", () => {
    const extent = (unit?: string) =>
      extentOf({ axes: [{ unit }], shape: [100], levels: [{ scale: [4] }] }, 0);
    expect(extent("nanometer")).toBeCloseTo(4e-7, 12);
    expect([undefined, "pixel", "second"].map(extent)).toEqual([undefined, undefined, undefined]);
  });

  test("is dropped exactly where sampling left out tiles", () => {
    const count = fc.integer({ min: 1, max: 9 });
    const cases = fc.tuple(
      count,
      count,
      count,
      fc.integer({ min: 1, max: 200 }),
      fc.constantFrom("max", "slice"),
    );
    const roles = { z: 0, y: 1, x: 2 };
    const holds = ([z, y, x, chunks, method]) => {
      const level = { shape: [z, y * 128, x * 128], chunks: [1, 128, 128], encoding: { dtype: "uint8" } };
      const plan = planProjection({ level, roles, method, channels: [0], t: 0, z: 0, budget: chunks << 14 });
      const isTiles = plan.xs.length * plan.ys.length < x * y;
      return isLattice({ sampled: plan.sampled, method, level: 0 }, { levels: [level], roles }) === isTiles;
    };
    fc.assert(fc.property(cases, holds), { seed: 1, numRuns });
  });
});

describe("metadata", () => {
  test.each([
    ["See https://example.org/a_(b).", ["https://example.org/a_(b)"]],
    ["(doi:10.1000/a#b), 10.12345/x.y;", ["https://doi.org/10.1000/a%23b", "https://doi.org/10.12345/x.y"]],
    ["https://doi.org/10.1000/a", ["https://doi.org/10.1000/a"]],
    ["javascript:void(0) plates/10.2024/a.zarr 10.5/3", []],
  ])("finds the links in %s", (text, urls) => {
    const runs = linkify(text);
    expect(runs.flatMap(({ url }) => url ?? [])).toEqual(urls);
    expect(runs.map((run) => run.text).join("")).toBe(text);
  });

  test("links the config's filters, or else each short cell", () => {
    const cells = { path: "a.zarr", tissue: "liver", stains: "DAPI,GFP", notes: "word ".repeat(20) };
    const links = (settings) => viewOf(cells, settings).view.item.facts.map((fact) => fact.filterValues);
    expect(links({})).toEqual([undefined, ["liver"], ["DAPI,GFP"], undefined]);
    expect(links({ filters: [{ column: "stains", dataType: "csv" }] })).toEqual([
      undefined,
      undefined,
      ["DAPI", "GFP"],
      undefined,
    ]);
  });

  test.each([
    ["https://example.org/by/4.0/", "https://example.org/by/4.0/"],
    ["CC BY 4.0", { "@type": "CreativeWork", name: "CC BY 4.0" }],
    [
      "Ours (https://a.example/)",
      { "@type": "CreativeWork", name: "Ours (https://a.example/)", url: "https://a.example/" },
    ],
    ["", undefined],
  ])("the licence %j is a URL or a CreativeWork", (license, expected) => {
    const { config, view } = viewOf({ path: "a.zarr", license });
    expect(JSON.parse(datasetJson({ config }, view)).license).toEqual(expected);
  });

  test("a Dataset has a description of the right length, no markup and no hidden column", () => {
    for (const notes of ["", "</script><!--", "🔬".repeat(4_000)]) {
      const cells = { path: "a.zarr", notes, patient: "Secret" };
      const { config, view } = viewOf(cells, { title: "A", display: { hideColumns: ["patient"] } });
      const json = datasetJson({ config }, view);
      expect(json).not.toMatch(/<|Secret|\\ud/);
      const { description, distribution } = JSON.parse(json);
      expect(description).toContain(notes.slice(0, 20));
      expect(description.length).toBeGreaterThanOrEqual(50);
      expect(description.length).toBeLessThanOrEqual(5_000);
      expect([distribution, itemSummary({ config }, view).url]).toEqual([undefined, undefined]);
    }
  });
});

describe("colouring wells", () => {
  /** Each well is the cells of its fields. */
  function colour(wells: string[][]) {
    const groups = wells.map((cells, well) => cells.map((_, field) => `/${well}/${field}`));
    const plate = { wells: groups.map((fields) => ({ fields })) };
    const fields = groups.flat().map((groupPath) => ({ groupPath }));
    const [column] = wellColumnsOf({ plate, fields }, [{ label: "", cells: wells.flat() }]);
    return colouringOf(column);
  }
  const labels = (wells: string[][]) => colour(wells).entries.map((entry) => entry?.label);

  test("names categories, and wells whose fields differ", () => {
    expect(labels([["b", "b"], ["a", ""], ["a", "b"], [""]])).toEqual(["b", "a", "Fields differ", undefined]);
  });

  test("gives each of a few numbers a step, and a well the mean of its fields", () => {
    const wells = [["100"], ["0.1"], ["1", "1", "4"], ["n/a"]];
    expect(labels(wells)).toEqual(["100", "0.1", "2", undefined]);
    expect(colour(wells).entries.map((entry) => entry?.key)).toEqual(["3", "1", "2", undefined]);
  });

  test("puts many numbers into ranges, and rare categories together", () => {
    const ranges = labels(Array.from({ length: 71 }, (_, well) => [String(well)]));
    expect([0, 9, 10, 70].map((well) => ranges[well])).toEqual([
      "under 10",
      "under 10",
      "10 to 20",
      "60 or more",
    ]);
    const { legend } = colour(Array.from({ length: 100 }, (_, well) => [`G${well}`]));
    expect(legend.at(-1)).toMatchObject({ label: "Other values", count: 72 });
    expect(new Set(legend.map(({ key }) => key)).size).toBe(legend.length);
  });
});
