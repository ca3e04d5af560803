/**
 * Plants a marker in each place that a user can keep private, and looks for it in the site after each build
 * of a series. FUZZ_RUNS raises the count of series, and FUZZ_SEED picks others.
 */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { build, ZarriumError } from "../../../src/index.ts";
import { IMPORT_SABOTAGE, zarrium } from "../../support/cli.ts";
import { type Loopback, serveFolder } from "../../support/loopback.ts";
import { searchIn } from "../../support/published.ts";
import { put, scratch, writeGroup, writeImage, writePlate } from "../../support/stores.ts";

const RUNS = Number(process.env.FUZZ_RUNS ?? 6);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** Only letters, which no kind of escaping changes. */
const mark = (name: string) => `zq${name}qz`;
const DATE = "1987-06-05";
const LOCAL = mark("local");
const TOKEN = mark("token");

/** The markers that go with each column. */
const COLUMNS = {
  patient: [mark("patient")],
  plate: [mark("plate")],
  image_name: ["imagename", "oldname", "seriesname"].map(mark),
  labels: ["label", "oldlabel", "droppedlabel"].map(mark),
  channel_names: ["channel", "oldchannel", "serieschannel"].map(mark),
  dataset_name: [mark("dataset")],
  description: ["description", "olddescription"].map(mark),
  organism: [mark("organism")],
  acquisition_date: [DATE],
};

/** Each has a pattern as in a .gitignore, and most a path below the source. */
const EXCLUSIONS = {
  folder: { pattern: "patients/", path: "patients/", markers: [mark("infolder")] },
  store: { pattern: `${mark("store")}.zarr`, path: `${mark("store")}.zarr/`, markers: [mark("store")] },
  series: { pattern: "**/slide.zarr/1", path: "slide.zarr/1/", markers: [mark("serieschannel")] },
  "series by name": { pattern: "*seriesname*", path: undefined, markers: [mark("seriesname")] },
  label: {
    pattern: mark("droppedlabel"),
    path: `a.zarr/labels/${mark("droppedlabel")}/`,
    markers: [mark("droppedlabel")],
  },
};
const SPELLINGS = ["pattern", "relative", "dotted", "absolute"] as const;
const REMOVED_NAMES = ["oldname", "oldchannel", "olddescription"].map(mark);
const DELETED = { imgs: mark("deleted"), more: mark("deletedtoo") };

const FOLDER_SETUPS = ["one folder", "with mips' table", "several sources", "with an empty source"] as const;
const TABLE_SETUPS = ["relative table", "absolute table", "table with a base"] as const;
type Setup = (typeof FOLDER_SETUPS)[number] | (typeof TABLE_SETUPS)[number];

type Edit =
  | { omit: keyof typeof COLUMNS }
  | { exclude: keyof typeof EXCLUSIONS; as: (typeof SPELLINGS)[number] }
  | { delete: keyof typeof DELETED }
  | "remove names"
  | "remove a label"
  | "lose records";

const FAULTS = ["imgs down", "imgs empty", "more empty", "all down", "corrupt chunk"] as const;
type Fault = (typeof FAULTS)[number];

/** Edits last, and a fault passes after its build. */
interface Round {
  edits: Edit[];
  fault?: Fault;
  /** A build is first killed as it writes this file, counted from 1. */
  killAt?: number;
}

const top = realpathSync(mkdtempSync(join(tmpdir(), "zarrium-test-")));
const home = join(top, LOCAL, "lab");
const at = (path: string) => join(home, path);
const mipsTable = join(top, "mips.csv");
const startedIn = process.cwd();
let server: Loopback;

const SMALL = { shape: [2, 8, 8], axes: "cyx" };
const channels = (first: string) => ({ omero: { channels: [{ label: first }, { label: "GFP" }] } });

function writeNamed(
  store: string,
  names: Record<"image" | "channel", string>,
  labels: string[],
  crate: object[],
) {
  writeImage(store, { ...SMALL, multiscale: { name: names.image }, attributes: channels(names.channel) });
  writeGroup(join(store, "labels"), { labels });
  for (const label of labels) {
    const value = (y: number, x: number) => Number(y > 3 && x > 3);
    writeImage(join(store, "labels", label), { shape: [8, 8], value, attributes: { "image-label": {} } });
  }
  put(join(store, "ro-crate-metadata.json"), { "@graph": crate });
}

function writeStores() {
  rmSync(home, { recursive: true, force: true });
  writeNamed(
    at("imgs/a.zarr"),
    { image: mark("imagename"), channel: mark("channel") },
    [mark("label"), mark("droppedlabel")],
    [
      { "@id": "./", name: mark("dataset"), description: mark("description") },
      { "@type": "biosample", organism_classification: mark("organism") },
    ],
  );
  const [image, channel, description] = REMOVED_NAMES;
  writeNamed(at("imgs/renamed.zarr"), { image, channel }, [mark("oldlabel")], [{ "@id": "./", description }]);

  const plate = writePlate(at("imgs/p.zarr"), ["A/1"], 1, SMALL);
  const attributes = JSON.parse(readFileSync(join(plate, ".zattrs"), "utf8"));
  writeGroup(plate, { plate: { ...attributes.plate, name: mark("plate") } });

  writeGroup(at("imgs/slide.zarr"), { "bioformats2raw.layout": 3 });
  const series = ["scan", "second", mark("seriesname")].map((name, index) => {
    const attributes = channels(index === 1 ? mark("serieschannel") : "DAPI");
    writeImage(at(`imgs/slide.zarr/${index}`), { ...SMALL, attributes });
    const date = index === 0 ? `<AcquisitionDate>${DATE}T04:03:02</AcquisitionDate>` : "";
    return `<Image ID="Image:${index}" Name="${name}">${date}<Pixels/></Image>`;
  });
  put(at("imgs/slide.zarr/OME/METADATA.ome.xml"), `<OME>${series.join("")}</OME>`);

  const plain = [`patients/${mark("infolder")}`, mark("store"), DELETED.imgs].map((name) => `imgs/${name}`);
  for (const path of [...plain, "more/b", `more/${DELETED.more}`, "web/remote"])
    writeImage(at(`${path}.zarr`), SMALL);
  mkdirSync(at("empty"));
  // The working folder is new, and paths that a shell completes count from it.
  process.chdir(home);
}

/** A user's collection, and what they may expect of its site. */
class Lab {
  readonly #setup: Setup;
  readonly #isTable: boolean;
  readonly #hasMore: boolean;
  readonly #omitted = new Set<string>();
  readonly #exclude: string[] = [];
  readonly #deleted = new Set<string>();
  readonly #planted: string[];
  /** What the user has withdrawn, and whether a build with this fault can know that. */
  readonly #withdrawn: { markers: string[]; isDue(fault?: Fault): boolean }[] = [];
  readonly #private = new Set([LOCAL, TOKEN]);
  /** The folders whose store to delete was last seen before the records were lost. */
  readonly #forgotten = new Set<string>();

  constructor(setup: Setup) {
    this.#setup = setup;
    this.#isTable = TABLE_SETUPS.some((name) => name === setup);
    this.#hasMore = setup === "several sources" || setup === "with an empty source";
    this.#planted = [
      ...Object.values(COLUMNS).flat(),
      ...Object.values(EXCLUSIONS).flatMap(({ markers }) => markers),
      ...(this.#hasMore ? Object.values(DELETED) : [DELETED.imgs]),
    ];
    writeStores();
  }

  async play({ edits, fault: given, killAt }: Round): Promise<void> {
    const fault = given === "more empty" && !this.#hasMore ? undefined : given;
    for (const edit of edits) this.#edit(edit);
    const options = this.#writeInputs();
    const mend = this.#harm(fault);
    if (killAt) {
      await killedBuild(options, killAt);
      this.#expectPrivate();
    }
    await build(options).catch((error) => {
      const mayStop = fault === "all down" || (!this.#hasMore && !this.#isUp("imgs", fault));
      if (!(mayStop && error instanceof ZarriumError)) throw error;
    });
    mend();

    for (const { markers, isDue } of this.#withdrawn)
      if (isDue(fault)) for (const marker of markers) this.#private.add(marker);
    for (const folder of this.#forgotten)
      if (this.#isUp(folder, fault) && !this.#deleted.has(folder)) this.#forgotten.delete(folder);
    const find = this.#expectPrivate();
    if (fault) return;
    // A site that said nothing at all would keep every secret.
    const withdrawn = this.#withdrawn.flatMap(({ markers }) => markers);
    const missing = this.#planted.filter(
      (marker) => !withdrawn.includes(marker) && find(marker).length === 0,
    );
    expect(missing, "public markers that are not in the site").toEqual([]);
  }

  #expectPrivate() {
    const find = searchIn(at("site"));
    const leaks = [...this.#private].flatMap((marker) => {
      const paths = find(marker);
      return paths.length > 0 ? [`${marker} in ${paths.join(", ")}`] : [];
    });
    expect(leaks, "private markers in the site").toEqual([]);
    return find;
  }

  #isUp(folder: string, fault?: Fault): boolean {
    return fault !== "all down" && !fault?.startsWith(folder);
  }

  #edit(edit: Edit): void {
    const withdraw = (markers: string[], isDue: (fault?: Fault) => boolean = () => true) =>
      void this.#withdrawn.push({ markers, isDue });
    if (edit === "lose records") {
      rmSync(at("site/.zarrium"), { recursive: true, force: true });
      for (const folder of Object.keys(DELETED)) this.#forgotten.add(folder);
    } else if (edit === "remove names") {
      rmSync(at("imgs/renamed.zarr/ro-crate-metadata.json"), { force: true });
      writeImage(at("imgs/renamed.zarr"), SMALL);
      withdraw(REMOVED_NAMES, (fault) => this.#isUp("imgs", fault));
    } else if (edit === "remove a label") {
      rmSync(at("imgs/renamed.zarr/labels"), { recursive: true, force: true });
      withdraw([mark("oldlabel")], (fault) => this.#isUp("imgs", fault));
    } else if ("omit" in edit) {
      this.#omitted.add(edit.omit);
      withdraw(COLUMNS[edit.omit]);
    } else if ("exclude" in edit) {
      const { pattern, path, markers } = EXCLUSIONS[edit.exclude];
      const paths = {
        relative: `imgs/${path}`,
        dotted: `./imgs/${path?.slice(0, -1)}`,
        absolute: at(`imgs/${path}`),
      };
      const typed = path && edit.as !== "pattern" ? paths[edit.as] : pattern;
      this.#exclude.push(typed);
      // Only the table says where on the disk its stores lie.
      withdraw(markers, (fault) => typed === pattern || !this.#isTable || fault !== "all down");
    } else {
      const folder = this.#hasMore ? edit.delete : "imgs";
      rmSync(at(`${folder}/${DELETED[folder]}.zarr`), { recursive: true, force: true });
      this.#deleted.add(folder);
      withdraw([DELETED[folder]], (fault) => {
        if (this.#isTable) return fault !== "all down";
        // Only the records say which source a store came from.
        const isAllWell = this.#setup !== "with an empty source" && (!fault || fault === "corrupt chunk");
        return this.#isUp(folder, fault) && (isAllWell || !this.#forgotten.has(folder));
      });
    }
  }

  #writeInputs(): Options {
    put(at("config.json"), { data: { omitColumns: [...this.#omitted] } });
    const common = { output: "site", config: "config.json", workers: 1, exclude: this.#exclude };
    const remote = `${server.url}/remote.zarr?token=${TOKEN}`;
    if (!this.#isTable) {
      put(at("sheet.csv"), `path,patient,stain\n${at("imgs/a.zarr")},${mark("patient")},H&E\n`);
      const others = this.#setup === "several sources" ? [remote] : ["empty"];
      return {
        ...common,
        sources: this.#hasMore ? ["imgs", at("more"), ...others] : ["imgs"],
        metadata: this.#setup === "with mips' table" ? ["sheet.csv", mipsTable] : ["sheet.csv"],
      };
    }
    const hasBase = this.#setup === "table with a base";
    const folder = hasBase ? "" : this.#setup === "absolute table" ? at("imgs/") : "imgs/";
    const names = ["renamed", "p", "slide", `patients/${mark("infolder")}`, mark("store")];
    if (!this.#deleted.has("imgs")) names.push(DELETED.imgs);
    const rows = [
      "path,thumbnail_url,patient",
      `${folder}a.zarr,,${mark("patient")}`,
      ...names.map((name) => `${folder}${name}.zarr,,`),
      `${remote},,`,
      `${server.url}/other.zarr?sig=${TOKEN},${server.url}/other.png?token=${TOKEN},`,
    ];
    if (this.#setup === "absolute table") rows.push(`${folder}unread.zarr,${at("pictures/missing.png")},`);
    put(at("table.csv"), rows.join("\n"));
    return { ...common, sources: ["table.csv"], baseUrl: hasBase ? at("imgs") : undefined };
  }

  /** Gives what undoes it. */
  #harm(fault?: Fault): () => void {
    if (fault === "corrupt chunk") {
      const chunk = at("imgs/renamed.zarr/0/0/0/0");
      const whole = readFileSync(chunk);
      put(chunk, "x");
      return () => put(chunk, whole);
    }
    const all = ["imgs", "more", "web", "table.csv"].filter((name) => existsSync(at(name)));
    const away = fault === "all down" ? all : fault ? [fault.split(" ")[0]] : [];
    for (const name of away) {
      renameSync(at(name), at(`${name}.away`));
      if (fault?.endsWith("empty")) mkdirSync(at(name));
    }
    return () => {
      for (const name of away) renameSync(at(`${name}.away`), at(name));
    };
  }
}

type Options = Parameters<typeof build>[0];

function killedBuild({ sources, exclude = [], metadata = [], baseUrl }: Options, nth: number) {
  const flags = [
    ...exclude.map((pattern) => `--exclude=${pattern}`),
    ...metadata.map((sheet) => `--metadata=${sheet}`),
    ...(baseUrl ? [`--base-url=${baseUrl}`] : []),
  ];
  return zarrium(["build", ...sources, "--config=config.json", "--workers=1", ...flags], {
    cwd: home,
    env: { NODE_OPTIONS: IMPORT_SABOTAGE, SABOTAGE: `SIGKILL:${nth}:` },
  });
}

/** The first build publishes all that is not private from the start. */
async function play(setup: Setup, rounds: Round[]): Promise<void> {
  const lab = new Lab(setup);
  for (const [index, round] of [{ edits: [] }, ...rounds].entries()) {
    await lab.play(round).catch((error) => {
      error.message = `${JSON.stringify([setup, rounds.slice(0, index)])}\n${error.message}`;
      throw error;
    });
  }
}

beforeAll(async () => {
  server = await serveFolder(at("web"));
  writeStores();
  const args = ["mips", at("imgs"), "-o", join(top, LOCAL, "thumbs"), "--output-csv", mipsTable];
  expect(await zarrium([...args, "--workers", "1"])).toMatchObject({ code: 0 });
  expect(readFileSync(mipsTable, "utf8")).toContain(LOCAL);
});

afterAll(async () => {
  process.chdir(startedIn);
  await server.close();
  rmSync(top, { recursive: true, force: true });
});

test("the search finds a public marker in each kind of file", async () => {
  writeStores();
  const marker = mark("channel");
  const siteUrl = `https://example.org/${marker}/`;
  await build({ sources: ["imgs/a.zarr"], title: marker, siteUrl, workers: 1 });
  put(at(`site/named/${marker}.txt`), "");
  const found = searchIn(at("site"))(marker);
  const kinds = ["index.html", "404.html", "config.json", "images.csv", "bff.csv", "sitemap.xml"];
  for (const kind of [...kinds, "images/.*html", "details/.*json", "details/.*bin", "search/", "named/"])
    expect(found).toContainEqual(expect.stringMatching(`^${kind}`));
});

test("the search finds a cell that the index holds in pieces", async () => {
  const root = scratch();
  const rows = Array.from({ length: 20 }, (_, nth) => {
    const donor = `donor${nth + 100}`;
    return `${server.url}/${nth}.zarr,${server.url}/${nth}.png,${donor},${mark(donor)}`;
  });
  put(join(root, "table.csv"), ["path,thumbnail_url,donor,note", ...rows].join("\n"));
  await build({ sources: [join(root, "table.csv")], output: join(root, "site"), workers: 1 });
  const parts = searchIn(join(root, "site"))(mark("donor107")).filter((path) => path.startsWith("search/"));
  expect(parts).toHaveLength(1);
  expect(gunzipSync(readFileSync(join(root, "site", parts[0]))).includes(mark("donor107"))).toBe(false);
});

const keysOf = <Key extends string>(record: Record<Key, unknown>) => Object.keys(record) as Key[];
const omitEach = keysOf(COLUMNS).map((omit): Round => ({ edits: [{ omit }] }));
const omitAll = omitEach.flatMap(({ edits }) => edits);
const excludeAll = (as: (typeof SPELLINGS)[number]) => keysOf(EXCLUSIONS).map((exclude) => ({ exclude, as }));

/** So that a short run meets each marker, spelling and fault, whatever the seed. */
test.each<[string, Setup, Round[]]>([
  ["each column, in turn", "one folder", omitEach],
  ["columns, while the source is down", "one folder", [{ edits: omitAll, fault: "all down" }]],
  ["columns, while the table is down", "relative table", [{ edits: omitAll, fault: "all down" }]],
  [
    "patterns, with no source or records",
    "several sources",
    [{ edits: ["lose records", ...excludeAll("pattern")], fault: "all down" }],
  ],
  ["relative paths", "one folder", [{ edits: excludeAll("relative") }]],
  [
    "paths from ./, while the source is down",
    "one folder",
    [{ edits: excludeAll("dotted"), fault: "imgs down" }],
  ],
  [
    "paths from ./, while a table's stores are down",
    "absolute table",
    [{ edits: excludeAll("dotted"), fault: "imgs empty" }],
  ],
  ["absolute paths, in a table", "relative table", [{ edits: excludeAll("absolute") }]],
  [
    "removed names, with a corrupt chunk",
    "one folder",
    [
      { edits: ["remove names"], fault: "corrupt chunk" },
      { edits: ["remove a label"], fault: "corrupt chunk" },
    ],
  ],
  ["a deleted store, beside an empty source", "with an empty source", [{ edits: [{ delete: "imgs" }] }]],
  [
    "a deleted store, while another source is down",
    "several sources",
    [{ edits: [{ delete: "more" }], fault: "imgs down" }],
  ],
  ["a deleted store, after a killed build", "one folder", [{ edits: [{ delete: "imgs" }], killAt: 3 }]],
  ["the folders in mips' table", "with mips' table", []],
  ["the folder of a missing thumbnail", "absolute table", []],
  ["a base that is a local folder", "table with a base", []],
])("kept private: %s", (_, setup, rounds) => play(setup, rounds));

test(
  "no series of edits and faults publishes what is private",
  async () => {
    const edit = fc.oneof<fc.Arbitrary<Edit>[]>(
      fc.record({ omit: fc.constantFrom(...keysOf(COLUMNS)) }),
      fc.record({ exclude: fc.constantFrom(...keysOf(EXCLUSIONS)), as: fc.constantFrom(...SPELLINGS) }),
      fc.record({ delete: fc.constantFrom(...keysOf(DELETED)) }),
      fc.constantFrom("remove names", "remove a label", "lose records"),
    );
    const round = fc.record({
      edits: fc.array(edit, { maxLength: 3 }),
      fault: fc.constantFrom(undefined, undefined, ...FAULTS),
      killAt: fc.integer({ min: 1, max: 80 }).map((nth) => (nth > 72 ? nth - 72 : undefined)),
    });
    const setup = fc.constantFrom<Setup[]>(...FOLDER_SETUPS, ...TABLE_SETUPS);
    const series = fc.asyncProperty(setup, fc.array(round, { minLength: 3, maxLength: 6 }), play);
    // Shrinking would take hundreds of builds. The error lists the rounds up to the one that failed.
    await fc.assert(series, { seed: SEED, numRuns: RUNS, endOnFailure: true, unbiased: true });
  },
  RUNS * 60_000,
);
