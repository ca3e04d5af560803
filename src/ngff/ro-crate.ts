import { asList, asRecord, asText, type Json } from "./json.ts";
import type { About } from "./model.ts";

/** Reads an RO-Crate as the OME 2024 NGFF challenge writes it. Entries are found by type, since links are often missing. */
export function parseCrate(crate: Json): About {
  const entries = asList(crate["@graph"]).map(asRecord);
  const root = entries.find((entry) => entry["@id"] === "./") ?? {};
  const ofType = (type: string, key: string): unknown[] =>
    entries.filter((entry) => [entry["@type"]].flat().includes(type)).map((entry) => entry[key]);
  return {
    name: textOf(root.name),
    description: textOf(root.description),
    license: textOf(root.license),
    organism: textOf(ofType("biosample", "organism_classification")),
    modality: textOf(ofType("image_acquisition", "fbbi_id")),
  };
}

/** JSON-LD gives a value as text, a reference, a value object, or a list of those. */
function textOf(value: unknown): string | undefined {
  const texts = [value]
    .flat(2)
    .flatMap((item) => asText(item) ?? asText(asRecord(item)["@value"] ?? asRecord(item)["@id"]) ?? []);
  return [...new Set(texts)].join(", ") || undefined;
}
