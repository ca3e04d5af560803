import { imageUrl } from "../catalog/urls.ts";
import type { Viewer } from "./viewer.ts";

/** A viewer from a config's `urlTemplate`. Braces other than the three places are literal. */
export function templateViewer(name: string, template: string): Viewer {
  // Such a template is JSON in a URL, which the viewer decodes once and then parses.
  const holdsJson = template.includes('{"');
  const escapeText = (text: string): string =>
    encodeURIComponent(holdsJson ? JSON.stringify(text).slice(1, -1) : text);
  return {
    name,
    refusal: () => undefined,
    link(target) {
      const url = imageUrl(target.storeUrl, target.groupPath);
      return template.replace(/\{(URL|ENCODED_URL|NAME)\}/g, (_, place: string, offset: number) => {
        if (place === "NAME") return escapeText(target.name);
        if (place === "ENCODED_URL") return encodeURIComponent(url);
        // In a query or a fragment, the URL's own escapes have to survive the viewer's decoding.
        return /[?#]/.test(template.slice(0, offset)) ? url.replace(/[%&+#]/g, encodeURIComponent) : url;
      });
    },
  };
}
