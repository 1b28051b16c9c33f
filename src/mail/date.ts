import { type DateParts, findDateParts } from "./date-layouts.js";
import { unfold } from "./folding.js";
import { type Report, reporter, type ValueOptions } from "./problem.js";
import { commentsIn, joinSpaced, tokenize } from "./tokens.js";
import { zoneOffset } from "./zone.js";

/** A moment, and the zone in which it was written. */
export interface MailDate {
  /** The moment. */
  date: Date;
  /**
   * Minutes east of UTC. `null` when the zone is missing, unknown or `-0000`; the time as written
   * then counts as UTC.
   */
  offsetMinutes: number | null;
}

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const WEEKDAYS = "sun mon tue wed thu fri sat".split(" ");
const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

const WEEKDAY = /(?:^| )(sun|mon|tue|wed|thu|fri|sat)(?:s|r|rs|[a-z]{0,3}day)?(?![a-z])\.?/;
// In another language, before a date that is in English.
const FOREIGN_WEEKDAY = /^(\p{L}{2,3})\.?(?= \d\d? [a-z]{3} \d{4} )/u;
// These would change the time, and are in no place where their meaning is sure.
const STRAY_HALF_DAY = /\b(?:[ap]\.?m|noon|midnight)\b/;
const CLOCK =
  /^(\d\d?)(?:(?: ?[:.] ?|(?=\d\d(?:\d\d)?(?!\d)))(\d\d?)(?:(?: ?[:.] ?)?(\d\d|(?<=: ?)\d))?(\.\d+)?| ?(?=[ap])) ?([apn])?/;

/**
 * Reads a date in the form of RFC 5322 or of the ARPANET and Xerox mailers. Returns `null` unless
 * it states a real day, with its year, and a time.
 */
export function parseDate(text: string, options: ValueOptions = {}): MailDate | null {
  const report = reporter(options);
  const { words, comment } = withoutComments(text, report);
  const weekday = WEEKDAY.exec(words) ?? FOREIGN_WEEKDAY.exec(words);
  const parts = findDateParts((weekday ? words.replace(weekday[0], "") : words).trim());
  const midnight = parts ? startOfDay(parts) : NaN;
  const clock = parts && !STRAY_HALF_DAY.test(parts.zone) ? timeOfDay(parts.time) : NaN;
  if (!parts || Number.isNaN(midnight + clock)) {
    report("BAD_DATE", "This is not a real date and time", text);
    return null;
  }
  if (weekday && WEEKDAYS[new Date(midnight).getUTCDay()] !== weekday[1]) {
    report("WRONG_WEEKDAY", "The weekday does not match the date", text);
  }

  // RFC 5322 gives -0000 the meaning "UTC, in a place whose zone is not known".
  const isWithheld = parts.zone.startsWith("-0000");
  const offsetMinutes = isWithheld ? null : zoneOffset(parts.zone || comment);
  if (offsetMinutes === null && !isWithheld) {
    report("UNKNOWN_ZONE", "The zone is missing or unknown, so the time is taken as UTC", text);
  }
  return { date: new Date(midnight + clock - (offsetMinutes ?? 0) * MINUTE), offsetMinutes };
}

/** The date in lower case with single spaces for commas and blanks, and a last one-word comment. */
function withoutComments(text: string, report: Report): { words: string; comment: string } {
  let words = unfold(text);
  let comment = "";
  if (words.includes("(")) {
    const tokens = tokenize(words, report);
    words = joinSpaced(tokens);
    comment = commentsIn(tokens.at(-1)?.after ?? "").find((text) => !text.includes(" ")) ?? "";
  }
  return { words: words.toLowerCase().replace(/[\s,]+/g, " "), comment: comment.toLowerCase() };
}

/** The time value of the day's start in UTC, or NaN if there is no such day. */
function startOfDay(parts: DateParts): number {
  const month =
    parts.month.length < 3
      ? Number(parts.month) - 1
      : MONTHS.findIndex((name) => name.startsWith(parts.month));
  let year = Number(parts.year);
  if (parts.year.length < 4) year += parts.year.length === 2 && year < 50 ? 2000 : 1900;
  const day = Number(parts.day);
  if (month < 0 || month > 11 || year < 1900 || day < 1) return NaN;
  const start = Date.UTC(year, month, day);
  return day <= 28 || start < Date.UTC(year, month + 1, 1) ? start : NaN;
}

/** Milliseconds since midnight, or NaN if there is no such time. */
function timeOfDay(time: string): number {
  const match = CLOCK.exec(time);
  if (!match) return NaN;
  const [, hourText, minuteText, secondText, fractionText, half] = match;
  let hour = Number(hourText);
  const minute = Number(minuteText ?? 0);
  const second = Number(secondText ?? 0);
  if (half === "n" ? hour !== 12 : half === "a" && hour > 12) return NaN;
  if (half === "a") hour %= 12;
  if (half === "p" && hour < 12) hour += 12;
  // Multics wrote tenths of a minute.
  const fraction = Math.round(Number(fractionText ?? 0) * (secondText ? 1000 : MINUTE));
  const value = hour * HOUR + minute * MINUTE + second * 1000 + fraction;
  // 24:00 ends the day, and second 60 is a leap second.
  return minute > 59 || second > 60 || value > 24 * HOUR ? NaN : value;
}
