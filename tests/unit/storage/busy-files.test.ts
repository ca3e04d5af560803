/** The faults that Windows gives while another program has a file open. */
import { existsSync, promises, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { onWindows } from "../../../src/platform.ts";
import { removePath, writeAtomically } from "../../../src/storage/disk/atomic-write.ts";
import { EditableDisk } from "../../../src/storage/disk/editable-disk.ts";
import { put, scratch } from "../../support/stores.ts";

vi.mock("../../../src/platform.ts", () => ({ onWindows: vi.fn(() => true) }));
vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  return { ...fs, renameSync: vi.fn(fs.renameSync), rmSync: vi.fn(fs.rmSync) };
});
afterEach(() => void vi.resetAllMocks());

const failing = (code: string) => (): never => {
  throw Object.assign(new Error(code), { code });
};

function oldFile() {
  const folder = scratch();
  const file = join(folder, "images.csv");
  put(file, "old");
  return { folder, file, text: () => readFileSync(file, "utf8") };
}

test.each(["EPERM", "EACCES", "EBUSY"])("%s for a moment stops neither a write nor a removal", (code) => {
  const { file, text } = oldFile();
  vi.mocked(renameSync).mockImplementationOnce(failing(code)).mockImplementationOnce(failing(code));
  writeAtomically(file, "new");
  expect(text()).toBe("new");
  vi.mocked(rmSync).mockImplementationOnce(failing(code));
  removePath(file);
  expect(existsSync(file)).toBe(false);
});

test("a file that stays open is named, and left as it was", () => {
  const { folder, file, text } = oldFile();
  vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  vi.mocked(renameSync).mockImplementation(failing("EPERM"));
  expect(() => writeAtomically(file, "new")).toThrow(`Cannot write ${file}: it is in use, or protected.`);
  expect([text(), readdirSync(folder)]).toEqual(["old", ["images.csv"]]);
});

test("on other systems, a refusal is final", () => {
  vi.mocked(onWindows).mockReturnValue(false);
  vi.mocked(renameSync).mockImplementationOnce(failing("EPERM"));
  expect(() => writeAtomically(oldFile().file, "new")).toThrow("permission denied");
});

test.each([
  ["old", "new"],
  ["theirs", "theirs"],
])("embed waits for a program that leaves a file as %s, and ends with %s", async (left, expected) => {
  const { folder, file, text } = oldFile();
  const disk = new EditableDisk(folder);
  vi.spyOn(promises, "rename").mockImplementationOnce(() => {
    put(file, left);
    return failing("EPERM")();
  });
  const change = { key: "images.csv" } as never;
  const isReplaced = await disk.replace(change, await disk.read("images.csv"), Buffer.from("new"));
  expect([isReplaced, text()]).toEqual([expected === "new", expected]);
});
