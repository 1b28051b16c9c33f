// The header block: a message's first lines, found within a size limit and decoded into fields.

import { isAscii, readLatin1 } from "#platform";
import { checkInteger, kindOf } from "../document/arguments.js";
import { badArgument, quote, refusal } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { borrowBytes, EIGHT_BIT, fromByteString } from "./byte-strings.js";
import {
  contentTypeIn,
  splitFieldLines,
  valueOfLine,
  type FieldLine,
  type FieldLines,
} from "./header-lines.js";
import {
  decodeCutUtf8,
  decodeRawJapanese,
  decodeUnstated,
  findCharset,
  type Charset,
} from "./mime/charset.js";
import type { MailProblem } from "./problem.js";

/** Options for reading a header block. */
export interface HeaderOptions {
  /**
   * The largest header block, in bytes (in UTF-16 units for a string). A larger one
   * throws `LIMIT_EXCEEDED`. Default 1 MiB; `Infinity` lifts the limit.
   */
  maxHeaderBytes?: number | undefined;
  /**
   * The charset of a field whose raw bytes are not UTF-8: `"xerox"`, or a label such as
   * `"koi8-r"`. By default it is the charset of the message's Content-Type if that fits the bytes, and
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
  /** Where the message starts in its file, for the offset of an error. */
  offset?: number;
}

export interface HeaderBlock {
  fields: HeaderField[];
  /** Where each field starts in the input. */
  offsets: number[];
  bodyOffset: number;
  problems: MailProblem[];
  /** The charset that the caller named, if any. */
  fallback: Charset | undefined;
  /** Whether a line that is no field stands between the last field and the blank line. */
  endsWithStrayLine: boolean;
}

const FAULTS = {
  NO_BLANK_LINE: "The body starts with no header and blank line before it",
  NOT_A_FIELD: "A line is not a field",
  BAD_FOLDING: "A continuation line is not indented",
  BAD_FIELD_NAME: "A field's name has a space in it",
  NOT_UTF8: "A field is not valid UTF-8",
};

const DEFAULT_LIMIT = 1 << 20;
/** How many bytes are first looked at. Most headers end within them. */
const USUAL_SIZE = 1 << 13;
const LONGEST_NEWLINE = "\r\r\n".length;

export function resolveHeaderOptions(options: HeaderOptions): HeaderSettings {
  const { maxHeaderBytes = DEFAULT_LIMIT, fallbackCharset } = options;
  const isNamed = fallbackCharset !== undefined;
  const fallback = isNamed ? findCharset(String(fallbackCharset)) : undefined;
  if (isNamed && !fallback) {
    throw badArgument(`There is no charset named ${quote(fallbackCharset)}`);
  }
  if (maxHeaderBytes !== Infinity) checkInteger("maxHeaderBytes", maxHeaderBytes, 0);
  return { limit: maxHeaderBytes, fallback };
}

/** Reads the fields at the start of a message, and little of its body. */
export function readHeaderBlock(
  input: string | Uint8Array,
  settings: HeaderSettings,
  usualSize = USUAL_SIZE,
): HeaderBlock {
  const { text, lines, next: bodyOffset, bodyLine } = findLines(input, settings, usualSize);
  const start = text.slice(0, bodyLine?.to ?? bodyOffset);
  const isDecoded = typeof input === "string" || isAscii(input.subarray(0, start.length));
  const hasEscapes = start.includes("\x1b");
  const { fallback } = settings;
  const label = isDecoded || fallback ? undefined : contentTypeIn(text, lines)?.params.charset;
  const fields: HeaderField[] = [];
  const offsets: number[] = [];
  const problems: MailProblem[] = [];

  for (const line of bodyLine ? [...lines, bodyLine] : lines) {
    const { name } = line;
    let raw = text.slice(line.from, line.to);
    const isRecoded = !isDecoded && EIGHT_BIT.test(raw);
    const utf8 = isRecoded ? decodeUtf8(borrowBytes(raw)) : raw;
    raw = utf8 ?? decodeLine(raw, label, fallback);
    if (name === "") {
      problems.push(faultOf(line, line === bodyLine ? "NO_BLANK_LINE" : "NOT_A_FIELD", raw));
      continue;
    }
    const value = (isRecoded ? undefined : line.value) ?? valueOfLine(line, raw);
    fields.push({ name, value: hasEscapes ? decodeRawJapanese(value) : value, raw });
    offsets.push(line.from);
    if (line.isBadlyFolded) problems.push(faultOf(line, "BAD_FOLDING", raw));
    if (line.naming === "spaced") problems.push(faultOf(line, "BAD_FIELD_NAME", raw));
    if (utf8 === undefined) problems.push(faultOf(line, "NOT_UTF8", raw));
  }
  const endsWithStrayLine = lines.at(-1)?.name === "";
  return { fields, offsets, bodyOffset, problems, fallback, endsWithStrayLine };
}

function faultOf({ name, from }: FieldLine, code: keyof typeof FAULTS, text: string): MailProblem {
  return { code, message: FAULTS[code], text, ...(name !== "" && { field: name }), offset: from };
}

/** Decodes a line that is not UTF-8. `label` names the charset of the message's body. */
function decodeLine(written: string, label?: string, fallback?: Charset): string {
  const bytes = fromByteString(written);
  const own = label === undefined ? undefined : findCharset(label)?.decode(bytes);
  // A charset such as UTF-16 would garble even the name.
  const fits = own?.isLossy === false && own.text.startsWith(written.split(EIGHT_BIT, 1)[0]);
  return decodeCutUtf8(bytes) ?? (fits ? own.text : decodeUnstated(bytes, fallback));
}

/** Looks at ever more of the input until it holds the whole block or passes the limit. */
export function findLines(
  input: string | Uint8Array,
  { limit, offset = 0 }: HeaderSettings,
  usualSize = USUAL_SIZE,
): FieldLines {
  // Past the limit there is room for the blank line, and to see that it is whole.
  const most = Math.min(input.length, limit + 4 * LONGEST_NEWLINE);
  for (let window = usualSize; ; window *= 8) {
    const to = Math.min(window, most);
    const text = typeof input === "string" ? input.slice(0, to) : readLatin1(input, 0, to);
    const found = splitFieldLines(text);
    const isWhole = found.seen + LONGEST_NEWLINE <= text.length || text.length >= input.length;
    if (found.end > limit || (!isWhole && window >= most)) {
      throw limitExceeded("maxHeaderBytes", limit, offset + limit);
    }
    if (isWhole) return found;
  }
}

/** The block with its places moved: those in the header by `place`, and the body's to `bodyOffset`. */
export function movedBlock(
  block: HeaderBlock,
  place: (offset: number) => number,
  bodyOffset: number,
): HeaderBlock {
  const problems = block.problems.map((each) => ({ ...each, offset: place(each.offset ?? 0) }));
  return { ...block, offsets: block.offsets.map(place), problems, bodyOffset };
}

/** A plain view of a message that a caller gave as bytes. */
export function messageBytes(message: unknown): Uint8Array {
  if (ArrayBuffer.isView(message)) return plainView(message as Uint8Array);
  if (kindOf(message) === "ArrayBuffer") return new Uint8Array(message as ArrayBuffer);
  throw refusal("A message must be a string or bytes", message);
}
