/** Cuts a column's span into even, round steps. */

/** Bounds as one would type them, both included. */
export interface Bin {
  min: string;
  max: string;
}

const MOST_BINS = 30;
const MOST_DECIMALS = 6;
const DAY = 86_400_000;

/** `sorted` holds the column's values, and is not empty. `byRatio` suits sizes, which may span many powers of ten. */
export function binsOf(sorted: Float64Array, type: "number" | "date", byRatio = false): Bin[] {
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  if (type === "date") return dateBins(least, greatest);
  const ratio = greatest / least;
  return byRatio && ratio > MOST_BINS && ratio < 1e12 ? ratioBins(sorted) : numberBins(sorted);
}

/** From 1 to 2, to 5, to 10 and so on. Each bin ends at its own greatest value. */
function ratioBins(sorted: Float64Array): Bin[] {
  const bins: Bin[] = [];
  for (let at = 0, power = Math.floor(Math.log10(sorted[0])); at < sorted.length; power++) {
    const edges = [1, 2, 5, 10].map((factor) => Number(`${factor}e${power}`));
    for (let place = 0; place < 3 && at < sorted.length; place++) {
      const start = at;
      while (at < sorted.length && sorted[at] < edges[place + 1]) at++;
      if (at > 0)
        bins.push({ min: String(edges[place]), max: String(at > start ? sorted[at - 1] : edges[place]) });
    }
  }
  return bins;
}

function numberBins(sorted: Float64Array): Bin[] {
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const scale = 10 ** decimals;
    const isWhole = (value: number): boolean =>
      Math.abs(value * scale) < 1e15 && Math.round(value * scale) / scale === value;
    if (!sorted.every(isWhole)) continue;
    const [first, last] = [Math.round(least * scale), Math.round(greatest * scale)];
    return wholeBins(first, last, roundStep((last - first + 1) / MOST_BINS), (unit) => String(unit / scale));
  }
  // The values have too many decimals for round bounds, so each bin ends at its own greatest value.
  const step = roundStep(greatest / MOST_BINS - least / MOST_BINS);
  const first = Math.floor(least / step);
  const bins: Bin[] = [];
  for (let at = 0, place = 0; at < sorted.length && place <= MOST_BINS + 1; place++) {
    const [min, next] = [place, place + 1].map((edge) => Number(((first + edge) * step).toPrecision(15)));
    const start = at;
    while (at < sorted.length && (sorted[at] < next || place > MOST_BINS)) at++;
    bins.push({
      min: String(place === 0 ? Math.min(min, least) : min),
      max: String(at > start ? sorted[at - 1] : min),
    });
  }
  return bins;
}

function dateBins(least: number, greatest: number): Bin[] {
  const [firstDay, lastDay] = [Math.floor(least / DAY), Math.floor(greatest / DAY)];
  const days = [1, 2, 7].find((step) => lastDay - firstDay < step * MOST_BINS);
  if (days)
    return wholeBins(firstDay, lastDay, days, (day) => new Date(day * DAY).toISOString().slice(0, 10));
  const [first, last] = [new Date(least), new Date(greatest)].map(
    (date) => date.getUTCFullYear() * 12 + date.getUTCMonth(),
  );
  const months = [1, 3, 6].find((step) => last - first < step * MOST_BINS);
  const monthName = (month: number): string =>
    `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, "0")}`;
  if (months) return wholeBins(first, last, months, monthName);
  const [firstYear, lastYear] = [Math.floor(first / 12), Math.floor(last / 12)];
  return wholeBins(firstYear, lastYear, roundStep((lastYear - firstYear + 1) / MOST_BINS), String);
}

function wholeBins(first: number, last: number, size: number, textOf: (unit: number) => string): Bin[] {
  const step = Math.max(1, size);
  const bins: Bin[] = [];
  for (let start = Math.floor(first / step) * step; start <= last; start += step) {
    bins.push({ min: textOf(start), max: textOf(start + step - 1) });
  }
  return bins;
}

/** The next of 1, 2, 5, 10, 20 and so on. */
function roundStep(least: number): number {
  const power = Number(`1e${Math.floor(Math.log10(least))}`);
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
