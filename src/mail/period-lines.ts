// Header lines of the 1970s that say what fields would, with no field names.

/** Where the value of such a field lies in the text. */
export interface ImpliedField {
  name: string;
  from: number;
  to: number;
}

const ITS_USER = String.raw`[^\s@:]{1,40}(?:(?:@| at )[\w.-]{1,60})?`;
const ITS_COMMENT = String.raw`[^()\r\n]{1,80}`;
const ITS_DATE = String.raw`\d\d?/\d\d?/\d\d {1,2}\d\d?:\d\d(?::\d\d)?(?:[- ][a-z]{2}t\b|-[a-z]{1,4})?`;
const ITS_LINE = new RegExp(
  String.raw`(?<From>${ITS_USER}(?: \((?!Sent by )${ITS_COMMENT}\))?)` +
    String.raw`(?: {1,2}\(Sent by (?<Sender>${ITS_COMMENT})\))?,? {1,3}(?<Date>${ITS_DATE})` +
    String.raw`(?:[ \t]+Re:(?<Subject>[^\r\n]*)|[ \t]*(?![^\r\n]))`,
  "diy",
);
const ARRIVAL_NOTE = /^Mail from (?=\S.{0,80} rcvd at )/i;

/** The fields of the one-line header of ITS, `ABR@MIT-AI 04/05/78 11:41:35 Re: lunch`, at `from`. */
export function readItsLine(text: string, from = 0): ImpliedField[] | undefined {
  ITS_LINE.lastIndex = from;
  const places = ITS_LINE.exec(text)?.indices?.groups;
  if (!places) return undefined;
  return Object.entries(places).flatMap(([name, place]) =>
    place ? { name, from: place[0], to: place[1] } : [],
  );
}

/** Where the value starts in TENEX's `Mail from HOST rcvd at DATE`, later the field Mail-from. */
export function arrivalNoteValue(line: string): number | undefined {
  return ARRIVAL_NOTE.exec(line)?.[0].length;
}
