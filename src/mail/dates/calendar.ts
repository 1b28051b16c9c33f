export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const MONTHS =
  "january february march april may june july august september october november december";
// By every abbreviation of three letters or more.
const MONTH_INDEXES = new Map(
  MONTHS.split(" ").flatMap((name, index) =>
    [...name.slice(2)].map((_, more) => [name.slice(0, 3 + more), index]),
  ),
);
const WEEKDAYS_FROM_EPOCH = "thu fri sat sun mon tue wed".split(" ");

/** From 0, for a name in lower case or a number from 1; -1 for neither. */
export function monthIndex(written: string): number {
  return written.length < 3 ? wholeNumber(written) - 1 : (MONTH_INDEXES.get(written) ?? -1);
}

/** The time value of the day's start in UTC, or NaN if there is no such day. */
export function startOfDay(yearText: string, month: number, day: number): number {
  let year = wholeNumber(yearText);
  if (yearText.length < 4) year += yearText.length === 2 && year < 50 ? 2000 : 1900;
  if (month < 0 || month > 11 || year < 1900 || day < 1) return NaN;
  const start = Date.UTC(year, month, day);
  return day <= 28 || start < Date.UTC(year, month + 1, 1) ? start : NaN;
}

/** The first three letters, in lower case. */
export function weekdayOf(midnight: number): string | undefined {
  return WEEKDAYS_FROM_EPOCH.at((midnight / DAY) % 7);
}

/** Several times faster than `Number`, for a text known to be all digits. */
export function wholeNumber(digits: string): number {
  let value = 0;
  for (let i = 0; i < digits.length; i++) value = value * 10 + digits.charCodeAt(i) - 0x30;
  return value;
}
