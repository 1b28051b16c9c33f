// The orders in which mailers have written the parts of a date.

/** The parts of a date as written, in lower case. */
export interface DateParts {
  /** Its first three letters. */
  weekday: string | undefined;
  day: string;
  month: string;
  year: string;
  hour: string;
  minute: string | undefined;
  second: string | undefined;
  /** With its point. */
  fraction: string | undefined;
  /** `a` or `p` for the half of the day, or `n` for noon. */
  half: string | undefined;
  /** With whatever follows the zone. */
  zone: string;
}

// No date comes near this length, which bounds the work of the patterns below.
const MAX_LENGTH = 120;

// RFC 733 makes each colon optional: 11:41:35.25, 1141:35, 114135, 11.41.35, and Multics's 1141.5.
const MINUTES = String.raw`(?: ?: ?|\.(?=\d\d)|(?=\d\d(?:\d\d)?(?!\d)))(\d\d|\d(?!\d))`;
const SECONDS = String.raw`(?: ?: ?|(?<=[:.]\d\d)\.)?(\d\d|(?<=: ?)\d)`;
const FRACTION = String.raw`((?<=: ?\d\d?)\.\d+|(?<=\d{3})\.\d)`;
const HALF_DAY = String.raw`([ap](?=\.?m)|n(?=oon))(?:\.?m\.?|oon)(?![a-z])`;
// An hour alone needs its half of the day: 3pm.
const TIME = String.raw`(\d\d?)(?:${MINUTES}(?:${SECONDS})?${FRACTION}?|(?= ?[ap]\.?m(?![a-z])))(?![\d:]|\.\d)(?: ?${HALF_DAY})?`;

/** What each capital letter in a layout stands for. */
const SYMBOLS: Record<string, string> = {
  D: String.raw`(?:the )?(\d\d?)(?:st|nd|rd|th)?(?: of)?`,
  M: String.raw`([a-z]{3,9})\.?`,
  // The month as a number.
  N: String.raw`(\d\d?)`,
  Y: String.raw`'?(\d{2,4})`,
  // A year that cannot be taken for a day.
  L: String.raw`(\d{4}|[4-9]\d)`,
  T: TIME,
  Z: " ?(.*)",
  // No zone, or one that nothing follows but a name in a comment.
  S: String.raw`(?: ?([+-]\d{4}|-?[a-z][dms]t)(?: \([a-z]+\))?)?`,
  W: "(?:(sun|mon|tue|wed|thu|fri|sat),? {1,2})?",
  // A time before the year must have a colon, or `5 Apr 2015 10` would be 20:15 in 2010.
  C: String.raw`(?=\d\d?:)`,
  // A gap between two parts.
  G: " ?[-/.]? ?",
  // What leads up to the time. In `5 Apr 83 -0800` and `1983-04-05-08:00` there is only a zone.
  A: String.raw`(?: at | - | |t|(?<=\d{4}):|-(?=[\d:]+[^\d:]|\d+:\d+:))`,
};

const TIDY = compile("WDGMGYATS"); // Tue, 5 Apr 1983 11:41:35 -0800 (PST)
const TIDY_NUMBERS = compile("N/D/Y TS"); // 04/05/83 11:41:35
const USUAL = compile("DGMGYATZ"); // 5 Apr 83 11:41 PST, 5-Apr-83 1141-PST
// ITS and Multics: 04/05/83 1141.5 pst. The first two numbers may be the other way round.
const ALL_NUMBERS = compile("N[-/.]D[-/.]YATZ");
const RARER = [
  "MGD[ -]YATZ", // April 5, 1983 11:41AM-PST
  "M D CT Y(?= |$)Z", // Apr 5 11:41:35 1983
  "M D CTZ Y", // Apr 5 11:41:35 PST 1983
  "D M CT Y(?= |$)Z", // 5 Apr 11:41:35 1983
  "D M CTZ Y", // 5 Apr 11:41:35 PST 1983
  "L[-/.]N[-/.]DATZ", // 1983-04-05T11:41:35Z, 83/04/05 11:41
  "LGMGDATZ", // 1983 Apr 5 11:41
  "TZ DGMGY", // 11:41 PST 5 Apr 83
].map(compile);

type Layout = (words: string) => DateParts | undefined;

/** Finds the parts in a date that needs no tidying but lower case, as nearly all do. */
export function findTidyParts(text: string): DateParts | undefined {
  return TIDY(text) ?? orderDayAndMonth(TIDY_NUMBERS(text), text);
}

/** Finds the parts in a date that is in lower case, with single spaces and no weekday. */
export function findDateParts(words: string): DateParts | undefined {
  if (words.length > MAX_LENGTH) return undefined;
  let parts = USUAL(words) ?? orderDayAndMonth(ALL_NUMBERS(words), words);
  for (let index = 0; !parts && index < RARER.length; index++) parts = RARER[index](words);
  return parts;
}

/** Day and month in figures are read only when their order is beyond doubt. */
function orderDayAndMonth(parts: DateParts | undefined, words: string): DateParts | undefined {
  if (!parts) return undefined;
  const first = wholeNumber(parts.month);
  const second = wholeNumber(parts.day);
  const year = wholeNumber(parts.year);
  if (second > 12) return parts;
  // 13/04/05 could start with its year.
  if (year <= 31) return undefined;
  if (first > 12) return { ...parts, day: parts.month, month: parts.day };
  // The form of RFC 561, with slashes and a short year, always has the month first.
  return first === second || (words.includes("/") && year >= 50 && year < 100) ? parts : undefined;
}

function compile(layout: string): Layout {
  const pattern = new RegExp(`^${layout.replace(/[A-Z]/g, (symbol) => SYMBOLS[symbol])}$`);
  // One letter for each group that the pattern captures. The time has five.
  const groups = layout.replace(/[^WDMNYLTZS]/g, "").replace("T", "TTTTT");
  const [weekday, day, month, year, time, zone] = [/W/, /D/, /[MN]/, /[YL]/, /T/, /[ZS]/].map(
    (symbol) => groups.search(symbol) + 1,
  );
  return (words) => {
    const found = pattern.exec(words);
    if (!found) return undefined;
    return {
      weekday: weekday > 0 ? found[weekday] : undefined,
      day: found[day],
      month: found[month],
      year: found[year],
      hour: found[time],
      minute: found[time + 1],
      second: found[time + 2],
      fraction: found[time + 3],
      half: found[time + 4],
      zone: found[zone] ?? "",
    };
  };
}

/** Several times faster than `Number`, for a text known to be all digits. */
export function wholeNumber(digits: string): number {
  let value = 0;
  for (let i = 0; i < digits.length; i++) value = value * 10 + digits.charCodeAt(i) - 0x30;
  return value;
}
