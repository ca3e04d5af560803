import { sampleOf } from "../../imaging/shared-style.ts";
import { groupBy } from "../../maps.ts";
import type { ImageMetadata } from "../../ngff/model.ts";
import { applyRules, type RuledOptions } from "../input/render-rules.ts";
import { extraChoices, renderSettings } from "../input/render-settings.ts";
import { digest } from "../model/digest.ts";
import { type Entry, idsBySubject, type ReadEntry } from "../model/entry.ts";
import type { Image } from "../model/images.ts";
import { type Job, type Output, subjectOf } from "./job.ts";

const FORMATS = {
  thumbnails: { type: "jpeg", minEdge: 256, maxEdge: 400, quality: 82 },
  previews: { type: "jpeg", minEdge: 1, maxEdge: 1024, quality: 85, fillsPage: true },
} as const;
/** A plate's page cuts its wells out of the preview, and would blur them in enlarging it. */
const PLATE_FORMATS = { ...FORMATS, previews: { ...FORMATS.previews, minEdge: 512 } };
const EXTRAS_FOLDER = "extras";
/** A level this large is sharp enough for a preview, and the next one up costs four to eight times as much. */
const LEVEL_EDGE = 700;

/** An image or plate to draw. A plate and its fields share a `style`. */
export type Drawable = Pick<ReadEntry, "id" | "subject"> & { style?: StyleSource };

interface StyleSource {
  /** The same for as long as the plate has such fields. */
  name: string;
  sample: Image[];
  /** Some of the plate's fields are out of reach. */
  isPartial: boolean;
}

/** `warnings` are about the rules that match it. */
export type SiteJob = Job & { id: string; warnings?: string[]; isPartial?: boolean };

/** Each once, though a table may name a store twice. */
export function drawablesOf(entries: Entry[]): Drawable[] {
  const ids = idsBySubject(entries);
  const read = new Set(entries.flatMap<unknown>(({ state, subject }) => (state === "read" ? subject : [])));
  const styles = new Map<unknown, StyleSource>();
  for (const { id, state, subject: plate } of entries) {
    if (!plate || !("wells" in plate)) continue;
    for (const [kind, fields] of groupBy<ImageMetadata, string>(plate.fields, kindOfField)) {
      const sample = sampleOf(fields.filter((field) => read.has(field))) as Image[];
      const style = { name: id + kind, sample, isPartial: state === "kept" };
      if (fields.length > 1) for (const field of fields) styles.set(field, style);
    }
    const shown = styles.get(plate.fields.find(({ acquisition }) => acquisition === plate.acquisitions?.[0]));
    if (shown) styles.set(plate, shown);
  }
  return entries.flatMap((entry) =>
    entry.state === "read" && ids.get(entry.subject) === entry.id
      ? { id: entry.id, subject: entry.subject, style: styles.get(entry.subject) }
      : [],
  );
}

/** Fields can share a style where they are of one acquisition, and differ at most in their size in space. */
function kindOfField({ acquisition, dtype, roles, shape, channels }: ImageMetadata): string {
  const sizes = shape.map((size, axis) => ([roles.x, roles.y, roles.z].includes(axis) ? size > 1 : size));
  return JSON.stringify([acquisition, dtype, roles, sizes, channels.map(({ name }) => name)]);
}

/** The job that finds the style for another, if that shares one. Those of one source and settings have one id. */
export function styleJobFor(
  { settings: own, location, folder }: Job,
  { name, sample, isPartial }: StyleSource,
): SiteJob | undefined {
  // Zarrcade's contrast is each image's own.
  if (own.stretch) return undefined;
  const settings = { ...own, edge: LEVEL_EDGE, stretch: undefined };
  const [{ path, groupPath }] = sample;
  const id = `style-${digest(JSON.stringify([name, settings]))}`;
  return {
    id,
    group: { path, groupPath },
    location,
    subject: sample[0],
    sample,
    settings,
    folder,
    outputs: [],
    isPartial,
  };
}

export function jobFor({ id, subject }: Drawable, given: RuledOptions, site: string): SiteJob {
  const { path, groupPath, location } = subject;
  const { options, position, warnings } = applyRules(given, subject);
  const isPlate = "wells" in subject;
  const outputs = Object.entries(isPlate ? PLATE_FORMATS : FORMATS).map(
    ([kind, format]): Output => ({
      format,
      path: `${kind}/${id.slice(0, 2)}/${id}`,
      isNamedByContent: true,
    }),
  );
  return {
    id,
    group: { path, groupPath },
    location,
    subject: subjectOf(subject),
    settings: {
      ...renderSettings(options, isPlate ? FORMATS.previews.maxEdge : LEVEL_EDGE, location),
      ...position,
      surveys: true,
    },
    warnings,
    folder: site,
    outputs,
    extras: isPlate
      ? undefined
      : {
          choices: extraChoices(options, subject.well !== undefined),
          stem: `${EXTRAS_FOLDER}/${id.slice(0, 2)}/${id}`,
        },
  };
}
