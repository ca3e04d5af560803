import { parseDate } from "../table/dates.ts";

const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;

/** Like `4 March 2021, 14:05`, in the cell's own time zone. Only for ISO 8601: other forms can be read two ways. */
export function spokenDate(cell: string): string | undefined {
  const match = ISO_DATE.exec(cell.trim());
  if (!match || parseDate(cell, "day") === undefined) return undefined;
  const [, year, month, day, minutes = "00:00", seconds = ":00", zone] = match;
  const date = `${Number(day)} ${MONTHS[Number(month) - 1]} ${year}`;
  const time = seconds === ":00" ? minutes : minutes + seconds;
  // Writers put midnight where they know only the day.
  if (time === "00:00") return date;
  return `${date}, ${time}${zone ? ` UTC${zone.replace(/^(Z|[+-][0:]+)$/, "")}` : ""}`;
}
