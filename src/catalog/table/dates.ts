/** Which comes first in a date like 01/02/2024. */
export type DayOrder = "day" | "month";

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const TIME =
  /(?:T|,? )(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_MONTH = /^((?:19|20)\d\d)-(\d\d)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/])(\d\d?)\2(\d{4}|\d\d)$/;
/** Dots mean day first wherever they are used. 1.2.10 is more likely a version. */
const DOTTED = /^(?:(\d\d?)\. ?(\d\d?)\. ?(\d{4})|(\d\d)\.(\d\d)\.(\d\d))$/;
const DAY_NAME_YEAR = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?([a-z]{3,9})[.,]?[ /-]?(\d{4}|\d\d)$/i;
const NAME_DAY_YEAR = /^([a-z]{3,9})\.? (?:(\d\d?)(?:st|nd|rd|th)?,? )?(\d{4})$/i;

/** Milliseconds since 1970. A time with no zone counts as UTC, so that every reader gets the same. */
export function parseDate(cell: string, order: DayOrder): number | undefined {
  const text = cell.normalize("NFKC").trim().replace(/\s+/g, " ");
  const time = TIME.exec(text);
  const parts = partsOf(time ? text.slice(0, time.index) : text, order);
  if (!parts) return undefined;
  const [typedYear, month, day] = parts.map(Number);
  const year = typedYear >= 100 ? typedYear : typedYear + (typedYear < 69 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  if (!time) return date.getTime();

  const [, hour, minute, second = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = time;
  if (Number(hour) > 24 || Number(minute) > 59) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return (
    date.getTime() + ((hours * 60 + Number(minute) - zone) * 60 + Number(second.replace(",", "."))) * 1000
  );
}

/** Like `19 Jan 2024`, on the day that the cell gives, whatever its zone. `read` is its column's way of reading. */
export function readableDate(cell: string, read: (cell: string) => number | undefined): string {
  const day = cell.trim().replace(TIME, "");
  const time = read(day);
  if (time === undefined) return cell;
  const text = new Date(time).toUTCString().slice(5, 16);
  const hasNoDay = YEAR_MONTH.test(day) || /^[a-z]+\.? \d{4}$/i.test(day);
  return hasNoDay ? text.slice(3) : text.replace(/^0/, "");
}

/** Year, month and day. */
function partsOf(text: string, order: DayOrder): (string | number)[] | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return [match[1], match[3], match[4]];
  match = COMPACT.exec(text) ?? YEAR_MONTH.exec(text);
  if (match) return [match[1], match[2], match[3] ?? 1];
  match = YEAR_LAST.exec(text);
  if (match) return order === "day" ? [match[4], match[3], match[1]] : [match[4], match[1], match[3]];
  match = DOTTED.exec(text);
  if (match) return match.slice(1).filter(Boolean).reverse();
  match = DAY_NAME_YEAR.exec(text);
  if (match) return [match[3], monthOf(match[2]), match[1]];
  match = NAME_DAY_YEAR.exec(text);
  return match ? [match[3], monthOf(match[1]), match[2] ?? 1] : undefined;
}

/** From 1, or 0 for a word that is no month. */
function monthOf(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}
