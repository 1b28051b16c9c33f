import { DAY, HOUR, MINUTE, monthIndex, startOfDay, weekdayOf, wholeNumber } from "./calendar.js";
import { findDateParts } from "./date-layouts.js";
import { checkValue } from "../folding.js";
import { decodeMisplacedWords } from "../mime/encoded-words.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";
import { commentsIn, joinSpaced, tokenize, unfoldStructured } from "../tokens.js";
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

/** A date as its writer's clock showed it. The times are NaN if there is no such day or time. */
interface LocalDate {
  /** The time value of the day's start, as if in UTC. */
  midnight: number;
  /** Milliseconds since then. */
  clock: number;
  weekday: string | undefined;
  zone: string;
}

// Most dates, old and new, are like one of these two, and need none of the tidying that others do.
const USUAL_DATE =
  /^(?:(mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day)?,? {1,2})?(\d\d?)[ -]([a-z]{3,9})[ -](\d{2,4}),? {1,2}([01]\d|2[0-3]|\d(?=:)):?([0-5]\d)(?::([0-5]\d))?(?: (?=[+-]\d)|[ -](?=[a-z]))([+-]\d{4}|[a-z]{2}t)(?: \([\w +-]*\))?$/;
const USUAL_ITS_DATE = /^(\d\d)\/(\d\d)\/([5-9]\d) ([01]\d|2[0-3]):([0-5]\d):([0-5]\d)$/;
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
 *
 * The parts may come in many orders, with a weekday anywhere. A time may be `11:41:35.25`, `1141:35`,
 * `11.41.35`, `3PM`, `12:00 noon`, or `1141.5` with the tenths of Multics. A year of three digits
 * counts from 1900. A day and a month in figures are read only if one is over 12, or the form is
 * RFC 561's `04/05/83`, month first, with a year from 50 to 99.
 *
 * A zone may be `-0800`, `GMT-8`, `-PST`, `(PST)`, `Pacific Standard Time` or `MET DST`. The names
 * are those of RFC 822 and 733, and UTC, WET, WEST, CET, CEST, MET, MEST, MEZ, MESZ, EET, EEST, HKT,
 * JST, KST, AEST, AEDT, NZST, NZDT, AKST and AKDT. Those with two meanings, such as BST and IST, are
 * unknown, and so are the military letters other than Z.
 */
export function parseDate(text: string, options?: ValueOptions): MailDate | null {
  const report = reporter(options);
  const local = readUsual(checkValue(text)) ?? readAnyLayout(text, report);
  if (!local || Number.isNaN(local.midnight + local.clock)) {
    report("BAD_DATE", "This is not a real date and time", text);
    return null;
  }
  const { midnight, clock, weekday, zone } = local;
  if (weekday && weekday !== weekdayOf(midnight)) {
    report("WRONG_WEEKDAY", "The weekday does not match the date", text);
  }

  // RFC 5322 gives -0000 the meaning "UTC, in a place whose zone is not known".
  const isWithheld = zone.startsWith("-0000");
  const offsetMinutes = isWithheld || zone === "" ? null : zoneOffset(zone);
  if (options?.onProblem && offsetMinutes === null && !isWithheld && !ITS_DATE.test(text)) {
    report("UNKNOWN_ZONE", "The zone is missing or unknown, so the time is taken as UTC", text);
  }
  return { date: new Date(midnight + clock - (offsetMinutes ?? 0) * MINUTE), offsetMinutes };
}

function readUsual(text: string): LocalDate | undefined {
  const its = text[2] === "/" ? USUAL_ITS_DATE.exec(text) : null;
  if (its) {
    const midnight = startOfDay(its[3], monthIndex(its[1]), wholeNumber(its[2]));
    if (Number.isNaN(midnight)) return undefined;
    return { midnight, clock: sinceMidnight(its[4], its[5], its[6]), weekday: undefined, zone: "" };
  }
  const found = USUAL_DATE.exec(text.toLowerCase());
  if (!found) return undefined;
  const { 1: weekday, 2: day, 3: month, 4: year, 5: hour, 6: minute, 7: second, 8: zone } = found;
  const midnight = startOfDay(year, monthIndex(month), wholeNumber(day));
  return { midnight, clock: sinceMidnight(hour, minute, second), weekday, zone };
}

function sinceMidnight(hour: string, minute: string, second = ""): number {
  return wholeNumber(hour) * HOUR + wholeNumber(minute) * MINUTE + wholeNumber(second) * 1000;
}

function readAnyLayout(written: string, report: Report): LocalDate | undefined {
  const text = decodeMisplacedWords(unfoldStructured(written), report).toLowerCase();
  const tokens = text.includes("(") ? tokenize(text, report) : undefined;
  const words = (tokens ? joinSpaced(tokens) : text).replace(/[\s,]+/g, " ");
  const weekday = WEEKDAY.exec(words) ?? FOREIGN_WEEKDAY.exec(words);
  const parts = findDateParts((weekday ? words.replace(weekday[0], "") : words).trim());
  if (!parts || STRAY_HALF_DAY.test(parts.zone)) return undefined;
  // Some mailers give the zone only as a comment.
  const zone = parts.zone || commentsIn(tokens?.at(-1)?.after ?? "").find(isKnownZone);
  const midnight = startOfDay(parts.year, monthIndex(parts.month), wholeNumber(parts.day));
  return { midnight, clock: timeOfDay(parts.time), weekday: weekday?.[1], zone: zone ?? "" };
}

function isKnownZone(text: string): boolean {
  return zoneOffset(text) !== null;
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
