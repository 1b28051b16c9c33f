import { checkInteger } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../format/characters/utf8.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";
import { fromByteString, toByteString } from "./byte-strings.js";
import { type Charset, findCharset } from "./mime/charset.js";
import { type FieldLine, valueOfLine } from "./field-line.js";
import { type FieldLines, splitFieldLines } from "./split-header.js";
import { type ParameterizedValue, parseParameters } from "./mime/parameters.js";
import { decodeRawJapanese } from "./mime/shifting-charsets.js";
import { detectUtf16 } from "./mime/unicode-charsets.js";
import type { MailProblem } from "./problem.js";

/** Options for reading a header block. */
export interface HeaderOptions {
  /**
   * The largest header block, in bytes (in UTF-16 units for a string or for UTF-16). A larger one
   * throws `LIMIT_EXCEEDED`. Default 1 MiB; `Infinity` lifts the limit.
   */
  maxHeaderBytes?: number | undefined;
  /**
   * The charset of a field whose raw bytes are not UTF-8: `"xerox"`, or a name that iconv-lite
   * knows. By default it is the charset of the message's Content-Type if that fits the bytes, and
   * else windows-1252. In `"xerox"`, FF and the next byte switch the character set.
   */
  fallbackCharset?: string | undefined;
}

/** One field of a header block. */
export interface HeaderField {
  /** The name as written. */
  name: string;
  /** The value, unfolded and trimmed. Encoded words are not decoded. */
  value: string;
  /** The whole field as written, from its name up to the newline that ends it. */
  raw: string;
}

export interface HeaderSettings {
  limit: number;
  /** Absent unless the caller named a charset. */
  fallback?: Charset;
}

export interface HeaderBlock {
  fields: HeaderField[];
  /** Where each field starts in the input. */
  offsets: number[];
  bodyOffset: number;
  problems: MailProblem[];
  /** The charset that the caller named, if any. */
  fallback?: Charset;
}

/** The input as a string with one unit for each byte, or for each two of UTF-16. */
interface Units {
  length: number;
  bytesPerUnit: number;
  prefix: (length: number) => string;
  /** Whether the units have yet to be decoded. */
  areBytes: boolean;
}

const FAULTS = {
  NO_BLANK_LINE: "The body starts with no header and blank line before it",
  NOT_A_FIELD: "A line is not a field",
  BAD_FOLDING: "A continuation line is not indented",
  BAD_FIELD_NAME: "A field's name has a space in it",
  NOT_UTF8: "A field is not UTF-8, so it was read in another charset",
};

const DEFAULT_LIMIT = 1 << 20;
const FIRST_WINDOW = 1 << 14;
const LONGEST_NEWLINE = "\r\r\n".length;
const EIGHT_BIT = /[\x80-\xff]/;

export function resolveHeaderOptions(options: HeaderOptions): HeaderSettings {
  const { maxHeaderBytes = DEFAULT_LIMIT, fallbackCharset } = options;
  const isNamed = fallbackCharset !== undefined;
  const fallback = isNamed ? findCharset(String(fallbackCharset)) : undefined;
  if (isNamed && !fallback) {
    throw new TiogaError("BAD_ARGUMENT", `There is no charset named ${quote(fallbackCharset)}`);
  }
  if (maxHeaderBytes !== Infinity) checkInteger("maxHeaderBytes", maxHeaderBytes, 0);
  return { limit: maxHeaderBytes, fallback };
}

/** Reads the fields at the start of a message, and little of its body. */
export function readHeaderBlock(input: string | Uint8Array, settings: HeaderSettings): HeaderBlock {
  const units = toUnits(input);
  const { text, lines, next, bodyLine } = findLines(units, settings.limit);
  const start = text.slice(0, bodyLine?.to ?? next);
  const recode = units.areBytes && EIGHT_BIT.test(start) && lineDecoder(start, lines, settings);
  const hasEscapes = start.includes("\x1b");
  const bodyOffset = next * units.bytesPerUnit;
  const { fallback } = settings;
  const block: HeaderBlock = { fields: [], offsets: [], bodyOffset, problems: [], fallback };

  for (const line of bodyLine ? [...lines, bodyLine] : lines) {
    const { name } = line;
    const offset = line.from * units.bytesPerUnit;
    let raw = text.slice(line.from, line.to);
    let isUtf8 = true;
    const isRecoded = recode && EIGHT_BIT.test(raw);
    if (isRecoded) ({ raw, isUtf8 } = recode(raw));
    if (name === "") {
      report(block, line === bodyLine ? "NO_BLANK_LINE" : "NOT_A_FIELD", raw, offset);
      continue;
    }
    const value = (isRecoded ? undefined : line.value) ?? valueOfLine(line, raw);
    block.fields.push({ name, value: hasEscapes ? decodeRawJapanese(value) : value, raw });
    block.offsets.push(offset);
    if (line.folding === "bad") report(block, "BAD_FOLDING", raw, offset, name);
    if (line.naming === "spaced") report(block, "BAD_FIELD_NAME", raw, offset, name);
    if (!isUtf8) report(block, "NOT_UTF8", raw, offset, name);
  }
  return block;
}

/** The first Content-Type among the lines of `text`. */
export function contentTypeIn(text: string, lines: FieldLine[]): ParameterizedValue | undefined {
  const line = lines.find(({ name }) => name.toLowerCase() === "content-type");
  return line && parseParameters(valueOfLine(line, text.slice(line.from, line.to)));
}

/** Decodes a line as UTF-8, or in the charset of the message's body, or in the fallback. */
function lineDecoder(
  text: string,
  lines: FieldLine[],
  { fallback }: HeaderSettings,
): (written: string) => { raw: string; isUtf8: boolean } {
  const charset = fallback ? undefined : contentTypeIn(text, lines)?.params.charset;
  const stated = charset === undefined ? undefined : findCharset(charset);
  return (written) => {
    const bytes = fromByteString(written);
    const utf8 = decodeUtf8(bytes);
    if (utf8 !== undefined) return { raw: utf8, isUtf8: true };
    const own = stated?.decode(bytes);
    // A charset such as UTF-16 would garble even the name.
    const fits = own?.text.startsWith(written.slice(0, written.search(EIGHT_BIT)));
    const raw = own && fits && !own.isLossy ? own.text : fallback?.decode(bytes).text;
    return { raw: raw ?? decodeWindows1252(bytes), isUtf8: false };
  };
}

function report(
  block: HeaderBlock,
  code: keyof typeof FAULTS,
  text: string,
  offset: number,
  field?: string,
): void {
  block.problems.push({ code, message: FAULTS[code], text, ...(field && { field }), offset });
}

/** Looks at ever more of the input until it holds the whole block or passes the limit. */
export function findLines(units: Units, limit: number): FieldLines & { text: string } {
  // Past the limit there is room for the blank line, and to see that it is whole.
  const most = Math.min(units.length, limit + 4 * LONGEST_NEWLINE);
  for (let window = FIRST_WINDOW; ; window *= 8) {
    const text = units.prefix(Math.min(window, most));
    const { lines, end, next, bodyLine, seen } = splitFieldLines(text);
    const isWhole = seen + LONGEST_NEWLINE <= text.length || text.length >= units.length;
    if (end > limit || (!isWhole && window >= most)) {
      throw limitExceeded("maxHeaderBytes", limit, limit * units.bytesPerUnit);
    }
    if (isWhole) return { text, lines, end, next, bodyLine, seen };
  }
}

export function toUnits(input: string | Uint8Array): Units {
  if (typeof input === "string") {
    const prefix = (length: number): string => input.slice(0, length);
    return { length: input.length, bytesPerUnit: 1, prefix, areBytes: false };
  }
  if (!ArrayBuffer.isView(input)) {
    const message = `A message must be a string or a Uint8Array, not ${quote(input)}`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const bytes = plainView(input);
  const utf16 = detectUtf16(bytes);
  if (!utf16) {
    const prefix = (length: number): string => toByteString(bytes.subarray(0, length));
    return { length: bytes.length, bytesPerUnit: 1, prefix, areBytes: true };
  }
  const decoder = new TextDecoder(utf16, { ignoreBOM: true });
  const prefix = (length: number): string => decoder.decode(bytes.subarray(0, length * 2));
  return { length: bytes.length >> 1, bytesPerUnit: 2, prefix, areBytes: false };
}
