/** Joins sheets in the order in which they depend on each other, whatever their order on the command line. */

import { ZarriumError } from "../../errors.ts";
import { groupBy } from "../../maps.ts";
import { countOf, listSome } from "../../words.ts";
import { ambiguousCells } from "../table/cell-types.ts";
import type { ColumnSource } from "../table/columns.ts";
import { Batch } from "./batch.ts";
import { binds } from "./bindings.ts";
import { Collection } from "./collection.ts";
import { Complaints } from "./complaints.ts";
import { JoinedSheet, mergeColumns, type OwnColumns } from "./joined-columns.ts";
import { type Plan, type Planned, planJoin } from "./plan.ts";
import { PlateLabels } from "./plate-labels.ts";
import { onTheirPlates, withGridNamed } from "./plate-maps.ts";
import { type GivenSheet, labelOf } from "./sheet.ts";
import type { Subject } from "./store-index.ts";

export type { Subject };

export interface JoinOptions extends OwnColumns {
  /** The columns of the pattern and of source tables, which a sheet may join by. */
  keyColumns?: ColumnSource[];
}

const WELLS_TURN = 2;

type Attempt = Planned & { batch: Batch };

/** The sheets' columns, with a row for each subject. `notes` say which keys were used. */
export function joinSheets(
  subjects: Subject[],
  sheets: GivenSheet[],
  options: JoinOptions,
): { columns: ColumnSource[]; notes: string[]; warnings: string[] } {
  const [notes, warnings]: string[][] = [[], []];
  if (sheets.length === 0 || subjects.length === 0) return { columns: [], notes, warnings };
  const images = new Collection(subjects);
  const complain = new Complaints(images, sheets);
  const joined = new Map<GivenSheet, JoinedSheet>();
  const merge = () =>
    mergeColumns(
      sheets.flatMap((sheet) => joined.get(sheet) ?? []),
      options,
    );
  const [undecided, passedOver] = [
    new Set(sheets.filter(({ isOptional }) => isOptional).map(({ file }) => file)),
    new Set<GivenSheet>(),
  ];

  for (;;) {
    const pending = sheets.filter((sheet) => !joined.has(sheet) && !passedOver.has(sheet));
    if (pending.length === 0) break;
    images.known = [...(options.keyColumns ?? []), ...merge().columns];
    const labels = new PlateLabels(images);
    const givenAs = new Map(
      pending.map((sheet) => [
        withGridNamed(
          sheet,
          sheets.filter((other) => !passedOver.has(other)),
          labels,
        ),
        sheet,
      ]),
    );
    const attempts = Batch.allOf([...givenAs.keys()]).map((batch) => attemptOn(batch, images, complain));
    const before = passedOver.size;
    for (const file of undecided) {
      const wanted = worksheetsToUse(file, attempts, labels);
      if (wanted.size === 0) continue;
      undecided.delete(file);
      for (const [named, sheet] of givenAs)
        if (sheet.file === file && sheet.isOptional && !wanted.has(named)) passedOver.add(sheet);
    }
    if (passedOver.size > before) continue;

    const ready = attempts.flatMap(({ batch, plan, stop }) =>
      stop ? [] : { batch, plan, turn: turnOf(plan, images) },
    );
    if (ready.length === 0) throw (attempts.find(({ plan }) => plan) ?? attempts[0]).stop;
    const turn = Math.min(...ready.map((one) => one.turn));
    const due = ready.filter((one) => one.turn === turn);
    // A sheet with wells may really be about what another put in them, so the plainest goes first, alone.
    if (turn === WELLS_TURN)
      due.sort((a, b) => b.plan.prior - a.plan.prior || a.batch.columns.length - b.batch.columns.length);
    const isGrid = ({ batch }: (typeof due)[number]): boolean => batch.sheets.every(({ grid }) => grid);
    for (const { batch, plan } of due.filter((one, at) => turn !== WELLS_TURN || at === 0 || isGrid(one))) {
      const { pairing, reach, strays } = onTheirPlates(batch, plan, sheets, { images, labels, complain });
      notes.push(complain.note(batch, pairing, reach));
      for (const one of JoinedSheet.allOf(batch, pairing)) {
        const { sheet } = one;
        if (strays.includes(sheet)) passedOver.add(givenAs.get(sheet) as GivenSheet);
        else joined.set(givenAs.get(sheet) as GivenSheet, one);
        warnings.push(...sheet.warnings, ...ambiguousCells(sheet.table, labelOf(sheet)));
      }
      warnings.push(...complain.warnings(batch, pairing));
    }
  }

  const merged = merge();
  const described = new Set([...joined.values()].flatMap(({ pairs }) => [...pairs.keys()]));
  for (const [file, unused] of groupBy([...passedOver], ({ file }) => file)) {
    const names = listSome(
      unused.map(
        (sheet) => `"${(sheet.isOptional && sheet.worksheet) || sheet.grid?.corner || sheet.grid?.title}"`,
      ),
    );
    warnings.push(
      `${file}: ${countOf(unused.length, "table")} in it left out: ${names}. To use a worksheet, add --metadata '${file}#NAME'.`,
    );
  }
  const files = [...new Set(sheets.map(({ file }) => file))];
  warnings.push(...merged.warnings, ...complain.undescribed((subject) => described.has(subject), files));
  return { columns: merged.columns, notes, warnings: [...new Set(warnings)] };
}

/** A stated key may be a column that another sheet has yet to give. */
function attemptOn(batch: Batch, images: Collection, complain: Complaints): Attempt {
  try {
    return { batch, ...planJoin(batch, images, complain) };
  } catch (stop) {
    if (!(stop instanceof ZarriumError)) throw stop;
    return { batch, stop };
  }
}

/** Stores come first, then what is looked up for whole plates, then wells, and last what is looked up for those. */
function turnOf({ bindings, pairs }: Plan, { subjects }: Collection): number {
  if (binds(bindings, "name")) return 0;
  if (binds(bindings, "well")) return WELLS_TURN;
  return pairs.some((pair) => pair.subjects.some((at) => subjects[at].kind === "plate")) ? 1 : 3;
}

/**
 * Of a workbook: the first worksheet that joins about as well as any, those with its columns, and the maps that
 * name their plates. Any other worksheet may hold what was never meant to be published.
 */
function worksheetsToUse(file: string, attempts: Attempt[], labels: PlateLabels): Set<GivenSheet> {
  const isOwn = (sheet: GivenSheet): boolean => sheet.file === file && sheet.isOptional;
  const joining = attempts.flatMap(({ batch, plan }) =>
    plan && batch.sheets.some(isOwn) ? { batch, plan } : [],
  );
  const best = Math.max(0, ...joining.map(({ plan }) => plan.fit));
  const first = joining.find(({ plan }) => plan.fit > best / 2)?.batch.sheets.find(isOwn);
  const isFirst = (sheet: GivenSheet): boolean => isOwn(sheet) && sheet.worksheet === first?.worksheet;
  const isWanted = (sheet: GivenSheet): boolean =>
    sheet.plate !== undefined || !!labels.of({ ...sheet, file: "" });
  return new Set(
    joining.flatMap((one) =>
      one.batch.sheets.filter((sheet) => isOwn(sheet) && (one.batch.sheets.some(isFirst) || isWanted(sheet))),
    ),
  );
}
