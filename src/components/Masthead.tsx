import type { ReactElement, ReactNode } from "react";
import type { Config } from "../catalog/config.ts";
import { siteTitle } from "../catalog/title.ts";
import { safeUrl } from "../catalog/urls.ts";
import { Icon } from "./Icon.tsx";

interface Props {
  config: Config;
  homeUrl: string;
  /** Whether the site's title is also the page's heading. */
  isHeading?: boolean;
  /** The search box. */
  children?: ReactNode;
}

export function Masthead({ config, homeUrl, isHeading, children }: Props): ReactElement {
  const leftLogo = safeUrl(config.branding.headerLeftLogo);
  const rightLogo = safeUrl(config.branding.headerRightLogo);
  const Name = isHeading ? "h1" : "p";
  return (
    <header className="masthead">
      <Name className="site-name">
        <a href={homeUrl}>
          {leftLogo && <img className="logo" src={leftLogo} alt="" />}
          {siteTitle(config)}
        </a>
      </Name>
      {children}
      <div className="masthead-end">
        {rightLogo && <img className="logo" src={rightLogo} alt="" />}
        {/* Handled by layouts/before-paint.js, so that it works on pages where this is not an island. */}
        <button
          type="button"
          className="icon-button"
          data-theme-switch
          aria-label="Switch between light and dark"
        >
          <Icon name="theme" />
        </button>
      </div>
    </header>
  );
}
