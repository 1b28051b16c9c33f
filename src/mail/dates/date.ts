// Dates: the moment and the zone that a date's written parts stand for.

import { checkValue } from "../lines.js";
import { decodeMisplacedWords } from "../mime/encoded-words.js";
import { ignore, reporter, type Report, type ValueOptions } from "../problem.js";
import { commentsIn, joinSpaced, tokenize, unfoldStructured } from "../tokens.js";
import { findDateParts, findTidyParts, wholeNumber, type DateParts } from "./date-layouts.js";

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

const WEEKDAY = /(?<![^\s,])(sun|mon|tue|wed|thu|fri|sat)(?:s|r|rs|[a-z]{0,3}day)?(?![a-z])\.?,? ?/;
// Whatever parts two words and is not one space.
const UNTIDY_GAP = /[\s,]{2,}|[^\S ]|,/g;
// In another language, before a date that is in English.
const FOREIGN_WEEKDAY = /^\s*(\p{L}{2,3})\.?[\s,]+(?=\d\d? +[a-z]{3} +\d{4} )/u;
// These would change the time, and are in no place where their meaning is sure.
const STRAY_HALF_DAY = /\b(?:[ap]\.?m|noon|midnight)\b/;
// ITS wrote no zone, and that is no fault.
const ITS_DATE = /^\s*\d\d?\/\d\d?\/\d\d +\d\d?:\d\d(?::\d\d)?\s*$/;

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
  const parts = findTidyParts(checkValue(text).toLowerCase()) ?? findUntidyParts(text, report);
  // These are what the writer's clock showed, as if that were UTC.
  const midnight = parts ? startOfDay(parts) : NaN;
  const time = parts ? midnight + timeOfDay(parts) : NaN;
  if (!parts || Number.isNaN(time)) {
    report("BAD_DATE", "This is not a real date and time", text);
    return null;
  }
  const { weekday, zone } = parts;
  if (weekday && weekday !== WEEKDAYS[(Math.round(midnight / DAY) + DAYS_FROM_1900_TO_1970) % 7]) {
    report("WRONG_WEEKDAY", "The weekday does not match the date", text);
  }

  // RFC 5322 gives -0000 the meaning "UTC, in a place whose zone is not known".
  const isWithheld = zone.startsWith("-0000");
  const offsetMinutes = isWithheld || zone === "" ? null : zoneOffset(zone);
  if (offsetMinutes === null && !isWithheld && !ITS_DATE.test(text)) {
    report("UNKNOWN_ZONE", "The zone is missing or unknown, so the time is taken as UTC", text);
  }
  return { date: new Date(time - (offsetMinutes ?? 0) * MINUTE), offsetMinutes };
}

/** Takes out the comments, the weekday and the commas, wherever they are, and tries every layout. */
function findUntidyParts(written: string, report: Report): DateParts | undefined {
  const text = decodeMisplacedWords(unfoldStructured(written), report).toLowerCase();
  const tokens = text.includes("(") ? tokenize(text, ignore) : undefined;
  const words = tokens ? joinSpaced(tokens) : text;
  const weekday = WEEKDAY.exec(words) ?? FOREIGN_WEEKDAY.exec(words);
  const rest = weekday
    ? words.slice(0, weekday.index) + words.slice(weekday.index + weekday[0].length)
    : words;
  const parts = findDateParts(rest.replace(UNTIDY_GAP, " ").trim());
  if (!parts || STRAY_HALF_DAY.test(parts.zone)) return undefined;
  parts.weekday = weekday?.[1];
  // Some mailers give the zone only as a comment.
  const comments = commentsIn(tokens?.findLast(({ after }) => after.includes("("))?.after ?? "");
  parts.zone ||= comments.find((comment) => zoneOffset(comment) !== null) ?? "";
  return parts;
}

/** Milliseconds since midnight, or NaN if there is no such time. */
function timeOfDay(parts: DateParts): number {
  const { half } = parts;
  let hour = wholeNumber(parts.hour);
  const minute = wholeNumber(parts.minute ?? "");
  const second = wholeNumber(parts.second ?? "");
  if (half === "n" ? hour !== 12 : half === "a" && hour > 12) return NaN;
  if (half === "a") hour %= 12;
  if (half === "p" && hour < 12) hour += 12;
  // Multics wrote tenths of a minute.
  const fraction = parts.fraction
    ? Math.round(Number(parts.fraction) * (parts.second ? 1000 : MINUTE))
    : 0;
  const value = hour * HOUR + minute * MINUTE + second * 1000 + fraction;
  // 24:00 ends the day, and second 60 is a leap second.
  return minute > 59 || second > 60 || value > DAY ? NaN : value;
}

export const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const MONTHS =
  "january february march april may june july august september october november december";
// By every abbreviation of three letters or more.
const MONTH_INDEXES = new Map(
  MONTHS.split(" ").flatMap((name, index) =>
    [...name.slice(2)].map((_, more) => [name.slice(0, 3 + more), index]),
  ),
);
/** The year 1900 started on a Monday. */
const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const DAYS_FROM_1900_TO_1970 = 25_567;

/** The time value of the day's start in UTC, or NaN if there is no such day. */
function startOfDay(parts: DateParts): number {
  const day = wholeNumber(parts.day);
  const month =
    parts.month.length < 3 ? wholeNumber(parts.month) - 1 : (MONTH_INDEXES.get(parts.month) ?? -1);
  let year = wholeNumber(parts.year);
  if (parts.year.length < 4) year += parts.year.length === 2 && year < 50 ? 2000 : 1900;
  if (month < 0 || month > 11 || year < 1900 || day < 1) return NaN;
  const start = Date.UTC(year, month, day);
  return day <= 28 || start < Date.UTC(year, month + 1, 1) ? start : NaN;
}

// Hours east of UTC. Names with two meanings, such as BST and IST, are left out, and so are the
// military letters, whose signs RFC 822 gave the wrong way round.
const NAMED_ZONES = new Map(
  Object.entries({
    // RFC 822
    ...{ ut: 0, gmt: 0, z: 0, est: -5, edt: -4, cst: -6, cdt: -5 },
    ...{ mst: -7, mdt: -6, pst: -8, pdt: -7 },
    // RFC 733
    ...{ nst: -3.5, ast: -4, adt: -3, yst: -9, ydt: -8, hst: -10, hdt: -9, bdt: -10 },
    // In use, though in no mail standard
    ...{ utc: 0, wet: 0, west: 1, cet: 1, cest: 2, met: 1, mest: 2, mez: 1, mesz: 2 },
    ...{ eet: 2, eest: 3, hkt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
    ...{ akst: -9, akdt: -8 },
  }),
);

// After a name other than GMT only four digits count: in POSIX's `CET-1` the sign is reversed.
const NUMERIC =
  /^(?:-?(?:gmt|utc?) ?|-?[a-z]+ ?(?=[+-]\d{4}))?([+-]) ?(\d\d?)(?::?(\d\d))?(?= |$|[a-z]{3})/;
const SPELLED_OUT = /^(eastern|central|mountain|pacific) (standard|daylight)(?: savings?)? time$/;
// The hyphen in `1336-PDT` is not a sign.
const NAMED = /^-? ?([a-z]+)([ -](?:dst|daylight|summer))?(?: |$)/;
// The first word of `West Asia Standard Time` is not the zone WEST.
const OTHER_SPELLED_OUT = /^(?!gmt ).* time$/;

// A mailbox has few zones, over and over.
const recentZones = new Map<string, number | null>();

/** Minutes east of UTC for the zone that starts `written`, in lower case; `null` if unknown. */
function zoneOffset(written: string): number | null {
  let offset = recentZones.get(written);
  if (offset === undefined) {
    offset = readZone(written.replace(/"|\.(?!\d)/g, ""));
    if (recentZones.size >= 256) recentZones.clear();
    if (written.length <= 5) recentZones.set(written, offset);
  }
  return offset;
}

function readZone(text: string): number | null {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const hours = Number(numeric[2]);
    const minutes = Number(numeric[3] ?? 0);
    if (hours > 23 || minutes > 59) return null;
    const offset = hours * 60 + minutes;
    return numeric[1] === "+" ? offset : 0 - offset;
  }
  const spelled = SPELLED_OUT.exec(text);
  if (!spelled && OTHER_SPELLED_OUT.test(text)) return null;
  const named = NAMED.exec(spelled ? `${spelled[1][0]}${spelled[2][0]}t` : text);
  const hours = named ? NAMED_ZONES.get(named[1]) : undefined;
  return hours === undefined ? null : (named?.[2] ? hours + 1 : hours) * 60;
}
