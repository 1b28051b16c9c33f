// Header lines of the 1970s that say what fields would, with no field names.

/** Where the value of such a field lies in the text. */
export interface ImpliedField {
  name: string;
  from: number;
  to: number;
}

const ITS_USER = String.raw`[^\s@:]{1,40}(?:(?:@| at )[\w.-]{1,60})?`;
const ITS_COMMENT = String.raw`[^()\r\n]{1,80}`;
const ITS_DATE = String.raw`\d\d?/\d\d?/\d\d {1,2}\d\d?:\d\d(?::\d\d)?(?: ?[ap]m\b)?(?:[- ][a-z]{2}t\b|-[a-z]{1,4})?`;
// The gap before the date is captured too: lengths give places far faster than the flag `d` does.
const ITS_LINE = new RegExp(
  String.raw`(${ITS_USER}(?: \((?!Sent by )${ITS_COMMENT}\))?)` +
    String.raw`((?: \(Sent by (${ITS_COMMENT})\))?,? {1,3})(${ITS_DATE})` +
    String.raw`(?![\w:])([^\r\n]*)`,
  "iy",
);
const SUBJECT_MARK = /[ \t]Re:/i;
// Prose may start `Lunch 04/05/78 11:41 in`, but hardly with a host, seconds or capitals.
const SURE_SIGN = /@| at |:\d\d:|^[ \t]*~/;
const CAPITALS = /^[A-Z][^a-z\s]+(?: |$)/;
const ARRIVAL_NOTE = /^Mail from (?=\S.{0,80} rcvd at )/i;

/**
 * The fields of the one-line header of ITS, `ABR@MIT-AI 04/05/78 11:41:35 Re: lunch`, at `from`.
 * Any other words after the time are a Comments field.
 */
export function readItsLine(text: string, from = 0): ImpliedField[] | undefined {
  ITS_LINE.lastIndex = from;
  const found = ITS_LINE.exec(text);
  if (!found) return undefined;
  const { 1: author, 2: gap, 3: sender, 4: date, 5: rest } = found;
  const mark = rest.search(SUBJECT_MARK);
  const remark = mark < 0 ? rest : rest.slice(0, mark);
  const hasRemark = remark.trim() !== "";
  const isSure = (part: string): boolean => SURE_SIGN.test(part);
  if (hasRemark && !CAPITALS.test(author) && ![author, date, remark].some(isSure)) return undefined;
  const field = (name: string, at: number, value: string): ImpliedField => {
    return { name, from: at, to: at + value.length };
  };
  const gapFrom = from + author.length;
  const fields = [field("From", from, author)];
  if (sender !== undefined) fields.push(field("Sender", gapFrom + " (Sent by ".length, sender));
  fields.push(field("Date", gapFrom + gap.length, date));
  const restFrom = ITS_LINE.lastIndex - rest.length;
  if (hasRemark) fields.push(field("Comments", restFrom, remark));
  if (mark >= 0) {
    const start = mark + " Re:".length;
    fields.push(field("Subject", restFrom + start, rest.slice(start)));
  }
  return fields;
}

/** Where the value starts in TENEX's `Mail from HOST rcvd at DATE`, later the field Mail-from. */
export function arrivalNoteValue(line: string): number | undefined {
  return ARRIVAL_NOTE.exec(line)?.[0].length;
}
