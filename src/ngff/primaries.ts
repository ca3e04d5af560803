import { WHITE } from "./colors.ts";
import type { AxisRoles, Channel, DataType } from "./model.ts";

export const PRIMARIES = ["FF0000", "00FF00", "0000FF"];

/** The primary that a channel is named after, else an empty string. */
export function primaryNamed(name: string): string {
  return /^(r|red|g|green|b|blue)$/i.test(name) ? PRIMARIES["rgb".indexOf(name[0].toLowerCase())] : "";
}

/** Channels stored last, as in a photograph. */
export function isInterleaved({ c, x, y }: AxisRoles): boolean {
  return c !== undefined && c > x && c > y;
}

/** Gives red, green and blue to channels that are plainly those, and have no colours of their own. */
export function withPrimaries(channels: Channel[], roles: AxisRoles, dtype: DataType): Channel[] {
  if (channels.length !== 3 && channels.length !== 4) return channels;
  if (channels.some(({ color, colorIsStored }) => colorIsStored && color !== WHITE)) return channels;
  const named = channels.slice(0, 3).map(({ name }) => primaryNamed(name));
  const isNamed = PRIMARIES.every((primary) => named.includes(primary));
  const isPhotograph = isInterleaved(roles) && (dtype === "uint8" || channels.length === 4);
  if (!isNamed && !isPhotograph) return channels;
  const colors = isNamed ? named : PRIMARIES;
  return channels.map((channel, index) => ({
    ...channel,
    color: colors[index] ?? WHITE,
    colorIsStored: false,
  }));
}
