/** The ways in which one name is written. All text here is folded. */

/** Those that biology uses. Mu is folded to `u`, and short names like `pi` turn up in too many words. */
const GREEK: Record<string, string> = {
  α: "alpha",
  β: "beta",
  γ: "gamma",
  δ: "delta",
  ε: "epsilon",
  ζ: "zeta",
  θ: "theta",
  κ: "kappa",
  λ: "lambda",
  σ: "sigma",
  τ: "tau",
  ω: "omega",
};
const LETTER_OF = Object.fromEntries(Object.entries(GREEK).map(([letter, name]) => [name, letter]));
const LETTERS = new RegExp(Object.keys(GREEK).join("|"), "g");
const NAMES = new RegExp(Object.values(GREEK).join("|"), "g");

const MARKS = ["-", "", " ", "_"];
/** Where a name may have any of the `MARKS`: at a dash beside a letter, and where its kind of character changes. */
const JOINT = new RegExp(
  [
    /(?<=\p{L})-(?=[\p{L}\d])|(?<=\d)-(?=\p{L})/u,
    // One letter is mostly too little: `3D` is not `3 days`, nor is `40x` the start of `40 x 512`.
    /(?<=\p{L}\p{L}|\d ?x)[ _]?(?=\d)|(?<=\d)[ _]?(?=\p{L}\p{L}|x ?\d|h$)/u,
    /(?<=[a-z])(?=[α-ω])|(?<=[α-ω])(?=[a-z\d])/u,
  ]
    .map(({ source }) => source)
    .join("|"),
  "u",
);
/** Each reading costs a search, and a text with more joints is a file's name or an id. */
const MOST_JOINTS = 4;

/** The text itself comes first. `ki67` also reads `ki-67`, and `tgf-beta` reads `tgfβ`. */
export function readingsOf(text: string): string[] {
  const plain = text
    .replaceAll("\\", "/")
    .replace(/(?<=[\p{L}\d])[,;]$/u, "")
    .replace(/(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])/g, (number) => number.replaceAll(",", ""));
  const lettered = plain.replace(NAMES, (name) => LETTER_OF[name]);
  const spellings = joinings(lettered).flatMap((one) => [
    one,
    one.replace(LETTERS, (letter) => GREEK[letter]),
  ]);
  const paddedWell = plain.replace(/^([a-z])([1-9])$/, "$10$2");
  const grouped = plain.replace(/^([1-9]\d{0,2})(\d{3})$/, "$1,$2");
  return [...new Set([text, plain, ...spellings, paddedWell, grouped])];
}

/** With one mark at every joint, and with a dash at just one. */
function joinings(text: string): string[] {
  const parts = text.split(JOINT);
  if (parts.length > MOST_JOINTS + 1) return [text];
  const withOneDash = parts
    .slice(1)
    .map((_, at) => `${parts.slice(0, at + 1).join("")}-${parts.slice(at + 1).join("")}`);
  return [text, ...MARKS.map((mark) => parts.join(mark)), ...withOneDash];
}

/** What is left of a name when it is typed in haste: `NF-κB` is `nfkb`. */
export function hastyForm(text: string): string {
  return text.replaceAll("-", "").replace(LETTERS, (letter) => GREEK[letter][0]);
}

/** Whether `part` is in the text, and does not begin or end within a word or a number. */
export function holdsWhole(text: string, part: string): boolean {
  const isCut = (edge: number): boolean =>
    /\d[.,]?\|\d|\d\|\.\d|[a-z]\|[a-z]/.test(
      `${text.slice(Math.max(0, edge - 2), edge)}|${text.slice(edge, edge + 2)}`,
    );
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1))
    if (!isCut(at) && !isCut(at + part.length)) return true;
  return false;
}
