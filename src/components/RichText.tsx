import type { CSSProperties, ReactNode } from "react";
import type { Span } from "../catalog/rich-text.ts";

export function RichText({ spans }: { spans: Span[] }): ReactNode {
  return spans.map(({ text, color, bold, italic, shift }, index) => {
    if (!color && !bold && !italic && !shift) return text;
    const Tag = shift === "sub" ? "sub" : shift === "super" ? "sup" : "span";
    const style = {
      "--tint": color,
      fontWeight: bold ? 700 : undefined,
      fontStyle: italic ? "italic" : undefined,
    };
    return (
      // biome-ignore lint/suspicious/noArrayIndexKey: spans have no identity but their place
      <Tag key={index} className={color && "tinted"} style={style as CSSProperties}>
        {text}
      </Tag>
    );
  });
}
