import type { FocusEvent } from "react";

/** For a popover's `onBlur`: left open, it would cover whatever takes the focus next. */
export function closeOnLeaving({ currentTarget: popover, relatedTarget }: FocusEvent<HTMLElement>): void {
  const isOpener = relatedTarget?.getAttribute("popovertarget") === popover.id;
  if (!relatedTarget || isOpener || popover.contains(relatedTarget)) return;
  if (popover.matches(":popover-open")) popover.hidePopover();
}
