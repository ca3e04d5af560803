import fc from "fast-check";
import { expect, test } from "vitest";
import { sharingParts } from "../../../src/sharing.ts";

test("a value has the last one's parts where they are equal", () => {
  const shared = sharingParts<{ well: string; channels: { name: string }[] }>();
  const first = shared({ well: "A1", channels: [{ name: "DAPI" }, { name: "GFP" }] });
  const second = shared({ well: "A2", channels: [{ name: "DAPI" }, { name: "GFP" }] });
  const third = shared({ well: "A3", channels: [{ name: "DAPI" }] });
  expect(second.channels).toBe(first.channels);
  expect(third.channels[0]).toBe(first.channels[0]);
});

test("no value changes, nor the order of its keys", () => {
  const values = [null, 0, 1, "a"].map((value) => fc.constant(value));
  const json = fc.anything({ key: fc.constantFrom("a", "b", "__proto__"), values, maxDepth: 3, maxKeys: 3 });
  fc.assert(
    fc.property(fc.array(json), (given) => {
      const text = JSON.stringify(given);
      expect(JSON.stringify(given.map(sharingParts()))).toBe(text);
      expect(JSON.stringify(given)).toBe(text);
    }),
  );
});
