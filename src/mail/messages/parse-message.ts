// Reading a whole message: finding its parts, and the parts of the messages attached to it.

import { readLatin1 } from "#platform";
import { checkOptions } from "../../document/arguments.js";
import { TiogaError } from "../../document/error.js";
import { concatBytes, NO_BYTES } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { isNewline } from "../../lex822/characters.js";
import { EIGHT_BIT, fromByteString, toByteString } from "../byte-strings.js";
import {
  messageBytes,
  readHeaderBlock,
  resolveHeaderOptions,
  type HeaderOptions,
} from "../header-block.js";
import { MailHeaders } from "../headers.js";
import {
  afterNewline,
  beforeBlanks,
  beforeNewline,
  isWhiteSpace,
  lastLineBefore,
  lineEnd,
} from "../lines.js";
import type { MailMessage } from "../mailboxes/message.js";
import { decodeIfUtf16, decodeUnstated } from "../mime/charset.js";
import type { Message } from "./message.js";
import { MimePart, type MessageSettings } from "./mime-part.js";
import { ParsedMessage } from "./parsed-message.js";

const MAX_DEPTH = 256;
const MAX_PARTS = 100_000;
/** An encoded part that holds others is copied in decoding, so it counts as this many levels. */
const ENCODED_LEVELS = 32;

const USUAL_PART_HEADER = 512;
const PART_FIELD = /^content-type:/im;
const MESSAGE_TYPES = ["message/rfc822", "message/global", "message/news"];

/** RFC 2046 allows 70 characters, and two hyphens and a blank may follow them. */
const MAX_BOUNDARY = 80;
const LAST_WORD = /(?<=\S)[ \t]+\S*$/;
const SEARCH_BYTES = 2048;

/**
 * Reads a whole message: its header, its text and its attachments. Malformed mail never throws:
 * see `problems`. The result reads from the input's bytes, so leave them unchanged.
 *
 * Pass bytes where you have them. The characters of a string are taken as decoded already, and
 * stand for their UTF-8 in an attachment. Text that names no charset is UTF-8 if valid, and else in
 * the fallback charset. A message from an mbox loses the `>` that escaped each `From ` line.
 *
 * @throws `LIMIT_EXCEEDED` for more than 256 levels of nesting, more than 100,000 parts, or a header
 * larger than `maxHeaderBytes`.
 */
export function parseMessage(
  input: string | Uint8Array | ArrayBuffer | MailMessage,
  options: HeaderOptions = {},
): Message {
  checkOptions(options);
  const settings = resolveHeaderOptions(options);
  if (typeof input === "string") return readString(input, settings);
  if (isStored(input)) return readStored(input, settings);
  const bytes = messageBytes(input);
  const text = decodeIfUtf16(bytes);
  return text ? readString(text.slice(1), settings) : readBytes(bytes, settings);
}

/** Whether a message is one that `readMailbox` gave. */
export function isStored(message: unknown): message is MailMessage {
  return ArrayBuffer.isView((message as MailMessage | undefined)?.body);
}

export function readBytes(bytes: Uint8Array, settings: MessageSettings): ParsedMessage {
  const headers = new MailHeaders(readHeaderBlock(bytes, settings));
  return new PartReader(bytes, settings).readMessage(headers, headers.bodyOffset);
}

function readString(text: string, settings: MessageSettings): ParsedMessage {
  const headers = new MailHeaders(readHeaderBlock(text, settings));
  const bodyFrom = encodeUtf8(text.slice(0, headers.bodyOffset)).length;
  const reader = new PartReader(encodeUtf8(text), { ...settings, isDecoded: true });
  return reader.readMessage(headers, bodyFrom);
}

function readStored(stored: MailMessage, given: MessageSettings): ParsedMessage {
  const { headers, body, format, offset, arrival, transcoded } = stored;
  const fallback = given.fallback ?? headers.fallback;
  const settings = { ...given, fallback, isDecoded: transcoded };
  const bodyFrom = stored.bytes.length - body.length;
  const bytes = format === "mbox" ? unescaped(stored) : stored.bytes;
  const message = new PartReader(bytes, settings).readMessage(headers, bodyFrom);
  return Object.assign(message, { offset, arrival });
}

/** Takes one `>` from each line of the body that starts with some and then `From `. */
function unescaped({ bytes, body }: MailMessage): Uint8Array {
  const text = toByteString(body);
  if (!text.includes(">From ")) return bytes;
  const plain = fromByteString(text.replace(/(?<![^\r\n])>(?=>*From )/g, ""));
  return concatBytes([bytes.subarray(0, bytes.length - body.length), plain]);
}

/** Finds the parts in some bytes, and in the messages attached there, in one pass. */
class PartReader {
  readonly #bytes: Uint8Array;
  readonly #scanner: DelimiterScanner;
  readonly #settings: MessageSettings;
  /** Shared with the readers of encoded parts. */
  readonly #count: { parts: number };

  constructor(bytes: Uint8Array, settings: MessageSettings, count = { parts: 0 }) {
    this.#bytes = bytes;
    this.#scanner = new DelimiterScanner(bytes);
    this.#settings = settings;
    this.#count = count;
  }

  /** Reads the bytes as one message, whose header is known. */
  readMessage(headers: MailHeaders, bodyFrom: number): ParsedMessage {
    const root = new MimePart(headers, bodyFrom, "text/plain", this.#settings);
    // With no blank line, the first delimiter and the fields after it pass for more of the header.
    const searchFrom = root.type.startsWith("multipart/") ? 0 : bodyFrom;
    this.#readBody(root, searchFrom, 0);
    return new ParsedMessage(root);
  }

  #readHeader(from: number, defaultType: string): MimePart {
    const bytes = this.#bytes;
    const afterBlankLine = afterNewline(bytes, from);
    const to = afterBlankLine > from ? from : this.#scanner.hyphenLine(from);
    const start = to > from ? bytes.subarray(from, to) : NO_BYTES;
    const block = readHeaderBlock(start, this.#settings, USUAL_PART_HEADER);
    // What may come before a header, such as blanks, is content where no header follows.
    const bodyFrom = block.fields.length > 0 ? from + block.bodyOffset : afterBlankLine;
    block.bodyOffset = bodyFrom - from;
    return new MimePart(new MailHeaders(block), bodyFrom, defaultType, this.#settings);
  }

  /** Returns the delimiter that ends the part, unless the bytes end first. */
  #readBody(part: MimePart, from: number, depth: number): Delimiter | undefined {
    if (depth > MAX_DEPTH) throw tooMany(`${MAX_DEPTH} levels of parts`, from);
    if (this.#count.parts++ > MAX_PARTS) throw tooMany("100,000 parts", from);
    const isMultipart = part.type.startsWith("multipart/");
    const isMessage = MESSAGE_TYPES.includes(part.type);
    let end: Delimiter | undefined;
    if (isMultipart) end = this.#readParts(part, from, depth + 1);
    else if (isMessage && !part.isEncoded) end = this.#readAttached(part, from, depth + 1);
    else end = this.#scanner.find(from);
    part.body = this.#upTo(part.bodyFrom, end);
    if (!isMultipart && !isMessage) this.#takeStrayLine(part, end, depth);

    if (part.isEncoded && (isMessage || (isMultipart && part.parts.length === 0))) {
      const reader = new PartReader(part.content, part.contentSettings, this.#count);
      if (isMessage) reader.#readAttached(part, 0, depth + ENCODED_LEVELS);
      else reader.#readParts(part, 0, depth + ENCODED_LEVELS);
    }
    if (isMultipart && part.parts.length === 0) {
      const boundary = part.parameter("boundary") ?? "";
      part.report("BAD_BOUNDARY", "A multipart has no parts", boundary);
      if (!isWhiteSpace(part.body)) part.type = "text/plain";
    }
    return end;
  }

  /** A first paragraph of one line, with no blank line before it, passes for part of the header. */
  #takeStrayLine(part: MimePart, end: Delimiter | undefined, depth: number): void {
    if (!part.headers.endsWithStrayLine) return;
    const isLikely = (depth > 0 && !part.isEncoded) || isWhiteSpace(part.body);
    if (isLikely) part.body = this.#upTo(lastLineBefore(this.#bytes, part.bodyFrom), end);
  }

  #readAttached(part: MimePart, from: number, depth: number): Delimiter | undefined {
    const root = this.#readHeader(from, "text/plain");
    const end = this.#readBody(root, root.bodyFrom, depth);
    part.message = new ParsedMessage(root);
    return end;
  }

  #readParts(multipart: MimePart, from: number, depth: number): Delimiter | undefined {
    const scanner = this.#scanner;
    const boundary = multipart.parameter("boundary")?.trimEnd();
    if (boundary === undefined) return scanner.find(from);
    const defaultType = multipart.type === "multipart/digest" ? "message/rfc822" : "text/plain";
    const level = scanner.boundaries.push(boundary) - 1;
    let found = scanner.find(from);
    if (found?.level === level) this.#checkPreamble(multipart, boundary, found);
    while (found?.level === level && !found.closes) {
      const start = found.next;
      const part = this.#readHeader(start, defaultType);
      found = this.#readBody(part, part.bodyFrom, depth);
      // A delimiter that is doubled, or is the last line, starts no part.
      if (start < (found?.from ?? this.#bytes.length)) multipart.parts.push(part);
    }
    scanner.boundaries.pop();
    if (found?.level === level) return this.#passEpilogue(multipart, boundary, found.next);
    if (multipart.parts.length > 0) {
      multipart.report("BAD_BOUNDARY", "A multipart is never closed", boundary);
    }
    return found;
  }

  /** A first part whose delimiter is missing or damaged would be ignored as the preamble. */
  #checkPreamble(multipart: MimePart, boundary: string, first: Delimiter): void {
    if (multipart.isEncoded || first.closes || first.from <= multipart.bodyFrom) return;
    const text = decodeUnstated(this.#upTo(multipart.bodyFrom, first));
    if (text.includes(`--${boundary}`) || PART_FIELD.test(text)) {
      multipart.report("BAD_BOUNDARY", "A part stands before the first delimiter", text);
    }
  }

  /** RFC 2046 has readers ignore what follows the last part, but more parts there are a loss. */
  #passEpilogue(multipart: MimePart, boundary: string, from: number): Delimiter | undefined {
    const mayHoldParts = this.#scanner.hyphenLine(from);
    const end = this.#scanner.find(from);
    if (mayHoldParts < (end?.from ?? this.#bytes.length)) {
      const text = decodeUnstated(this.#upTo(from, end));
      if (text.includes(`--${boundary}`)) {
        multipart.report("BAD_BOUNDARY", "A multipart goes on after it is closed", text);
      }
    }
    return end;
  }

  /** The newline before a delimiter belongs to it. */
  #upTo(from: number, end: Delimiter | undefined): Uint8Array {
    return this.#bytes.subarray(from, end && Math.max(from, beforeNewline(this.#bytes, end.from)));
  }
}

function tooMany(limit: string, offset: number): TiogaError {
  return new TiogaError("LIMIT_EXCEEDED", `The message has more than ${limit}`, { offset });
}

/** A line that starts a part, or closes a multipart. */
interface Delimiter {
  /** The level of its multipart among those that are open, from 0. */
  level: number;
  closes: boolean;
  from: number;
  /** After its newline. */
  next: number;
}

/**
 * Finds the delimiters of all open multiparts at once, so that a message is scanned a single time
 * however deep it nests. It only moves forward.
 */
class DelimiterScanner {
  /** The boundaries of the open multiparts, by level. Some mailers use one again inside itself. */
  readonly boundaries: string[] = [];
  #hyphenLine = -1;

  constructor(readonly bytes: Uint8Array) {}

  /** The first delimiter from `from` on, which must start a line. */
  find(from: number): Delimiter | undefined {
    const { bytes, boundaries } = this;
    if (boundaries.length === 0) return undefined;
    for (let at = this.hyphenLine(from); at < bytes.length;) {
      const end = lineEnd(bytes, at);
      const written = readLatin1(bytes, at + 2, beforeBlanks(bytes, at + 2, end));
      const name = EIGHT_BIT.test(written) ? decodeUnstated(fromByteString(written)) : written;
      const next = afterNewline(bytes, end);
      // Words may follow a boundary, which may have blanks of its own.
      for (
        let to = name.length;
        to >= 0;
        to = name.slice(0, Math.min(to, MAX_BOUNDARY)).search(LAST_WORD)
      ) {
        const opened = boundaries.lastIndexOf(name.slice(0, to));
        const closed = name.endsWith("--", to) ? boundaries.lastIndexOf(name.slice(0, to - 2)) : -1;
        const level = Math.max(opened, closed);
        if (level >= 0) return { level, closes: level === closed, from: at, next };
      }
      at = this.hyphenLine(next);
    }
    return undefined;
  }

  /** Where the next line that starts with `--` does, or the bytes end. */
  hyphenLine(from: number): number {
    if (this.#hyphenLine >= from) return this.#hyphenLine;
    const { bytes } = this;
    // Searching a string is so much faster than a loop over bytes that the copy pays for itself.
    for (let start = from; start < bytes.length; start += SEARCH_BYTES) {
      const text = readLatin1(bytes, start, Math.min(start + SEARCH_BYTES + 1, bytes.length));
      for (let at = text.indexOf("--"); at >= 0; at = text.indexOf("--", at + 2)) {
        const startsLine = start + at === from || isNewline(bytes[start + at - 1]);
        if (startsLine) return (this.#hyphenLine = start + at);
      }
    }
    return (this.#hyphenLine = bytes.length);
  }
}
