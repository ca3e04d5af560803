const PREFIXES: [name: string, symbol: string, power: number][] = [
  ["yocto", "y", -24],
  ["zepto", "z", -21],
  ["atto", "a", -18],
  ["femto", "f", -15],
  ["pico", "p", -12],
  ["nano", "n", -9],
  ["micro", "μ", -6],
  ["milli", "m", -3],
  ["centi", "c", -2],
  ["deci", "d", -1],
  ["", "", 0],
  ["hecto", "h", 2],
  ["kilo", "k", 3],
  ["mega", "M", 6],
  ["giga", "G", 9],
  ["tera", "T", 12],
  ["peta", "P", 15],
  ["exa", "E", 18],
  ["zetta", "Z", 21],
  ["yotta", "Y", 24],
];

export interface Unit {
  /** As the NGFF spec spells it. */
  name: string;
  symbol: string;
  measures: "space" | "time";
  /** In metres or seconds. */
  size: number;
}

const UNITS: Unit[] = [
  ...PREFIXES.flatMap(([prefix, symbol, power]): Unit[] => [
    { name: `${prefix}meter`, symbol: `${symbol}m`, measures: "space", size: Number(`1e${power}`) },
    { name: `${prefix}second`, symbol: `${symbol}s`, measures: "time", size: Number(`1e${power}`) },
  ]),
  { name: "angstrom", symbol: "Å", measures: "space", size: 1e-10 },
  { name: "inch", symbol: "in", measures: "space", size: 0.0254 },
  { name: "foot", symbol: "ft", measures: "space", size: 0.3048 },
  { name: "yard", symbol: "yd", measures: "space", size: 0.9144 },
  { name: "mile", symbol: "mi", measures: "space", size: 1609.344 },
  { name: "parsec", symbol: "pc", measures: "space", size: 3.0857e16 },
  { name: "minute", symbol: "min", measures: "time", size: 60 },
  { name: "hour", symbol: "h", measures: "time", size: 3600 },
  { name: "day", symbol: "d", measures: "time", size: 86400 },
];

const BY_SYMBOL = new Map(UNITS.map((unit) => [unit.symbol, unit]));
const BY_NAME = new Map(UNITS.map((unit) => [unit.name, unit]));
const OTHER_NAMES = new Map([
  ["micron", "micrometer"],
  ["sec", "second"],
  ["msec", "millisecond"],
  ["hr", "hour"],
  ["ångström", "angstrom"],
]);

/** Finds a unit by its name, its symbol, or the usual other spellings of either. */
export function findUnit(text: string | undefined): Unit | undefined {
  if (text === undefined) return undefined;
  const exact = BY_NAME.get(text);
  if (exact) return exact;
  // NFKC joins the two micro signs, and the two ångström signs.
  const symbol = text
    .trim()
    .normalize("NFKC")
    .replace(/^u(?=[ms]$)/, "μ");
  const name = symbol
    .toLowerCase()
    .replace("metre", "meter")
    .replace(/(?<=...)s$/, "");
  return BY_SYMBOL.get(symbol) ?? BY_NAME.get(OTHER_NAMES.get(name) ?? name);
}
