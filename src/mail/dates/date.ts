import { type DateParts, findDateParts } from "./date-layouts.js";
import { unfold } from "../folding.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";
import { commentsIn, joinSpaced, tokenize } from "../tokens.js";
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

// By every abbreviation of three letters or more.
const MONTH_INDEXES = new Map(
  "january february march april may june july august september october november december"
    .split(" ")
    .flatMap((name, index) =>
      [...name.slice(2)].map((_, more) => [name.slice(0, 3 + more), index]),
    ),
);
const WEEKDAYS_FROM_EPOCH = "thu fri sat sun mon tue wed".split(" ");
const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

// Most dates are like this, and need none of the tidying that the other layouts do.
const STANDARD =
  /^(?:(mon|tue|wed|thu|fri|sat|sun),? {1,2})?(\d\d?)[ -]([a-z]{3})[ -](\d{2,4}) {1,2}(\d\d:\d\d(?::\d\d)?)( [+-]\d{4}|[ -][a-z]{2}t)(?: \([a-z]*\))?$/;
const WEEKDAY = /(?:^| )(sun|mon|tue|wed|thu|fri|sat)(?:s|r|rs|[a-z]{0,3}day)?(?![a-z])\.?/;
// In another language, before a date that is in English.
const FOREIGN_WEEKDAY = /^(\p{L}{2,3})\.?(?= \d\d? [a-z]{3} \d{4} )/u;
// These would change the time, and are in no place where their meaning is sure.
const STRAY_HALF_DAY = /\b(?:[ap]\.?m|noon|midnight)\b/;
// ITS wrote no zone, and that is no fault.
const ITS_DATE = /^\s*\d\d?\/\d\d?\/\d\d +\d\d?:\d\d(?::\d\d)?\s*$/;
const CLOCK =
  /^(\d\d?)(?:(?: ?[:.] ?|(?=\d\d(?:\d\d)?(?!\d)))(\d\d?)(?:(?: ?[:.] ?)?(\d\d|(?<=: ?)\d))?(\.\d+)?| ?(?=[ap])) ?([apn])?/;

/**
 * Reads a date in the form of RFC 5322 or of the ARPANET and Xerox mailers. Returns `null` unless
 * it states a real day, with its year, and a time.
 */
export function parseDate(text: string, options?: ValueOptions): MailDate | null {
  const report = reporter(options);
  const lowerCase = unfold(text).toLowerCase();
  const parts = readStandard(lowerCase) ?? readAnyLayout(lowerCase, report);
  const midnight = parts ? startOfDay(parts) : NaN;
  const clock = parts ? timeOfDay(parts.time) : NaN;
  if (!parts || Number.isNaN(midnight + clock)) {
    report("BAD_DATE", "This is not a real date and time", text);
    return null;
  }
  if (parts.weekday && parts.weekday !== WEEKDAYS_FROM_EPOCH.at((midnight / DAY) % 7)) {
    report("WRONG_WEEKDAY", "The weekday does not match the date", text);
  }

  // RFC 5322 gives -0000 the meaning "UTC, in a place whose zone is not known".
  const isWithheld = parts.zone.startsWith("-0000");
  const offsetMinutes = isWithheld ? null : zoneOffset(parts.zone);
  if (offsetMinutes === null && !isWithheld && !ITS_DATE.test(text)) {
    report("UNKNOWN_ZONE", "The zone is missing or unknown, so the time is taken as UTC", text);
  }
  return { date: new Date(midnight + clock - (offsetMinutes ?? 0) * MINUTE), offsetMinutes };
}

function readStandard(text: string): DateParts | undefined {
  const found = STANDARD.exec(text);
  if (!found) return undefined;
  return {
    weekday: found[1],
    day: found[2],
    month: found[3],
    year: found[4],
    time: found[5],
    zone: found[6].slice(1),
  };
}

function readAnyLayout(text: string, report: Report): DateParts | undefined {
  const tokens = text.includes("(") ? tokenize(text, report) : undefined;
  const words = (tokens ? joinSpaced(tokens) : text).replace(/[\s,]+/g, " ");
  const weekday = WEEKDAY.exec(words) ?? FOREIGN_WEEKDAY.exec(words);
  const parts = findDateParts((weekday ? words.replace(weekday[0], "") : words).trim());
  if (!parts || STRAY_HALF_DAY.test(parts.zone)) return undefined;
  // Some mailers give the zone only as a comment.
  const zone = parts.zone || commentsIn(tokens?.at(-1)?.after ?? "").find(isKnownZone);
  return { ...parts, weekday: weekday?.[1], zone: zone ?? "" };
}

function isKnownZone(text: string): boolean {
  return zoneOffset(text) !== null;
}

/** The time value of the day's start in UTC, or NaN if there is no such day. */
function startOfDay(parts: DateParts): number {
  const month =
    parts.month.length < 3 ? Number(parts.month) - 1 : (MONTH_INDEXES.get(parts.month) ?? -1);
  let year = wholeNumber(parts.year);
  if (parts.year.length < 4) year += parts.year.length === 2 && year < 50 ? 2000 : 1900;
  const day = wholeNumber(parts.day);
  if (month < 0 || month > 11 || year < 1900 || day < 1) return NaN;
  const start = Date.UTC(year, month, day);
  return day <= 28 || start < Date.UTC(year, month + 1, 1) ? start : NaN;
}

/** Several times faster than `Number`, for a text known to be all digits. */
function wholeNumber(digits: string): number {
  let value = 0;
  for (let i = 0; i < digits.length; i++) value = value * 10 + digits.charCodeAt(i) - 0x30;
  return value;
}

/** Milliseconds since midnight, or NaN if there is no such time. */
function timeOfDay(time: string): number {
  const match = CLOCK.exec(time);
  if (!match) return NaN;
  const { 1: hourText, 2: minuteText = "", 3: secondText = "", 4: fractionText, 5: half } = match;
  let hour = wholeNumber(hourText);
  const minute = wholeNumber(minuteText);
  const second = wholeNumber(secondText);
  if (half === "n" ? hour !== 12 : half === "a" && hour > 12) return NaN;
  if (half === "a") hour %= 12;
  if (half === "p" && hour < 12) hour += 12;
  // Multics wrote tenths of a minute.
  const fraction = Math.round(Number(fractionText ?? 0) * (secondText ? 1000 : MINUTE));
  const value = hour * HOUR + minute * MINUTE + second * 1000 + fraction;
  // 24:00 ends the day, and second 60 is a leap second.
  return minute > 59 || second > 60 || value > DAY ? NaN : value;
}
