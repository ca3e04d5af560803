import { XMLParser } from "fast-xml-parser";
import { holdTo, LIMITS } from "../limits.ts";
import { colorFromRgba } from "./colors.ts";
import { asList, asNumber, asRecord, asText, type Json } from "./json.ts";

export type XmlImage = ReturnType<typeof parseOmeXml>[number];

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  removeNSPrefix: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name, _path, _isLeaf, isAttribute) =>
    !isAttribute &&
    ["Image", "Channel", "Instrument", "Objective", "Plate", "Well", "WellSample"].includes(name),
  maxNestedTags: LIMITS.metadataNesting.most,
});

/** Cuts out the vendor's own metadata, which is most of a large file. */
function withoutAnnotations(xml: string): string {
  const start = /<((?:\w{1,32}:)?StructuredAnnotations)[\s>]/.exec(xml);
  const closing = `</${start?.[1]}>`;
  const end = xml.lastIndexOf(closing);
  return start && end > start.index ? xml.slice(0, start.index) + xml.slice(end + closing.length) : xml;
}

function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** The images of an OME-XML document, in order. Throws where it is not one. */
export function parseOmeXml(xml: string) {
  const wanted = withoutAnnotations(xml);
  // OME-XML has no use for a document type, whose entities could expand without bound.
  if (/<!(DOCTYPE|ENTITY)/.test(wanted)) throw new Error("it declares a document type");
  holdTo(LIMITS.xmlParts, countOf("<", wanted) + countOf("=", wanted), "it");
  const document = asRecord(parser.parse(wanted));
  if (!("OME" in document)) throw new Error("it has no OME element");
  const fields = fieldsById(asList(asRecord(document.OME).Plate)[0]);
  const instruments = asList(asRecord(document.OME).Instrument).map(asRecord);
  return asList(asRecord(document.OME).Image)
    .map(asRecord)
    .map((image) => ({
      name: asText(image.Name),
      acquisitionDate: asText(image.AcquisitionDate),
      ...opticsOf(image, instruments),
      width: asNumber(asRecord(image.Pixels).SizeX),
      height: asNumber(asRecord(image.Pixels).SizeY),
      field: fields.get(image.ID),
      channels: asList(asRecord(image.Pixels).Channel)
        .map(asRecord)
        .map((channel) => {
          const rgba = asNumber(channel.Color);
          return { name: asText(channel.Name), color: rgba === undefined ? undefined : colorFromRgba(rgba) };
        }),
    }));
}

/** An image that names no instrument or objective has the file's only one. */
function opticsOf(image: Json, instruments: Json[]): { microscope?: string; objective?: string } {
  const named = (all: Json[], reference: unknown): Json | undefined => {
    const id = asRecord(reference).ID;
    return all.find(({ ID }) => (id === undefined ? all.length === 1 : ID === id));
  };
  const instrument = named(instruments, image.InstrumentRef);
  const objectives = (instrument ? [instrument] : instruments).flatMap((one) => asList(one.Objective));
  const objective = named(objectives.map(asRecord), image.ObjectiveSettings);
  return {
    microscope: makeOf(asRecord(instrument?.Microscope)),
    objective: objective && objectiveOf(objective),
  };
}

/** Like `Zeiss LSM 880`. */
function makeOf({ Manufacturer, Model }: Json): string | undefined {
  const [maker = "", model = ""] = [Manufacturer, Model].map((text) =>
    asText(text)
      ?.trim()
      .replace(/^(unknown|other)$/i, ""),
  );
  return (
    (model.toLowerCase().includes(maker.toLowerCase()) ? model : `${maker} ${model}`.trim()) || undefined
  );
}

/** Like `63×/1.4 oil`, so that one lens is one value however its vendor's software names it. Else its make. */
function objectiveOf(objective: Json): string | undefined {
  const [power, aperture] = [objective.NominalMagnification, objective.LensNA].map((value) =>
    Number(Math.max(0, asNumber(value) ?? 0).toPrecision(3)),
  );
  if (!power) return makeOf(objective);
  const immersion = /^(oil|water|air|glycerol|multi)/i.exec(asText(objective.Immersion) ?? "")?.[0];
  return `${power}×${aperture ? `/${aperture}` : ""}${immersion ? ` ${immersion.toLowerCase()}` : ""}`;
}

/** Each image's place in a plate, all counted from 0. */
function fieldsById(plate: unknown) {
  const fields = new Map<unknown, { row: number; column: number; index: number }>();
  for (const well of asList(asRecord(plate).Well).map(asRecord)) {
    const [row, column] = [asNumber(well.Row), asNumber(well.Column)];
    asList(well.WellSample).forEach((sample, index) => {
      const id = asRecord(asRecord(sample).ImageRef).ID;
      if (id && row !== undefined && column !== undefined) fields.set(id, { row, column, index });
    });
  }
  return fields;
}
