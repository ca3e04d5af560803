const ASCII = /^[\x20-\x7e]*$/;
/** Letters that Unicode does not split into a base and an accent, and the final sigma that lower-casing makes. */
const PLAIN: Record<string, string> = {
  ς: "σ",
  ø: "o",
  ł: "l",
  đ: "d",
  ı: "i",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  μ: "u",
  "×": "x",
  "✕": "x",
};

/** The form in which text is compared: no case, no accents, and for each sign the key that is typed for it. */
export function fold(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  return text
    .replace(/´/g, "'")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\u00ad\u200b]/gu, "")
    .replace(/[ςøłđıßæœμ×✕]/g, (letter) => PLAIN[letter])
    .replace(/[\p{Pd}−]/gu, "-")
    .replace(/[‘’′‵ʹʼ]/g, "'")
    .replace(/[\s\p{Cc}]/gu, " ");
}
