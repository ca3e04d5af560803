/** The one gate for privacy. All text that is published passes it; omitted columns, local paths and secrets do not. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { sep } from "node:path";
import type { Config } from "../../catalog/config/config.ts";
import { omittedColumns } from "../../catalog/config/fit-config.ts";
import type { Picture } from "../../catalog/site/details.ts";
import { ABOUT_COLUMNS } from "../../catalog/site/image-columns.ts";
import { OPTICS_COLUMNS } from "../../catalog/site/layout.ts";
import { type ColumnSource, type ColumnTable, gatherColumns } from "../../catalog/table/columns.ts";
import { findColumn } from "../../catalog/table/table.ts";
import { type Problem, ZarriumError } from "../../errors.ts";
import type { Channel, ImageMetadata, PlateMetadata } from "../../ngff/model.ts";
import { withoutTokens } from "../../secrets.ts";
import { sharingParts } from "../../sharing.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import type { BuildRequest } from "../input/build-request.ts";
import { isLocalPath, leadsAway } from "../input/local-paths.ts";
import { NEEDED_COLUMNS } from "../model/columns.ts";
import type { StoreTable } from "../model/entry.ts";
import { KeptColumns } from "./kept-columns.ts";
import { publicSpatial } from "./public-spatial.ts";

/** The columns that hold a store's own words, which a warning or a failure may quote. */
const QUOTED_COLUMNS = ["image_name", "plate", "labels", "channel_names", ...ABOUT_COLUMNS];
const WEB_URL = /\b(?!file:)[a-z][a-z0-9+.-]+:\/\/[^\s"<>]+/gi;
/** Two names or more. A name may hold spaces, so a slash after a space starts another path. */
const ABSOLUTE_PATH = /(?<![^\s"'(=,;|[])(?:file:\/\/)?((?:[a-z]:)?(?:[\\/][^\\/\n]*[^\\/\s]){2,})/gi;
/** It may be a link or a share that visitors know, so it is only pointed out. */
const FOREIGN_PATH = /^(~\/|[a-z]:\\|\\\\|file:|\/[^/\s]+\/)/i;
/** What `mips` calls the columns that list its files. */
const MIPS_COLUMN = /^(mip_path|thumbnail_path|thumbnail_url)\b/;
const MANY_COLUMNS = 500;

export class Gate {
  readonly #omitted: string[];
  readonly #kept: KeptColumns;
  readonly #verbatim: string[];
  readonly #omitsQuoted: boolean;
  readonly #sharedChannels = sharingParts<Channel[]>();

  /** `known` are all the columns that there could be. Throws where the config omits another, or a needed one. */
  constructor({ config, options, sheets }: BuildRequest, known: string[], tables: StoreTable[]) {
    this.#omitted = omittedColumns(config, known, options.config ?? "");
    const users = [...tables, ...sheets.map(({ table }) => table)];
    this.#kept = new KeptColumns(config.data.keepColumns, users, known, options);
    this.#verbatim = config.data.verbatimColumns ?? [];
    this.#omitsQuoted = QUOTED_COLUMNS.some((name) => this.#omits(name));
    const given = users.flatMap(({ columns }) => columns);
    const paths = ["path", ...tables.map(({ columns, at }) => columns[at.path])];
    const needed = this.#omitted.find(
      (name) => paths.includes(name) || (NEEDED_COLUMNS.includes(name) && !given.includes(name)),
    );
    if (needed === undefined) return;
    throw new ZarriumError(
      `${options.config}: data.omitColumns names "${needed}", which the gallery needs to find its images.`,
      {
        hint: "Use display.hideColumns to keep it off the pages, or --exclude to leave the images out.",
      },
    );
  }

  table(
    columns: ColumnSource[],
    rowCount: number,
  ): { table: ColumnTable; notes: string[]; warnings: Problem[] } {
    const [notes, changed] = [[] as string[], new Map<string, string>()];
    const foreign = new Map<string, string>();
    const [plate, group] = ["plate", "group_path"].map((wanted) =>
      columns.find(({ name }) => name === wanted),
    );
    const admitted = columns.flatMap((offered): ColumnSource[] => {
      const { name } = offered;
      const column = this.#kept.withoutDropped(offered);
      if (!column || this.#omits(name)) return [];
      if (NEEDED_COLUMNS.includes(name) || findColumn(this.#verbatim, name)) return [column];
      if (listsLocalPictures(column, rowCount)) {
        notes.push(`The column "${name}" lists picture files on this machine, and is not published.`);
        return [];
      }
      const cell = (row: number): string => {
        const typed =
          name === "image_name" ? this.#title(column.cell(row), plate?.cell(row)) : column.cell(row);
        const text = publicText(typed ?? "");
        if (typed && text !== typed) changed.set(name, changed.get(name) ?? text);
        // SpatialData names an image by its group.
        else if (FOREIGN_PATH.test(text) && text !== group?.cell(row))
          foreign.set(name, foreign.get(name) ?? text);
        return text;
      };
      return [{ name, cell }];
    });
    const table = gatherColumns(admitted, rowCount);
    if (admitted.length > MANY_COLUMNS)
      notes.push("So many columns make every page large. The config's data.keepColumns chooses among them.");
    const warnings = [...changed].map(([name, example]) => ({
      path: "",
      message: `The column "${name}" holds local paths, passwords or tokens, and is published without them, as in "${example}".`,
      hint: "To publish it as it is, name it in the config's data.verbatimColumns.",
    }));
    for (const [name, example] of foreign) {
      const message = `The column "${name}" is published with what looks like another machine's paths, such as "${example}".`;
      warnings.push({ path: "", message, hint: "To keep it out, name it in the config's data.omitColumns." });
    }
    return { table, notes, warnings: [...this.#kept.warnings, ...warnings] };
  }

  config(config: Config): Config {
    const { display, filters } = config;
    return {
      ...config,
      // Sheets and rules may name local paths, columns and channels, and the pages have no use for them.
      sheets: undefined,
      render: config.render && { ...config.render, rules: undefined },
      display: { ...display, hideColumns: display.hideColumns.filter((name) => !this.#omits(name)) },
      filters: filters?.filter(({ column }) => !this.#omits(column)),
    };
  }

  image({ location: _, ...image }: ImageMetadata & { location?: unknown }): ImageMetadata {
    const about = Object.entries(image.about ?? {})
      .filter(([key]) => !this.#omits(key === "name" ? "dataset_name" : key))
      .map(([key, text]) => [key, publicText(text)]);
    const title = this.#title(image.title, image.plate);
    const optics = (key: keyof typeof OPTICS_COLUMNS): string | undefined =>
      image[key] && !OPTICS_COLUMNS[key].some((name) => this.#omits(name))
        ? publicText(image[key])
        : undefined;
    const hasLabels = !this.#omits("labels");
    return {
      ...image,
      title: title && publicText(title),
      channels: this.#sharedChannels(
        image.channels.map((channel, index) => ({
          ...channel,
          name: this.#omits("channel_names") ? `Ch${index}` : publicText(channel.name),
        })),
      ),
      labels: hasLabels ? image.labels : [],
      labelImages: hasLabels ? image.labelImages : [],
      plate: this.#omits("plate") ? undefined : image.plate && publicText(image.plate),
      acquisition: image.acquisition && this.#acquisition(image.acquisition),
      acquisitionDate: this.#omits("acquisition_date") ? undefined : image.acquisitionDate,
      microscope: optics("microscope"),
      objective: optics("objective"),
      about: image.about && Object.fromEntries(about),
      spatial: image.spatial && publicSpatial(image.spatial, (name) => this.#omits(name), publicText),
      warnings: this.#messages(image.warnings),
    };
  }

  plate({
    location: _,
    fields,
    ...plate
  }: PlateMetadata & { location?: unknown; fields?: ImageMetadata[] }): PlateMetadata {
    return {
      ...plate,
      name: publicText(this.#title(plate.name, plate.name) ?? ""),
      acquisitions: plate.acquisitions?.map((name, at) => this.#acquisition(name) ?? String(at + 1)),
      flaws: plate.flaws ?? fields?.[0]?.flaws,
      warnings: this.#messages(plate.warnings),
    };
  }

  picture(picture: Picture): Picture {
    if (picture.status === "empty") return picture;
    if (picture.status === "failed")
      return { ...picture, message: this.#messages([picture.message])[0] ?? "Its pixels could not be read." };
    // Outlines are named after their labels.
    const extras = picture.extras && {
      ...picture.extras,
      labels: this.#omits("labels") ? undefined : picture.extras.labels,
    };
    return { ...picture, extras, warnings: this.#messages(picture.warnings) };
  }

  /** The URL of a row's own thumbnail. One that leads to a file which was not copied is of no use to a visitor. */
  thumbnail(url: string): string {
    return leadsAway(url) || url.startsWith("~") ? "" : withoutTokens(url);
  }

  #acquisition(name: string): string | undefined {
    return this.#omits("acquisition") || this.#omits("acquisition (plate)") ? undefined : publicText(name);
  }

  /** Also the copies that a join keeps under names like `Patient (sheet)`, since the user means those. */
  #omits(name: string): boolean {
    if (this.#kept.drops(name)) return true;
    return (
      !NEEDED_COLUMNS.includes(name) &&
      this.#omitted.some((base) => name === base || name.startsWith(`${base} (`))
    );
  }

  /** A plate's title is its name, and converters put that name into the titles of its fields. */
  #title(title: string | undefined, plate: string | undefined): string | undefined {
    const isPrivate = this.#omits("image_name") || (plate && this.#omits("plate") && title?.includes(plate));
    return isPrivate ? undefined : title;
  }

  #messages(messages: string[]): string[] {
    return this.#omitsQuoted ? [] : messages.map(publicText);
  }
}

/** With each URL's password and tokens taken out, and each path of this machine cut to its last name. */
function publicText(text: string): string {
  if (!/[\\/]/.test(text)) return text;
  return text
    .replace(WEB_URL, withoutTokens)
    .replace(ABSOLUTE_PATH, (whole, path: string) =>
      isLocalPath(path) || path.startsWith(homedir() + sep) ? path.replace(/^.*[\\/]/, "…/") : whole,
    );
}

/** The folders in which `mips` puts its pictures repeat the whole paths of the stores. */
function listsLocalPictures({ name, cell }: ColumnSource, rowCount: number): boolean {
  let first = "";
  for (let row = 0; row < rowCount && !first; row++) first = cell(row);
  if (isUrl(first) || !/[\\/].*\.(png|jpe?g|webp)$/i.test(first)) return false;
  return MIPS_COLUMN.test(name) || existsSync(first);
}
