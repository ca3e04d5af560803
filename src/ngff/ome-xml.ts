import { XMLParser } from "fast-xml-parser";
import { colorFromRgba } from "./colors.ts";
import { asList, asNumber, asRecord, asText } from "./json.ts";

export interface XmlChannel {
  name?: string;
  color?: string;
}

export interface XmlImage {
  name?: string;
  acquisitionDate?: string;
  width?: number;
  height?: number;
  channels: XmlChannel[];
  /** Its place in a plate, all counted from 0. */
  field?: { row: number; column: number; index: number };
}

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  removeNSPrefix: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name, _path, _isLeaf, isAttribute) =>
    !isAttribute && ["Image", "Channel", "Plate", "Well", "WellSample"].includes(name),
  // The vendor's own metadata, which is most of a large file.
  stopNodes: ["OME.StructuredAnnotations"],
});

/** The images of an OME-XML document, in order. Throws where it is not one. */
export function parseOmeXml(xml: string): XmlImage[] {
  // OME-XML has no use for a document type, whose entities could expand without bound.
  if (/<!(DOCTYPE|ENTITY)/.test(xml)) throw new Error("it declares a document type");
  const document = asRecord(parser.parse(xml));
  if (!("OME" in document)) throw new Error("it has no OME element");
  const fields = fieldsById(asList(asRecord(document.OME).Plate)[0]);
  return asList(asRecord(document.OME).Image)
    .map(asRecord)
    .map((image) => ({
      name: asText(image.Name),
      acquisitionDate: asText(image.AcquisitionDate),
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

function fieldsById(plate: unknown): Map<unknown, XmlImage["field"]> {
  const fields = new Map<unknown, XmlImage["field"]>();
  for (const well of asList(asRecord(plate).Well).map(asRecord)) {
    const [row, column] = [asNumber(well.Row), asNumber(well.Column)];
    asList(well.WellSample).forEach((sample, index) => {
      const id = asRecord(asRecord(sample).ImageRef).ID;
      if (id && row !== undefined && column !== undefined) fields.set(id, { row, column, index });
    });
  }
  return fields;
}
