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

/** The parts of a date as written, in lower case. */
interface Parts {
  day: string;
  month: string;
  year: string;
  time: string;
  zone: string;
}

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");
const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
// No date comes near this length, which bounds the work of the patterns below.
const MAX_LENGTH = 120;

const WEEKDAY = /(?:^| )(sun|mon|tue|wed|thu|fri|sat)(?:s|r|rs|[a-z]{0,3}day)?(?![a-z])\.?/;
const DAY = String.raw`(\d\d?)(?:st|nd|rd|th)?`;
const MONTH = String.raw`([a-z]{3,9})\.?`;
const YEAR = String.raw`'?(\d{2,4})`;
const GAP = " ?[-/.]? ?";
const CLOCK = String.raw`\d\d?(?: ?: ?\d\d?){1,2}(?:\.\d+)?|\d{3,4}(?::?\d\d|\.\d)?|\d\d?(?:\.\d\d){1,2}`;
const TIME = String.raw`((?:${CLOCK})(?![\d:.])(?: ?(?:[ap]\.?m\.?|noon)(?![a-z]))?)`;
const THEN_TIME = `(?: at | ?- ?| |:|t)${TIME} ?(.*)`;

/** The orders in which mailers have written a date's parts. */
const LAYOUTS: [pattern: string, order: (keyof Parts)[]][] = [
  // 5 Apr 83 11:41 PST, 5-Apr-83 1141-PST
  [`${DAY}${GAP}${MONTH}${GAP}${YEAR}${THEN_TIME}`, ["day", "month", "year", "time", "zone"]],
  // April 5, 1983 11:41AM-PST
  [`${MONTH}${GAP}${DAY}[ -]${YEAR}${THEN_TIME}`, ["month", "day", "year", "time", "zone"]],
  // Unix: Apr 5 11:41:35 1983, with the zone on either side of the year
  [`${MONTH} ${DAY} ${TIME} (\\d{4}|\\d\\d$) ?(.*)`, ["month", "day", "time", "year", "zone"]],
  [`${MONTH} ${DAY} ${TIME} ?(\\D.*) ${YEAR}`, ["month", "day", "time", "zone", "year"]],
  [`${DAY} ${MONTH} ${TIME} (\\d{4}) ?(.*)`, ["day", "month", "time", "year", "zone"]],
  // ISO 8601
  [
    `(\\d{4})[-/.](\\d\\d?|[a-z]{3})[-/.]${DAY}${THEN_TIME}`,
    ["year", "month", "day", "time", "zone"],
  ],
  // 11:41 PST 5 Apr 83
  [`${TIME} ?(\\S*) ${DAY}${GAP}${MONTH}${GAP}${YEAR}`, ["time", "zone", "day", "month", "year"]],
];
const PATTERNS = LAYOUTS.map(([pattern]) => new RegExp(`^${pattern}$`));
// ITS and Multics: 04/05/83 1141.5 pst
const ALL_NUMBERS = new RegExp(`^(\\d\\d?)([-/.])(\\d\\d?)\\2${YEAR}${THEN_TIME}$`);
const CLOCK_PARTS =
  /^(\d\d?)(?: ?[:.] ?|(?=\d\d(?:\d\d)?(?!\d)))(\d\d?)(?:(?: ?[:.] ?)?(\d\d|(?<=: ?)\d))?(\.\d+)? ?([apn])?/;

/**
 * Reads a date in the form of RFC 5322 or of the ARPANET and Xerox mailers. Returns `null` unless
 * it states a real day, with its year, and a time.
 */
export function parseDate(text: string, options: ValueOptions = {}): MailDate | null {
  const report = reporter(options);
  const { words, comment } = withoutComments(text, report);
  const weekday = WEEKDAY.exec(words);
  const parts = findParts((weekday ? words.replace(weekday[0], "") : words).trim());
  const midnight = parts ? startOfDay(parts) : NaN;
  const clock = parts ? timeOfDay(parts.time) : NaN;
  if (!parts || Number.isNaN(midnight + clock)) {
    report("BAD_DATE", "This is not a real date and time", text);
    return null;
  }
  if (weekday && !WEEKDAYS[new Date(midnight).getUTCDay()].startsWith(weekday[1])) {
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

function findParts(words: string): Parts | undefined {
  if (words.length > MAX_LENGTH) return undefined;
  for (let layout = 0; layout < LAYOUTS.length; layout++) {
    const match = PATTERNS[layout].exec(words);
    if (!match) continue;
    const parts = { day: "", month: "", year: "", time: "", zone: "" };
    LAYOUTS[layout][1].forEach((part, index) => (parts[part] = match[index + 1]));
    return parts;
  }
  return findNumericParts(words);
}

/** Day and month in figures are read only when their order is beyond doubt. */
function findNumericParts(words: string): Parts | undefined {
  const match = ALL_NUMBERS.exec(words);
  if (!match) return undefined;
  const [, first, separator, second, year, time, zone] = match;
  if (Number(first) > 12) return { day: first, month: second, year, time, zone };
  // The ARPANET's form, with slashes and a short year, always has the month first.
  const isArpanet = separator === "/" && year.length === 2 && Number(year) >= 50;
  const isMonthFirst = isArpanet || Number(second) > 12 || Number(second) === Number(first);
  return isMonthFirst ? { day: second, month: first, year, time, zone } : undefined;
}

/** The time value of the day's start in UTC, or NaN if there is no such day. */
function startOfDay(parts: Parts): number {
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
  const match = CLOCK_PARTS.exec(time);
  if (!match) return NaN;
  const [, hourText, minuteText, secondText, fractionText, half] = match;
  let hour = Number(hourText);
  const minute = Number(minuteText);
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
