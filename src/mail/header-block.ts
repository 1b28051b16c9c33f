import { checkInteger, quote, TiogaError } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../format/characters/utf8.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";
import { toByteString } from "./byte-strings.js";
import { type Decode, detectUtf16, findDecoder } from "./mime/charset.js";
import { type FieldLine, type FieldLines, splitFieldLines } from "./field-lines.js";
import { trimBlanks, unfold } from "./folding.js";
import type { MailProblem } from "./problem.js";

/** Options for reading a header block. */
export interface HeaderOptions {
  /**
   * The largest header block, in bytes (in UTF-16 units for a string or for UTF-16). A larger one
   * throws `LIMIT_EXCEEDED`. Default 1 MiB; `Infinity` lifts the limit.
   */
  maxHeaderBytes?: number;
  /**
   * The charset of a field whose raw bytes are not UTF-8: `"xerox"`, or a name that iconv-lite
   * knows. Default `"windows-1252"`.
   */
  fallbackCharset?: string;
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
  decodeFallback: Decode;
}

export interface HeaderBlock {
  fields: HeaderField[];
  /** Where each field starts in the input. */
  offsets: number[];
  bodyOffset: number;
  problems: MailProblem[];
}

/** The input as a string with one unit for each byte, or for each two of UTF-16. */
interface Units {
  length: number;
  bytesPerUnit: number;
  prefix: (length: number) => string;
  /** Present when the units are bytes that have yet to be decoded. */
  bytes?: Uint8Array;
}

const FAULTS = {
  NO_BLANK_LINE: "The body starts with no header and blank line before it",
  NOT_A_FIELD: "A line is not a field",
  BAD_FOLDING: "A continuation line is not indented",
  BAD_FIELD_NAME: "A field's name has a space in it",
  NOT_UTF8: "A field is not UTF-8, so it was read in the fallback charset",
};

const DEFAULT_LIMIT = 1 << 20;
const FIRST_WINDOW = 1 << 14;
const EIGHT_BIT = /[\x80-\xff]/;

export function resolveHeaderOptions(options: HeaderOptions): HeaderSettings {
  const { maxHeaderBytes = DEFAULT_LIMIT, fallbackCharset } = options;
  const decodeFallback =
    fallbackCharset === undefined ? decodeWindows1252 : findDecoder(String(fallbackCharset));
  if (!decodeFallback) {
    throw new TiogaError("BAD_ARGUMENT", `There is no charset named ${quote(fallbackCharset)}`);
  }
  if (maxHeaderBytes !== Infinity) checkInteger("maxHeaderBytes", maxHeaderBytes, 0);
  return { limit: maxHeaderBytes, decodeFallback };
}

/** Reads the fields at the start of a message, and little of its body. */
export function readHeaderBlock(input: string | Uint8Array, settings: HeaderSettings): HeaderBlock {
  const units = toUnits(input);
  const { text, lines, end, next } = findLines(units, settings.limit);
  const bytes = units.bytes && EIGHT_BIT.test(text.slice(0, end)) ? units.bytes : undefined;
  const block: HeaderBlock = {
    fields: [],
    offsets: [],
    bodyOffset: next * units.bytesPerUnit,
    problems: [],
  };

  // Lines that are not fields are the body, unless a field or a header's blank line follows.
  const fieldsEnd = lines.findLastIndex(({ name }) => name !== "") + 1;
  const bodyLine = fieldsEnd === 0 || next === end ? lines.at(fieldsEnd) : undefined;

  for (const line of lines) {
    const offset = line.from * units.bytesPerUnit;
    let raw = text.slice(line.from, line.to);
    let isUtf8 = true;
    if (bytes && EIGHT_BIT.test(raw)) {
      const lineBytes = bytes.subarray(line.from, line.to);
      const decoded = decodeUtf8(lineBytes);
      isUtf8 = decoded !== undefined;
      raw = decoded ?? settings.decodeFallback(lineBytes);
    }

    if (line === bodyLine) {
      block.bodyOffset = offset;
      report(block, "NO_BLANK_LINE", raw, offset);
      break;
    } else if (line.name === "") {
      report(block, "NOT_A_FIELD", raw, offset);
    } else {
      addField(block, line, raw, offset, isUtf8);
    }
  }
  return block;
}

function addField(
  block: HeaderBlock,
  { name, from, valueFrom, folding, hasSpacedName }: FieldLine,
  raw: string,
  offset: number,
  isUtf8: boolean,
): void {
  // A name is ASCII, so decoding has not moved the value.
  let value = trimBlanks(raw, valueFrom - from);
  if (folding !== "none") {
    value = unfold(raw.slice(valueFrom - from));
    value = trimBlanks(folding === "bad" ? value.replace(/\r\n?|\n/g, " ") : value);
  }
  if (folding === "bad") report(block, "BAD_FOLDING", raw, offset, name);
  if (hasSpacedName) report(block, "BAD_FIELD_NAME", raw, offset, name);
  if (!isUtf8) report(block, "NOT_UTF8", raw, offset, name);
  block.fields.push({ name, value, raw });
  block.offsets.push(offset);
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
function findLines(units: Units, limit: number): FieldLines & { text: string } {
  // Past the limit there is room for the blank line, and to see that it is whole.
  const most = Math.min(units.length, limit + 3);
  for (let window = FIRST_WINDOW; ; window *= 8) {
    const text = units.prefix(Math.min(window, most));
    const { lines, end, next } = splitFieldLines(text);
    if (end > limit) throw limitExceeded("maxHeaderBytes", limit, limit * units.bytesPerUnit);
    if (next < text.length || window >= most) return { text, lines, end, next };
  }
}

function toUnits(input: string | Uint8Array): Units {
  if (typeof input === "string") {
    return { length: input.length, bytesPerUnit: 1, prefix: (length) => input.slice(0, length) };
  }
  if (!ArrayBuffer.isView(input)) {
    const message = `A message must be a string or a Uint8Array, not ${quote(input)}`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const bytes = plainView(input);
  const utf16 = detectUtf16(bytes);
  if (!utf16) {
    const prefix = (length: number): string => toByteString(bytes.subarray(0, length));
    return { length: bytes.length, bytesPerUnit: 1, prefix, bytes };
  }
  const decoder = new TextDecoder(utf16, { ignoreBOM: true });
  const prefix = (length: number): string => decoder.decode(bytes.subarray(0, length * 2));
  return { length: bytes.length >> 1, bytesPerUnit: 2, prefix };
}
