/** Seeded changes to metadata that keep its form, so that they get past the parser. */
export type Random = (below: number) => number;

export function randomFrom(seed: number): Random {
  let state = seed;
  return (below) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % below;
  };
}

export const pick = <Item>(random: Random, items: Item[]): Item => items[random(items.length)];

const NUMBERS = [0, 1, 2, 3, 4, -1, 0.5, 7, 255, 1e5, 2 ** 31, 2 ** 32, 2 ** 53 - 1, 1e308, -1e308, 5e-324];
const TEXTS = [
  ...[
    "",
    " ",
    "0",
    "1",
    ".",
    "/",
    "..",
    "../0",
    "0/0",
    "\\",
    "\0",
    "\ud800",
    "NaN",
    "-Infinity",
    "0x7fc00000",
  ],
  ...["x", "y", "z", "c", "t", "s", "space", "time", "channel", "F", "big", "start", "v2", "0.1", "A/1"],
  ...["|b1", "<f2", ">u8", "<f8", "|i1", "float16", "int64", "bool", "scale", "translation", "sequence"],
  ...["blosc", "zstd", "lz4", "gzip", "crc32c", "transpose", "shuffle", "delta", "sharding_indexed"],
  ...["cast_value", "scale_offset", "fixedscaleoffset", "__proto__", "constructor", "x".repeat(300)],
];
const SHAPES = [
  null,
  true,
  false,
  [],
  {},
  [[]],
  [null],
  [{}],
  { toString: 1 },
  [{ toString: 1 }],
  { length: 1e9 },
];

type Slot = [holder: Record<string, unknown>, key: string];

function slotsOf(value: unknown): Slot[] {
  if (typeof value !== "object" || value === null) return [];
  const holder = value as Slot[0];
  return Object.keys(holder).flatMap((key): Slot[] => [[holder, key], ...slotsOf(holder[key])]);
}

/** `donor` is another document, parts of which may be grafted in. */
export function mutateJson(random: Random, text: string, donor: string): string {
  const document = JSON.parse(text);
  const slots = slotsOf(document);
  if (slots.length === 0) return donor;
  const [holder, key] = pick(random, slots);
  const [from, name] = pick(random, [...slotsOf(JSON.parse(donor)), ...slots]);
  const old = holder[key];
  const alike = () => (typeof old === "number" ? pick(random, NUMBERS) : pick(random, TEXTS));
  const changes = [
    ...Array(4).fill(() => (holder[key] = alike())),
    () => (holder[key] = pick(random, [...NUMBERS, ...TEXTS])),
    () => (holder[key] = pick(random, SHAPES)),
    () => (holder[key] = [old]),
    () => (holder[key] = Array.isArray(old) ? old.map(() => pick(random, NUMBERS)) : old),
    () => (holder[key] = Array.isArray(old) ? [...old, ...old].slice(random(3)).reverse() : old),
    () => (Array.isArray(holder) ? holder.splice(Number(key), 1) : delete holder[key]),
    () => (holder[Array.isArray(holder) ? key : name] = structuredClone(from[name])),
  ];
  pick(random, changes)();
  return JSON.stringify(document);
}

export function mutateXml(random: Random, text: string): string {
  const parts = text.split(/("[^"]*"|<\/?\w+)/);
  const at = random(parts.length);
  const value = pick(random, [...NUMBERS, ...TEXTS, "&#x110000;", "&#0;", "&nothing;"]);
  parts[at] = parts[at].startsWith('"') ? `"${value}"` : pick(random, ["", pick(random, parts)]);
  return parts.join("");
}
