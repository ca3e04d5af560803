/** One choice and one set of windows for many fields, so that a treated well can be compared with a control. */
import { groupBy } from "../maps.ts";
import type { ImageMetadata } from "../ngff/model.ts";
import type { Plane } from "../zarr/values.ts";
import { type ChosenView, type DrawSettings, readChosen, type SharedStyle, styleOf } from "./draw.ts";
import { spread } from "./projection/depth-plan.ts";
import type { Projector } from "./projection/projector.ts";
import type { Choice } from "./survey/choose.ts";
import { profileOf } from "./survey/profile.ts";
import { scattered } from "./survey/scatter.ts";
import { usualChoice } from "./survey/survey.ts";

const SAMPLED_FIELDS = 9;
/** Of each sampled field, this many bands of this many rows go into the statistics. */
const BANDS = { count: 16, rows: 16 };

/** The fields that stand for the rest. It depends on their order alone, so shards agree on it. */
export function sampleOf<Field>(fields: Field[]): Field[] {
  // Steps of the golden ratio avoid landing in one column, where a plate has its controls.
  const positions = Array.from({ length: SAMPLED_FIELDS }, (_, nth) => scattered(nth, fields.length));
  return fields.length <= SAMPLED_FIELDS
    ? fields
    : [...new Set(positions)].sort((a, b) => a - b).map((at) => fields[at]);
}

/** The choice that most of the sample would make, with windows for all of it. Undefined where none has pixels. */
export async function shareStyle(
  sample: ImageMetadata[],
  given: DrawSettings,
  projector: Projector,
  onFault: () => undefined = () => undefined,
): Promise<SharedStyle | undefined> {
  const settings = { ...given, depth: undefined, shared: undefined };
  const read = async (image: ImageMetadata, shared?: SharedStyle): Promise<ChosenView | undefined> => {
    // A field that cannot be read is reported by itself.
    const chosen = await readChosen(image, { ...settings, shared }, projector).catch(onFault);
    return chosen && "view" in chosen ? chosen : undefined;
  };
  const fields: {
    image: ImageMetadata;
    choice: SharedStyle["choice"];
    bands: Map<number, Plane>;
    hasSignal: boolean;
  }[] = [];
  for (const image of sample) {
    const chosen = await read(image);
    if (!chosen) continue;
    const { values } = chosen.view;
    const hasSignal = [...values.values()].some((plane) => profileOf(plane, image.dtype).structure > 0);
    fields.push({
      image,
      choice: portable(chosen.choice, usualChoice(chosen.image, settings)),
      bands: bandsOf(values),
      hasSignal,
    });
  }
  if (fields.length === 0) return undefined;
  const keyOf = ({ choice }: (typeof fields)[number]): string => JSON.stringify({ ...choice, reasons: [] });
  const voters = fields.some(({ hasSignal }) => hasSignal)
    ? fields.filter(({ hasSignal }) => hasSignal)
    : fields;
  const [[leader]] = [...groupBy(voters, keyOf).values()].sort((a, b) => b.length - a.length);
  const own = { choice: leader.choice, ...styleOf(leader.image, leader.bands, !!settings.channels) };

  const all: Map<number, Plane>[] = [];
  for (const field of fields) {
    const values = keyOf(field) === keyOf(leader) ? field.bands : (await read(field.image, own))?.view.values;
    if (values) all.push(bandsOf(values));
  }
  const pooled = new Map(
    [...leader.bands.keys()].map((channel) => [
      channel,
      joined(all.map((bands) => bands.get(channel) as Plane)),
    ]),
  );
  return { choice: leader.choice, ...styleOf(leader.image, pooled, !!settings.channels) };
}

/** Without what belongs to one field: its box, and its middle plane. */
function portable({ box, z, reasons, ...choice }: Choice, usual: Choice): SharedStyle["choice"] {
  return {
    ...choice,
    z: z === usual.z ? undefined : z,
    reasons: reasons.filter((reason) => !box || !reason.startsWith("the box")),
  };
}

function bandsOf(values: Map<number, Plane>): Map<number, Plane> {
  const { count, rows } = BANDS;
  const cut = ({ data, width, height }: Plane): Plane => {
    if (height <= count * rows) return { data, width, height };
    const band = (top: number): Plane => ({
      data: data.subarray(top * width, (top + rows) * width),
      width,
      height: rows,
    });
    return joined(spread(height - rows + 1, count).map(band));
  };
  return new Map([...values].map(([channel, plane]) => [channel, cut(plane)]));
}

/** Planes one below the other, each cut to the middle columns of the narrowest. */
function joined(planes: Plane[]): Plane {
  const width = Math.min(...planes.map((plane) => plane.width));
  const height = planes.reduce((sum, plane) => sum + plane.height, 0);
  const data = new (planes[0].data.constructor as new (length: number) => Plane["data"])(width * height);
  let to = 0;
  for (const plane of planes) {
    for (let from = (plane.width - width) >> 1; from < plane.data.length; from += plane.width, to += width)
      data.set(plane.data.subarray(from, from + width), to);
  }
  return { data, width, height };
}
