import {
  imageOmeZarrSchema,
  obsSegmentationsOmeZarrSchema,
  spatialdataZarrSchema,
  upgradeAndParse,
  VERSIONED_CONFIG_SCHEMAS,
} from "@vitessce/schemas";
import { vitessce } from "../../src/viewers/vitessce.ts";
import { AWKWARD, expect, offerOf, targetFor, test } from "./served.ts";

const OPTIONS = {
  "image.ome-zarr": imageOmeZarrSchema,
  "obsSegmentations.ome-zarr": obsSegmentationsOmeZarrSchema,
  "spatialdata.zarr": spatialdataZarrSchema,
};

/** Reads a link as vitessce.io does, and checks its config against the published schemas. */
async function configOf(link: string) {
  const url = new URLSearchParams(new URL(link).hash.slice(2)).get("url") ?? "";
  const config = await (await fetch(url)).json();
  // Parsing drops what the schema does not know.
  expect(VERSIONED_CONFIG_SCHEMAS[config.version].parse(config)).toEqual(config);
  upgradeAndParse(config);
  for (const { fileType, options = {} } of config.datasets[0].files) {
    expect(OPTIONS[fileType.replace(/\.zip$/, "")].parse(options)).toEqual(options);
  }
  return config;
}

test("a page's config holds the image and its labels, or the SpatialData store", async ({ page, served }) => {
  const filesOf = async (path: string, group?: string) => {
    const { href } = await offerOf(page, served, served.row(path, group), "Vitessce");
    return (await configOf(href ?? "")).datasets[0].files;
  };
  const nuclei = "idr-6001240/6001240_labels_v0.5.zarr";
  expect(await filesOf(nuclei)).toMatchObject([
    { fileType: "image.ome-zarr", url: `${served.url}data/${nuclei}` },
    { fileType: "obsSegmentations.ome-zarr", url: `${served.url}data/${nuclei}/labels/0` },
  ]);
  const blobs = "spatialdata-v3/blobs.sdata.zarr";
  const store = { fileType: "spatialdata.zarr", url: `${served.url}data/${blobs}` };
  expect(await filesOf(blobs, "/images/blobs_image")).toMatchObject([
    { ...store, options: { image: { path: "images/blobs_image" } } },
    { ...store, options: { obsSegmentations: { path: "labels/blobs_labels" } } },
    { ...store, options: { obsSegmentations: { path: "labels/blobs_multiscale_labels" } } },
  ]);
  const [{ url }] = await filesOf(AWKWARD);
  expect(await (await fetch(`${url}/.zattrs`)).json()).toHaveProperty("omero");
});

test("every config that is offered fits the schema", async ({ served }) => {
  const targets = await Promise.all(served.rows.map((row) => targetFor(served, row)));
  const offered = targets.filter((target) => !vitessce.refusal(target));
  expect(offered.length).toBeGreaterThan(30);
  for (const target of offered) await configOf(vitessce.link(target, vitessce.baseUrl));
});
