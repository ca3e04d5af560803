/** What a SpatialData store holds beside its images. */

export const ELEMENT_KINDS = ["labels", "shapes", "points", "tables"] as const;
export type ElementKind = (typeof ELEMENT_KINDS)[number];

/** A store's names are in each of its images' rows. This is room for a targeted panel, and not for a transcriptome. */
export const MOST_VARIABLES = 6_500;

export interface SpatialElement {
  kind: ElementKind;
  name: string;
  /** From the store's root, like `/points/transcripts`. */
  groupPath: string;
  /** A label's x, y and z; the number of shapes or points; a table's rows and variables. Absent where it is unreadable. */
  size?: number[];
  /** A table's genes or markers. Absent where they are too many, or unreadable. */
  variables?: string[];
}

/** A coordinate system of an image, and the names of the label images that are in it too. */
export interface SharedSystem {
  system: string;
  labels: string[];
}

export interface SpatialContents {
  elements: SpatialElement[];
  /** How many more of each kind the store has. */
  more?: Partial<Record<ElementKind, number>>;
  /** The system with the most labels. */
  drawnIn?: SharedSystem;
  /** The same, counting only what is placed by a shift in x and y. */
  shiftedIn?: SharedSystem;
}
