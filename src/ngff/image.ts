import { parseChannels, parseDefaults } from "./channels.ts";
import { asRecord, asText, isRecord, type Json } from "./json.ts";
import type { ImageMetadata } from "./model.ts";
import type { Multiscale, Pyramid } from "./multiscale.ts";
import type { XmlImage } from "./ome-xml.ts";

type Description = Omit<
  ImageMetadata,
  "path" | "groupPath" | "zarrFormat" | "container" | "labels" | "labelImages" | "warnings"
>;

/** The part of an image's metadata that does not depend on where it was found. */
export function describeImage(
  attributes: Json,
  multiscale: Multiscale,
  { axes, roles, levels }: Pyramid,
  xml: XmlImage | undefined,
  warn: (message: string) => void,
): Description {
  const [{ shape, encoding }] = levels;
  // Early SpatialData kept channel names under a key of its own.
  const first = asRecord(Array.isArray(attributes.multiscales) ? attributes.multiscales[0] : undefined);
  const omero = asRecord(attributes.omero ?? attributes.channels_metadata ?? asRecord(first.metadata).omero);
  return {
    title: xml?.name ?? multiscale.name ?? asText(omero.name),
    ngffVersion: multiscale.version,
    axes,
    roles,
    shape,
    dtype: encoding.dtype,
    levels,
    channels: parseChannels(omero, xml?.channels ?? [], roles.c === undefined ? 1 : shape[roles.c], warn),
    hasOmero: isRecord(attributes.omero),
    defaults: parseDefaults(omero),
    acquisitionDate: xml?.acquisitionDate,
  };
}
