// The header block: a message's first lines, found within a size limit and decoded into fields.

import { isAscii, readLatin1 } from "#platform";
import { checkInteger, kindOf } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import { limitExceeded } from "../document/limits.js";
import { plainView } from "../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { borrowBytes, EIGHT_BIT } from "./byte-strings.js";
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
  fallback?: Charset;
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
    throw new TiogaError("BAD_ARGUMENT", `There is no charset named ${quote(fallbackCharset)}`);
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
  const recode = !isDecoded && lineDecoder(start, lines, settings);
  const hasEscapes = start.includes("\x1b");
  const { fallback } = settings;
  const block: HeaderBlock = { fields: [], offsets: [], bodyOffset, problems: [], fallback };
  const report = (code: keyof typeof FAULTS, text: string, { name, from }: FieldLine): void => {
    const field = name === "" ? {} : { field: name };
    block.problems.push({ code, message: FAULTS[code], text, ...field, offset: from });
  };

  for (const line of bodyLine ? [...lines, bodyLine] : lines) {
    const { name } = line;
    let raw = text.slice(line.from, line.to);
    let isUtf8 = true;
    const isRecoded = recode && EIGHT_BIT.test(raw);
    if (isRecoded) ({ raw, isUtf8 } = recode(raw));
    if (name === "") {
      report(line === bodyLine ? "NO_BLANK_LINE" : "NOT_A_FIELD", raw, line);
      continue;
    }
    const value = (isRecoded ? undefined : line.value) ?? valueOfLine(line, raw);
    block.fields.push({ name, value: hasEscapes ? decodeRawJapanese(value) : value, raw });
    block.offsets.push(line.from);
    if (line.folding === "bad") report("BAD_FOLDING", raw, line);
    if (line.naming === "spaced") report("BAD_FIELD_NAME", raw, line);
    if (!isUtf8) report("NOT_UTF8", raw, line);
  }
  return block;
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
    const bytes = borrowBytes(written);
    const utf8 = decodeUtf8(bytes);
    if (utf8 !== undefined) return { raw: utf8, isUtf8: true };
    const cut = decodeCutUtf8(bytes);
    if (cut !== undefined) return { raw: cut, isUtf8: false };
    const own = stated?.decode(bytes);
    // A charset such as UTF-16 would garble even the name.
    const fits = own?.text.startsWith(written.slice(0, written.search(EIGHT_BIT)));
    const raw = own && fits && !own.isLossy ? own.text : fallback?.decode(bytes).text;
    return { raw: raw ?? decodeUnstated(bytes), isUtf8: false };
  };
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
  const reason = `A message must be a string or bytes, not ${quote(message)}`;
  throw new TiogaError("BAD_ARGUMENT", reason);
}
