/** A query as a tree, which `TextIndex` evaluates. */
export type Query = { kind: "word"; text: string } | { kind: "all"; parts: Query[] };

/** Nothing where the text asks for nothing. */
export function parseQuery(text: string): Query | undefined {
  const words = new Set(fold(text).split(/\s+/).filter(Boolean));
  if (words.size === 0) return undefined;
  return { kind: "all", parts: [...words].map((word) => ({ kind: "word", text: word })) };
}

/** The form in which text is compared: no case, no accents, and the micro sign as the Greek letter. */
export function fold(text: string): string {
  // Lower-casing picks a sigma by its place in the word, which a substring does not keep.
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ς", "σ");
}
