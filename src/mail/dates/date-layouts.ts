// The orders in which mailers have written the parts of a date.

/** The parts of a date as written, in lower case. */
export interface DateParts {
  day: string;
  month: string;
  year: string;
  time: string;
  /** With whatever follows the zone. */
  zone: string;
}

// No date comes near this length, which bounds the work of the patterns below.
const MAX_LENGTH = 120;

const GAP = " ?[-/.]? ?";
const CLOCKS = [
  String.raw`\d\d?(?: ?: ?\d\d?){1,2}(?:\.\d+)?`, // 11:41, 11:41:35.25
  String.raw`\d{3,4}(?::?\d\d|\.\d)?`, // 1141, 1141:35, and Multics's 1141.5
  String.raw`\d\d?(?:\.\d\d){1,2}`, // 11.41.35
  String.raw`\d\d:\d{4}`, // RFC 733 makes each colon optional
  String.raw`\d\d?(?= ?[ap]\.?m)`, // 3pm
];

/** What each capital letter in a layout stands for. */
const SYMBOLS: Record<string, { part?: keyof DateParts; pattern: string }> = {
  D: { part: "day", pattern: String.raw`(?:the )?(\d\d?)(?:st|nd|rd|th)?(?: of)?` },
  M: { part: "month", pattern: String.raw`([a-z]{3,9})\.?` },
  N: { part: "month", pattern: String.raw`(\d\d?)` },
  Y: { part: "year", pattern: String.raw`'?(\d{2,4})` },
  // A year that cannot be taken for a day.
  L: { part: "year", pattern: String.raw`(\d{4}|[4-9]\d)` },
  T: {
    part: "time",
    pattern: String.raw`((?:${CLOCKS.join("|")})(?![\d:]|\.\d)(?: ?(?:[ap]\.?m\.?|noon)(?![a-z]))?)`,
  },
  Z: { part: "zone", pattern: " ?(.*)" },
  // A time before the year must have a colon, or `5 Apr 2015 10` would be 20:15 in 2010.
  C: { pattern: String.raw`(?=\d\d?:)` },
  G: { pattern: GAP },
  // What leads up to the time. In `5 Apr 83 -0800` and `1983-04-05-08:00` there is only a zone.
  A: { pattern: String.raw`(?: at | - | |t|(?<=\d{4}):|-(?=[\d:]+[^\d:]|\d+:\d+:))` },
};

/** The orders in which mailers have written a date's parts. The first that fits counts. */
const LAYOUTS = [
  "DGMGYATZ", // 5 Apr 83 11:41 PST, 5-Apr-83 1141-PST
  "MGD[ -]YATZ", // April 5, 1983 11:41AM-PST
  "M D CT Y(?= |$)Z", // Apr 5 11:41:35 1983
  "M D CTZ Y", // Apr 5 11:41:35 PST 1983
  "D M CT Y(?= |$)Z", // 5 Apr 11:41:35 1983
  "D M CTZ Y", // 5 Apr 11:41:35 PST 1983
  "L[-/.]N[-/.]DATZ", // 1983-04-05T11:41:35Z, 83/04/05 11:41
  "LGMGDATZ", // 1983 Apr 5 11:41
  "TZ DGMGY", // 11:41 PST 5 Apr 83
].map(compile);

// ITS and Multics: 04/05/83 1141.5 pst. The first two numbers may be the other way round.
const ALL_NUMBERS = compile("N[-/.]D[-/.]YATZ");

type Layout = (words: string) => DateParts | undefined;

/** Finds the parts in a date that is in lower case, with single spaces and no weekday. */
export function findDateParts(words: string): DateParts | undefined {
  if (words.length > MAX_LENGTH) return undefined;
  for (const layout of LAYOUTS) {
    const parts = layout(words);
    if (parts) return parts;
  }
  const parts = ALL_NUMBERS(words);
  return parts && orderDayAndMonth(parts, words.includes("/"));
}

/** Day and month in figures are read only when their order is beyond doubt. */
function orderDayAndMonth(parts: DateParts, hasSlashes: boolean): DateParts | undefined {
  const [first, second, year] = [parts.month, parts.day, parts.year].map(Number);
  if (second > 12) return parts;
  // 13/04/05 could start with its year.
  if (year <= 31) return undefined;
  if (first > 12) return { ...parts, day: parts.month, month: parts.day };
  // The form of RFC 561, with slashes and a short year, always has the month first.
  return first === second || (hasSlashes && year >= 50 && year < 100) ? parts : undefined;
}

function compile(layout: string): Layout {
  const order: (keyof DateParts)[] = [];
  const source = layout.replace(/[A-Z]/g, (symbol) => {
    const { part, pattern } = SYMBOLS[symbol];
    if (part) order.push(part);
    return pattern;
  });
  const pattern = new RegExp(`^${source}$`);
  const [day, month, year, time, zone] = (["day", "month", "year", "time", "zone"] as const).map(
    (part) => order.indexOf(part) + 1,
  );
  return (words) => {
    const found = pattern.exec(words);
    if (!found) return undefined;
    return {
      day: found[day],
      month: found[month],
      year: found[year],
      time: found[time],
      zone: found[zone],
    };
  };
}
