import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { placeCells } from "../../catalog/site/image-columns.ts";
import type { Table } from "../../catalog/table/table.ts";
import { type Problems, ZarriumError } from "../../errors.ts";
import type { PictureFormat } from "../../imaging/encode/encode.ts";
import { getOrCompute } from "../../maps.ts";
import { findImages } from "../../pipeline/discover/search.ts";
import { type RenderOptions, renderSettings, stretchOf } from "../../pipeline/input/render-settings.ts";
import type { SearchOptions } from "../../pipeline/input/source.ts";
import { type Image, type Plate, sortedByPath } from "../../pipeline/model/images.ts";
import { resolveOutput } from "../../pipeline/output/output-folder.ts";
import { type Job, subjectOf } from "../../pipeline/render/job.ts";
import { Renderer } from "../../pipeline/render/renderer.ts";
import type { OnProgress } from "../../progress.ts";
import { realPath } from "../../storage/disk/real-path.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import { StoreOpener } from "../../storage/location.ts";
import { type Naming, namePictures, type PictureNames } from "./naming.ts";

export interface MipsOptions extends SearchOptions, RenderOptions, Naming {
  source?: string;
  inputCsv?: string;
  output: string;
  /** Where the paths are read from. */
  baseUrl?: string;
  thumbnailSize: number;
  mipSize?: number;
  skipExisting?: boolean;
  thumbnailColumn: string;
  onProgress?: OnProgress;
}

/** What is to be drawn, and how the files are then listed. */
export interface Subjects extends Problems {
  subjects: (Image | Plate)[];
  tableOf(pictures: Map<Image | Plate, PictureNames>): Table;
}

export interface MipsResult extends Problems {
  table: Table;
  rendered: number;
  skipped: number;
}

const LARGEST_MIP = 2048;
const TYPES: Record<string, PictureFormat["type"]> = { png: "png", jpg: "jpeg", jpeg: "jpeg", webp: "webp" };

/** Writes a projection and a thumbnail of each image, as files with names of their own. */
export async function mips(options: MipsOptions): Promise<MipsResult> {
  const folder = resolveOutput(options.output);
  const formats = formatsOf(options);
  stretchOf(options);
  const opener = new StoreOpener();
  const renderer = new Renderer(options.workers);
  try {
    renderer.start();
    const { subjects, failures, warnings, tableOf } = options.inputCsv
      ? await (await import("./from-table.ts")).subjectsOfTable(options.inputCsv, options, opener)
      : await subjectsOfScan(options, folder, opener);
    const pictures = new Map<Image | Plate, PictureNames>();
    const asGiven = (path: string): string => `${options.output.replace(/\/$/, "")}/${path}`;
    const rendering = { ...options, projection: options.projection ?? "max" };
    const names = namePictures(subjects, options);
    const record = (index: number): void =>
      void pictures.set(subjects[index], {
        mip: asGiven(names[index].mip),
        thumbnail: asGiven(names[index].thumbnail),
      });

    const jobs: (Job & { index: number })[] = [];
    for (const [index, subject] of subjects.entries()) {
      const { path, groupPath, location } = subject;
      const group = { path, groupPath };
      const { mip, thumbnail } = names[index];
      if (options.skipExisting && existsSync(join(folder, thumbnail))) record(index);
      else if (isInStore(join(folder, mip), subject)) {
        const message = "Its pictures would be written inside it.";
        failures.push({ ...group, message, hint: "Choose another folder with -o." });
      } else {
        const settings = renderSettings(rendering, options.mipSize ?? options.thumbnailSize, location);
        // The thumbnail comes last, since --skip-existing takes it to mean that both are there.
        const outputs = [
          { path: mip, format: formats.mip },
          { path: thumbnail, format: formats.thumbnail },
        ];
        jobs.push({ index, group, location, subject: subjectOf(subject), settings, folder, outputs });
      }
    }
    const skipped = pictures.size;
    await renderer.run(jobs, options.onProgress, ({ index, group }, outcome) => {
      if (outcome.status === "failed") failures.push(outcome.problem);
      else if (outcome.status === "empty") {
        const cause = outcome.isCertain
          ? "It has no pixels yet"
          : "No pixels were found where they were sought";
        warnings.push({ ...group, message: `${cause}, so it has no picture.` });
      } else if (outcome.status === "ok") {
        record(index);
        const sampled = outcome.rendering.sampled
          ? ["It is larger than --budget, so its picture is of a sample."]
          : [];
        warnings.push(...[...outcome.warnings, ...sampled].map((message) => ({ ...group, message })));
      }
    });
    return {
      table: tableOf(pictures),
      rendered: pictures.size - skipped,
      skipped,
      failures: sortedByPath(failures),
      warnings: sortedByPath(warnings),
    };
  } finally {
    await renderer.close();
  }
}

async function subjectsOfScan(options: MipsOptions, folder: string, opener: StoreOpener): Promise<Subjects> {
  const { source, baseUrl } = options;
  if (!source)
    throw new ZarriumError("There is nothing to read.", {
      hint: "Name a folder or URL, or give --input-csv.",
    });
  const found = await findImages([source], { ...options, skip: folder }, opener);
  const base = baseUrl && (isUrl(baseUrl) ? baseUrl : resolve(baseUrl));
  const images = found.images.map((image) =>
    base ? { ...image, location: { ...image.location, source: base } } : image,
  );
  const hasGroups = images.some(({ groupPath }) => groupPath !== "/");
  return {
    subjects: images,
    failures: found.failures,
    warnings: found.warnings,
    tableOf: (pictures) => ({
      columns: ["path", "name", "thumbnail_path", "mip_path", ...(hasGroups ? ["group_path"] : [])],
      rows: images.flatMap((image) => {
        const [path, name, group] = placeCells(image);
        const files = pictures.get(image);
        return files ? [[path, name, files.thumbnail, files.mip, ...(hasGroups ? [group] : [])]] : [];
      }),
    }),
  };
}

function formatsOf({
  mipFilename,
  thumbFilename,
  thumbnailSize,
  mipSize = thumbnailSize,
}: MipsOptions): Record<keyof PictureNames, PictureFormat> {
  const typeOf = (name: string): PictureFormat["type"] => {
    const extension = /^[^/\\]*\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "";
    if (Object.hasOwn(TYPES, extension)) return TYPES[extension];
    throw new ZarriumError(`"${name}" cannot name a picture.`, {
      hint: "Use a file name that ends in .png, .jpg or .webp.",
    });
  };
  return {
    mip: { type: typeOf(mipFilename), minEdge: 1, maxEdge: Math.max(LARGEST_MIP, 2 * mipSize), quality: 95 },
    thumbnail: { type: typeOf(thumbFilename), minEdge: thumbnailSize, maxEdge: thumbnailSize, quality: 90 },
  };
}

const realSources = new Map<string, string>();

/** The folder for the pictures of a store with no `.zarr` in its name can be the store itself. */
function isInStore(file: string, { location: { source, key } }: Image | Plate): boolean {
  if (isUrl(source) || !existsSync(source)) return false;
  const real = getOrCompute(realSources, source, () => realPath(source));
  return file.startsWith(join(real, key) + sep);
}
