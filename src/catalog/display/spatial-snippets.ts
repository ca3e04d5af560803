/** Python that draws an image of a SpatialData store with its labels. All names come quoted. */

/** Each label image is read and drawn whole, so a snippet names only the first few. */
const MOST_LABELS = 4;

/** Both libraries take a channel by its name, and refuse or ignore an index. */
const FIRST_CHANNEL = "channel = spatialdata.models.get_channel_names(image)[0]";

export interface QuotedNames {
  store: string;
  image: string;
  system?: string;
  labels: string[];
}

/** Of an image with too many channels to blend, it draws the first. */
export function spatialDataPlot(
  { store, image, system, labels }: QuotedNames,
  hasManyChannels = false,
): string {
  const steps = [
    `sdata.pl.render_images(${image}${hasManyChannels ? ", channel=channel" : ""})`,
    ...labels.slice(0, MOST_LABELS).map((label) => `.pl.render_labels(${label})`),
    `.pl.show(${system ?? ""})`,
  ];
  return [
    "import spatialdata",
    "import spatialdata_plot  # adds .pl",
    "",
    `sdata = spatialdata.read_zarr(${store})`,
    `image = sdata.images[${image}]`,
    ...(hasManyChannels ? [FIRST_CHANNEL] : []),
    "(",
    ...steps.map((step) => `    ${step}`),
    ")",
  ].join("\n");
}

/** SPArrOW draws an image or labels, never both, and with no `channel` a large panel for each. */
export function sparrowPlot({ store, image, system, labels }: QuotedNames): string {
  const where = system === undefined || system === '"global"' ? "" : `, to_coordinate_system=${system}`;
  return [
    "# pip install git+https://github.com/saeyslab/napari-sparrow.git",
    "import sparrow as sp",
    "import spatialdata",
    "",
    `sdata = spatialdata.read_zarr(${store})`,
    `image = sdata.images[${image}]`,
    FIRST_CHANNEL,
    `sp.pl.plot_image(sdata, img_layer=${image}, channel=channel${where})`,
    ...labels.slice(0, MOST_LABELS).map((label) => `sp.pl.plot_labels(sdata, labels_layer=${label}${where})`),
  ].join("\n");
}
