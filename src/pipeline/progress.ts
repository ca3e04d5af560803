export interface Progress {
  step: "discover" | "render" | "publish";
  done: number;
  /** Absent where it is not known yet. */
  total?: number;
}

export type OnProgress = (progress: Progress) => void;
