import type { ReactElement } from "react";
import type { Config } from "../catalog/config.ts";
import { safeUrl } from "../catalog/urls.ts";

export function Footer({ config, tableUrl }: { config: Config; tableUrl: string | undefined }): ReactElement {
  return (
    <footer className="site-footer">
      {config.branding.footerLinks.map(({ label, url }) => (
        <a key={label + url} href={safeUrl(url)}>
          {label}
        </a>
      ))}
      {safeUrl(tableUrl) && (
        <a href={tableUrl} download>
          Download the table
        </a>
      )}
      <span className="credit">Made with Zarrium</span>
    </footer>
  );
}
