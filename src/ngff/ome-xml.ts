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
  channels: XmlChannel[];
}

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  removeNSPrefix: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name, _path, _isLeaf, isAttribute) => !isAttribute && (name === "Image" || name === "Channel"),
  // The vendor's own metadata, which is most of a large file.
  stopNodes: ["OME.StructuredAnnotations"],
});

/** The images of an OME-XML document, in order. Throws where it is not one. */
export function parseOmeXml(xml: string): XmlImage[] {
  // OME-XML has no use for a document type, whose entities could expand without bound.
  if (/<!(DOCTYPE|ENTITY)/.test(xml)) throw new Error("it declares a document type");
  const document = asRecord(parser.parse(xml));
  if (!("OME" in document)) throw new Error("it has no OME element");
  return asList(asRecord(document.OME).Image)
    .map(asRecord)
    .map((image) => ({
      name: asText(image.Name),
      acquisitionDate: asText(image.AcquisitionDate),
      channels: asList(asRecord(image.Pixels).Channel)
        .map(asRecord)
        .map((channel) => {
          const rgba = asNumber(channel.Color);
          return { name: asText(channel.Name), color: rgba === undefined ? undefined : colorFromRgba(rgba) };
        }),
    }));
}
