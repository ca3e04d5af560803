import { listedPaths } from "../../ngff/group.ts";
import { joinKey } from "../../storage/store.ts";
import { type Group, visibleFolders } from "./hierarchy.ts";
import { readImage } from "./read-image.ts";
import { readOmeXml } from "./read-xml.ts";
import type { StoreScan } from "./store-scan.ts";

/** The images that bioformats2raw made of one file. */
export async function readSeries(scan: StoreScan, { key }: Group): Promise<void> {
  const { hierarchy } = scan;
  const [ome, xml, listing] = await Promise.all([
    hierarchy.group(joinKey(key, "OME")),
    readOmeXml(hierarchy, key),
    hierarchy.list(key),
  ]);
  const declared = listedPaths(ome?.attributes.series);
  const present = visibleFolders(listing).filter(
    (name) => !declared.some((path) => path.split("/")[0] === name),
  );
  const names = [...declared, ...present.filter((name) => name !== "OME")];
  if (!listing && declared.length === 0) {
    while (await hierarchy.node(joinKey(key, String(names.length)))) names.push(String(names.length));
  }
  await scan.attemptEach(
    names.map((name) => joinKey(key, name)),
    async (seriesKey, index) => {
      const group = await hierarchy.group(seriesKey);
      const isDeclared = index < declared.length;
      if (group?.kind !== "image") {
        if (isDeclared) scan.warn(seriesKey, "This series is declared, but absent.");
        return;
      }
      const warnings =
        isDeclared || declared.length === 0
          ? xml.warnings
          : [...xml.warnings, "This series is present, but not declared."];
      const described = xml.images[isDeclared ? index : Number(names[index])];
      await readImage(scan, group, { container: "bioformats2raw", xml: described, warnings });
    },
  );
}
