import type { Warn } from "../errors.ts";
import { parseChannels, parseDefaults } from "./channels.ts";
import { flawsOf } from "./flaws.ts";
import { asRecord, asText, isRecord, type Json } from "./json.ts";
import type { Multiscale, Pyramid } from "./multiscale.ts";
import type { XmlImage } from "./ome-xml.ts";
import { withPrimaries } from "./primaries.ts";

/** The part of an image's metadata that does not depend on where it was found. */
export function describeImage(
  attributes: Json,
  multiscale: Multiscale,
  { axes, roles, levels }: Pyramid,
  xml: XmlImage | undefined,
  warn: Warn,
) {
  const [{ shape, encoding }] = levels;
  const omero = findOmero(attributes, warn);
  const sizeOf = (axis: number | undefined): number => (axis === undefined ? 1 : shape[axis]);
  if (xml?.width && xml.height && (xml.width !== shape[roles.x] || xml.height !== shape[roles.y])) {
    warn(
      `The OME-XML describes ${xml.width} × ${xml.height} pixels, but the array has ${shape[roles.x]} × ${shape[roles.y]}; its names may be another image's.`,
    );
  }
  return {
    title: xml?.name ?? multiscale.name ?? asText(omero.name),
    ngffVersion: multiscale.version,
    axes,
    roles,
    shape,
    dtype: encoding.dtype,
    levels,
    channels: withPrimaries(
      parseChannels(omero, xml?.channels ?? [], sizeOf(roles.c), warn),
      roles,
      encoding.dtype,
    ),
    hasOmero: isRecord(attributes.omero),
    flaws: flawsOf(attributes),
    defaults: parseDefaults(omero, { z: sizeOf(roles.z), t: sizeOf(roles.t) }, warn),
    acquisitionDate: xml?.acquisitionDate,
    microscope: xml?.microscope,
    objective: xml?.objective,
  };
}

function findOmero(attributes: Json, warn: Warn): Json {
  // Early SpatialData kept channel names under a key of its own.
  const beside = attributes.omero ?? attributes.channels_metadata;
  if (beside) return asRecord(beside);
  // ome-zarr-py can write `omero` inside the multiscale.
  const first = asRecord([attributes.multiscales].flat()[0]);
  const within = first.omero ?? asRecord(first.metadata).omero;
  if (within) warn("`omero` stands inside `multiscales`; it was read from there.");
  return asRecord(within);
}
