/** Windows as far as any system can play it: its rules for paths, over an empty disk. */
import type fs from "node:fs";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { namePictures } from "../../../src/commands/mips/naming.ts";
import { visibleFolders } from "../../../src/groups/hierarchy.ts";
import { ListedPaths } from "../../../src/pipeline/discover/listed-paths.ts";
import { stepInto } from "../../../src/pipeline/discover/store/trail.ts";
import { readRequest } from "../../../src/pipeline/input/build-request.ts";
import { Exclusions } from "../../../src/pipeline/input/exclusions.ts";
import { withoutFileScheme } from "../../../src/pipeline/input/local-paths.ts";
import { nameSource } from "../../../src/pipeline/input/source.ts";
import { resolveOutput } from "../../../src/pipeline/output/output-folder.ts";
import { shellWord } from "../../../src/words.ts";

vi.mock("node:path", async (original) => (await original<typeof import("node:path")>()).win32);
vi.mock("../../../src/platform.ts", () => ({ onWindows: () => true }));
// The only thing on any disk is the root of D:.
vi.mock("node:fs", async (original) => ({
  ...(await original<typeof fs>()),
  existsSync: (path: string) => path === "D:\\",
}));
vi.mock("../../../src/storage/disk/real-path.ts", () => ({ realPath: (path: string) => path }));

beforeEach(() => void vi.spyOn(process, "cwd").mockReturnValue("D:\\lab"));
afterEach(() => void vi.restoreAllMocks());

test.each([
  ["E:\\scans\\a.zarr", "", "E:\\scans\\a.zarr"],
  ["E:/scans/a.zarr/", "", "E:\\scans\\a.zarr"],
  [".\\a.zarr\\zarr.json", "", "D:\\lab\\a.zarr"],
  ["em=\\\\nas\\scope\\a.zarr", "em", "\\\\nas\\scope\\a.zarr"],
  ["E:\\dose=3\\a.zarr", "", "E:\\dose=3\\a.zarr"],
])("the source %s is a local folder", (text, prefix, source) => {
  expect(nameSource(text, {})).toMatchObject({
    prefix,
    name: "a.zarr",
    kind: "folder",
    location: { source },
  });
});

test.each([
  "patients\\",
  "patients\\*.zarr",
  "Patients",
  ".\\imgs\\patients\\",
  "imgs\\pat*",
  "d:\\LAB\\imgs\\patients",
  "D:\\l*\\imgs\\patients",
])("--exclude %s leaves out the patients, and nothing else", (pattern) => {
  const exclusions = new Exclusions([pattern], [nameSource("imgs", {})]);
  const isExcluded = (path: string) => exclusions.hasPath(path, "", `D:\\lab\\imgs/${path}`);
  expect(["patients/p.zarr", "mice/m.zarr"].map(isExcluded)).toEqual([true, false]);
  expect(exclusions.unmatched).toEqual([]);
});

test("--exclude takes a path on a share", () => {
  const exclusions = new Exclusions(["\\\\nas\\scope\\old"], [nameSource("\\\\nas\\scope", {})]);
  expect(exclusions.hasPath("old", "", "\\\\nas\\scope\\/old")).toBe(true);
});

test("a table's stores on several drives and shares are published without those", () => {
  const typed = [
    "D:\\scans\\a.zarr",
    "E:\\em\\b.zarr",
    "E:\\sim\\c.zarr",
    "\\\\nas\\scope\\kim\\d.zarr",
    "\\\\backup\\old\\e.zarr",
  ];
  const at = { path: 0, group: -1, uri: -1, thumbnail: -1 };
  const table = { file: "stores.csv", columns: ["path"], rows: typed.map((path) => [path]), at };
  const paths = new ListedPaths(table, "", {} as never);
  expect(typed.map((path) => paths.pathOf(path))).toEqual([
    "scans/a.zarr",
    "em/b.zarr",
    "sim/c.zarr",
    "kim/d.zarr",
    "e.zarr",
  ]);
});

test.each([
  ["file:///E:/my%20scans/a.zarr", "E:\\my scans\\a.zarr"],
  ["file://nas/scope/a.zarr", "\\\\nas\\scope\\a.zarr"],
  ["file:///mnt/my%20scans/a.zarr", "/mnt/my scans/a.zarr"],
])("%s is the path %s", (url, path) => {
  expect(withoutFileScheme(url)).toBe(path);
});

test.each(["\\\\nas\\scope", "Z:\\scans"])(
  "the base %s is a folder, and is not published",
  async (baseUrl) => {
    const request = await readRequest({ sources: ["stores.csv"], baseUrl });
    expect(request).toMatchObject({ baseUrl: undefined, baseFolder: baseUrl });
  },
);

test("an output on a drive that is not connected is refused by name", () => {
  expect(() => resolveOutput("Q:\\site")).toThrow("The drive or share Q:\\ is not there.");
});

test("a search of a whole drive knows the output folder, and passes over the system's", () => {
  const listing = { files: [], folders: ["$Recycle.Bin", "System Volume Information", "site"] };
  expect(visibleFolders(listing)).toEqual(["site"]);
  expect(stepInto(["D:\\"], listing, "site")).toEqual([resolveOutput("D:\\site")]);
});

test("mips gives names that Windows allows, and each only once", () => {
  const paths = ["E:\\scans\\a.zarr", "s3://lab/aux.zarr", "run./b?.zarr", "run./b*.zarr"];
  const names = namePictures(
    paths.map((path) => ({ path, groupPath: "/" })),
    { naming: "nested", mipFilename: "m.png", thumbFilename: "t.jpg" },
  ).map(({ mip }) => mip);
  expect(names.slice(0, 2)).toEqual(["E_/scans/a/m.png", "s3_/lab/aux_/m.png"]);
  expect(names[2]).toMatch(/^run_\/b__\w{8}\/m\.png$/);
  expect(names[3]).not.toBe(names[2]);
});

test("commands to paste have the quotes that cmd.exe knows", () => {
  expect(["site", "D:\\Kim's scans", "E:\\"].map(shellWord).join(" ")).toBe(
    `site "D:\\Kim's scans" "E:\\\\"`,
  );
});
