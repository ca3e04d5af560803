/** Weighs the ways in which a sheet could join, by one measure, and stops where the good ones disagree. */
import type { ZarriumError } from "../../errors.ts";
import type { Batch } from "./batch.ts";
import { binds } from "./bindings.ts";
import { type Candidate, Candidates, columnsOf } from "./candidates.ts";
import type { Collection } from "./collection.ts";
import type { Complaints } from "./complaints.ts";
import { type Pairing, pairRows } from "./pairing.ts";

export interface Plan extends Pairing {
  prior: number;
  /** How many keys find their images. */
  fit: number;
}

/** With a `stop`, the plan cannot be used. It may become usable once other sheets have joined. */
export type Planned = { plan: Plan; stop?: undefined } | { plan?: Plan; stop: ZarriumError };

/** A plan fits about as well as the best if it has more than this share of its score. */
const ABOUT_AS_WELL = 1 / 3;
/** What a key counts for where it may fit by chance, and where its rows disagree. */
const WORTH = { loose: 0.5, disputed: 0.25 };
const MOST_FURTHER_KEYS = 3;

export function planJoin(batch: Batch, images: Collection, complain: Complaints): Planned {
  const candidates = new Candidates(batch, images);
  const weigh = ({ bindings, prior }: Candidate): Plan => {
    const pairing = pairRows(batch, bindings, images);
    const fit = pairing.pairs.reduce(
      (sum, { isLoose, disputed }) =>
        sum + (isLoose ? WORTH.loose : 1) * (disputed.length > 0 ? WORTH.disputed : 1),
      0,
    );
    return { ...pairing, prior, fit };
  };
  /** Rows that share a key but disagree mean that a key is missing. */
  const completed = (plan: Plan, room = MOST_FURTHER_KEYS): Plan[] => {
    if (troubleOf(plan) === 0 || room === 0) return [plan];
    const better = candidates
      .furtherKeys(plan.bindings)
      .map((binding) => weigh({ ...plan, bindings: [...plan.bindings, binding] }))
      .filter((other) => other.fit > plan.fit);
    return better.length > 0 ? leading(better).flatMap((other) => completed(other, room - 1)) : [plan];
  };

  const direct = candidates.direct().flatMap((candidate) => completed(weigh(candidate)));
  const isConvincing = direct.some(({ prior, fit }) => prior >= 1 && fit > 0);
  const byWell = direct.filter((plan) => binds(plan.bindings, "well") && !binds(plan.bindings, "name"));
  const indirect = [
    ...(isConvincing ? [] : candidates.indirect()),
    ...byWell.flatMap((plan) => candidates.lookupsAgainst(plan)),
  ];
  const plans = [...direct, ...indirect.flatMap((candidate) => completed(weigh(candidate)))];
  const [plan, ...close] = leading(plans);
  if (!plan) return { stop: complain.noMatch(batch, plans.toSorted((a, b) => b.prior - a.prior)[0]) };

  // A map of other plates must not be spread over these.
  const naming =
    binds(plan.bindings, "well") && !binds(plan.bindings, "name") ? candidates.plateColumns() : [];
  const used = plan.bindings.flatMap(columnsOf);
  if (naming.length > 0 && !naming.some((column) => used.includes(column)))
    return { plan, stop: complain.otherPlates(batch, naming[0]) };
  // Few wells may have been imaged, so the wrong ones can fit far better by chance.
  const likelier = plans.filter(
    (other) => other.prior >= plan.prior && binds(plan.bindings, "well") && differsInWellsAlone(plan, other),
  );
  const unused = likelier.find((other) => other.prior > plan.prior && other.pairs.length === 0);
  if (unused) return { plan, stop: complain.noMatch(batch, unused, true) };
  const isSound = ({ pairs }: Plan): boolean =>
    pairs.filter(({ disputed }) => disputed.length === 0).length > pairs.length / 2;
  const rival = [...close, ...likelier.filter(isSound)].find((other) => !agree(plan, other));
  return rival ? { plan, stop: complain.twoPlans(batch, plan, rival) } : { plan };
}

function differsInWellsAlone(one: Plan, other: Plan): boolean {
  const [a, b] = [one, other].map(({ bindings }) =>
    String(bindings.map(({ kind, keys }) => (kind === "well" ? kind : keys))),
  );
  return one !== other && a === b;
}

/** The best first. Of equals, the one with more keys labels less. */
function leading(plans: Plan[]): Plan[] {
  const scoreOf = ({ prior, fit }: Plan): number => prior * fit;
  const best = Math.max(0, ...plans.map(scoreOf));
  return plans
    .filter((plan) => scoreOf(plan) > ABOUT_AS_WELL * best)
    .sort((a, b) => scoreOf(b) - scoreOf(a) || reachOf(a) - reachOf(b));
}

function reachOf({ pairs }: Plan): number {
  return pairs.reduce((sum, { subjects }) => sum + subjects.length, 0);
}

function troubleOf({ pairs, ambiguous }: Plan): number {
  return ambiguous.length + pairs.filter(({ disputed }) => disputed.length > 0).length;
}

/** One only adds to what the other says. */
function agree(one: Plan, other: Plan): boolean {
  const [a, b] = [one, other].map(rowsBySubject);
  const [fewer, more] = a.size < b.size ? [a, b] : [b, a];
  return [...fewer].every(([subject, rows]) => rows.some((row) => more.get(subject)?.includes(row)));
}

/** The narrowest rows of each image. */
function rowsBySubject({ pairs }: Pairing): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  for (const pair of pairs.toSorted((a, b) => a.depth - b.depth))
    for (const subject of pair.subjects) rows.set(subject, pair.rows);
  return rows;
}
