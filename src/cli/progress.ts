import { createRequire } from "node:module";
import type { SingleBar } from "cli-progress";
import type { OnProgress, Progress } from "../progress.ts";
import { countOf } from "../words.ts";
import { formatSeconds, say } from "./messages.ts";

const LABELS: Record<Progress["step"], string> = {
  discover: "Finding images",
  render: "Rendering",
  embed: "Embedding",
  publish: "Writing the site",
};
const MS_BETWEEN_LINES = 30_000;

/** Runs `work` with a progress bar on a terminal, and with a few plain lines elsewhere. */
export function withProgress<Options, Result>(
  options: Options,
  work: (options: Options & { onProgress: OnProgress }) => Promise<Result>,
): Promise<Result> {
  const bar = process.stderr.isTTY && process.env.TERM !== "dumb" ? createBar() : undefined;
  let step: Progress["step"] | undefined;
  let started = 0;
  let lastLine = 0;
  function onProgress(progress: Progress): void {
    const now = performance.now();
    const isNew = progress.step !== step;
    if (isNew) [step, started] = [progress.step, now];
    if (bar) {
      const payload = { label: LABELS[progress.step], status: statusOf(progress, (now - started) / 1000) };
      if (isNew) bar.stop();
      if (isNew) bar.start(progress.total ?? 0, progress.done, payload);
      else bar.update(progress.done, payload);
    } else if (isNew || now - lastLine > MS_BETWEEN_LINES) {
      lastLine = now;
      const size =
        progress.total && progress.step !== "discover" ? ` ${countOf(progress.total, "image")}` : "";
      say(LABELS[progress.step] + (isNew ? size : `: ${statusOf(progress, (now - started) / 1000)}`));
    }
  }
  return work({ ...options, onProgress }).finally(() => bar?.stop());
}

function statusOf({ done, total }: Progress, seconds: number): string {
  if (total === undefined) return done > 0 ? `${done} so far` : "";
  if (done === 0 || seconds === 0) return `${done}/${total}`;
  const rate = done / seconds;
  return `${done}/${total}, ${Number(rate.toPrecision(2))}/s, ${formatSeconds((total - done) / rate)} left`;
}

function createBar(): SingleBar {
  // Loaded only for a terminal.
  const { SingleBar, Format, Presets } = createRequire(import.meta.url)(
    "cli-progress",
  ) as typeof import("cli-progress");
  return new SingleBar(
    {
      clearOnComplete: true,
      barsize: 24,
      // Otherwise the bar turns line wrapping off, and after a Ctrl-C it would stay off.
      linewrap: true,
      format: (options, { progress, total }, { label, status }) =>
        [label, total > 0 && Format.BarFormat(progress, options), status].filter(Boolean).join(" "),
    },
    Presets.shades_classic,
  );
}
