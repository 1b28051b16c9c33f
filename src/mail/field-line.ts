// One line of a header, and the repairs for a line that the lexer does not know for a field.

import { RECIPIENT_FIELD, syntaxOf } from "./fields/syntax.js";
import { NEWLINES, trimBlanks, unfold } from "./folding.js";
import { arrivalNoteValue } from "./period-lines.js";

/** A line of a header block with its continuation lines. Places are positions in the text. */
export interface FieldLine {
  /** `""` for a line that is not a field. */
  name: string;
  from: number;
  valueFrom: number;
  /** Before the last newline. */
  to: number;
  /** Unfolded and trimmed. Absent where the line is out of the ordinary: see `valueOfLine`. */
  value: string | undefined;
  /** `bad` when some continuation line is not indented. */
  folding: "none" | "folded" | "bad";
  /** The name may have spaces, or be implied by a period form: TENEX's note, or the line of ITS. */
  naming: "standard" | "spaced" | "note" | "its";
}

// RFC 733 allows names such as `Forwarded to`. The colon of a time or a URL ends no name.
const SPACED_NAME = /^([a-z][\w-]{0,40}(?: [\w-]{1,40}){1,2}) ?:(?!\/\/|(?<=\d:)\d)/i;
// `charset=utf-8` or `boundary="a:b"`, but not a field with an odd name, `a=b: c`.
const PARAMETER = /^[\w*-]+=(?![^\s:]*:(?:\s|$))/;

/** The value of a line that reads `raw`. A name is ASCII, so decoding has not moved the value. */
export function valueOfLine({ from, valueFrom, folding }: FieldLine, raw: string): string {
  const value = unfold(raw.slice(valueFrom - from));
  return trimBlanks(folding === "bad" ? value.replace(NEWLINES, " ") : value);
}

/** Finds the name of a field that the lexer does not know for one. */
export function nameOddLine(text: string, line: FieldLine): void {
  if (line.name !== "") return;
  const written = text.slice(line.from, line.to);
  line.value = undefined;
  const noteValue = arrivalNoteValue(written);
  const spaced = SPACED_NAME.exec(written);
  if (noteValue !== undefined) {
    Object.assign(line, { name: "Mail-from", valueFrom: line.from + noteValue, naming: "note" });
  } else if (spaced) {
    const valueFrom = line.from + spaced[0].length;
    Object.assign(line, { name: spaced[1], valueFrom, naming: "spaced" });
  }
}

/** Adds an unindented line to the field before it, if that field is plainly unfinished. */
export function continueField(
  text: string,
  field: FieldLine | undefined,
  line: FieldLine,
): boolean {
  const written = text.slice(line.from, line.to);
  const isParameter = PARAMETER.test(written);
  if (isParameter && line.name.includes('"')) line.name = "";
  if (!field?.name || (line.name !== "" && !isParameter)) return false;
  // The obsolete syntax lets a backslash in a quoted string quote a bare CR or LF.
  const quotesNewline =
    text[field.to - 1] === "\\" && line.from === field.to + 1 && written.includes('"');
  let last = field.to - 1;
  while (text[last] === " ") last--;
  const isUnfinished = RECIPIENT_FIELD.test(field.name)
    ? text[last] === ","
    : isParameter && (text[last] === ";" || syntaxOf(field.name) === "parameters");
  if (!quotesNewline && !isUnfinished) return false;
  if (field.folding !== "bad") field.folding = quotesNewline ? "folded" : "bad";
  field.to = line.to;
  field.value = undefined;
  return true;
}
