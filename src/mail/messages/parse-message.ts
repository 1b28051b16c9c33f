// Reading a whole message: finding its parts, and the parts of the messages attached to it.

import { readLatin1 } from "#platform";
import { checkOptions } from "../../document/arguments.js";
import { TiogaError } from "../../document/error.js";
import { concatBytes } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { CR, isBlank, isNewline, LF } from "../../lex822/scan.js";
import { fromByteString, toByteString } from "../byte-strings.js";
import {
  messageBytes,
  readHeaderBlock,
  resolveHeaderOptions,
  type HeaderOptions,
} from "../header-block.js";
import { MailHeaders } from "../headers.js";
import { afterNewline, beforeBlanks } from "../lines.js";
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
  const { headers, body, format, offset, arrival, transcoded: isDecoded } = stored;
  const settings = { ...given, fallback: given.fallback ?? headers.block.fallback, isDecoded };
  const reader = new PartReader(format === "mbox" ? unescaped(stored) : stored.bytes, settings);
  const message = reader.readMessage(headers, stored.bytes.length - body.length);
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
  readonly scanner: DelimiterScanner;

  /** `count` is shared with the readers of encoded parts. */
  constructor(
    readonly bytes: Uint8Array,
    readonly settings: MessageSettings,
    readonly count = { parts: 0 },
  ) {
    this.scanner = new DelimiterScanner(bytes);
  }

  /** Reads the bytes as one message, whose header is known. */
  readMessage(headers: MailHeaders, bodyFrom: number): ParsedMessage {
    const root = new MimePart(headers, bodyFrom, "text/plain", this.settings);
    // With no blank line, the first delimiter and the fields after it pass for more of the header.
    this.#readBody(root, root.type.startsWith("multipart/") ? 0 : bodyFrom, 0);
    return new ParsedMessage(root);
  }

  #readHeader(from: number, defaultType: string): MimePart {
    const { bytes, settings } = this;
    const afterBlankLine = afterNewline(bytes, from);
    const start = afterBlankLine > from ? "" : bytes.subarray(from, this.scanner.hyphenLine(from));
    const block = readHeaderBlock(start, settings, USUAL_PART_HEADER);
    // What may come before a header, such as blanks, is content where no header follows.
    if (block.fields.length === 0) block.bodyOffset = afterBlankLine - from;
    return new MimePart(new MailHeaders(block), from + block.bodyOffset, defaultType, settings);
  }

  /** Returns the delimiter that ends the part, unless the bytes end first. */
  #readBody(part: MimePart, from: number, depth: number): Delimiter | undefined {
    if (depth > MAX_DEPTH) throw tooMany(`${MAX_DEPTH} levels of parts`, from);
    if (this.count.parts++ > MAX_PARTS) throw tooMany("100,000 parts", from);
    const isMultipart = part.type.startsWith("multipart/");
    const isMessage = MESSAGE_TYPES.includes(part.type);
    let end: Delimiter | undefined;
    if (isMultipart) end = this.#readParts(part, from, depth + 1);
    else if (isMessage && !part.isEncoded) end = this.#readAttached(part, from, depth + 1);
    else end = this.scanner.find(from);
    part.body = this.bytes.subarray(part.bodyFrom, end?.from);

    if (!isMultipart && !isMessage) {
      if (part.headers.block.endsWithStrayLine) this.#takeStrayLine(part, end, depth);
    } else if (part.isEncoded && part.parts.length === 0) {
      const reader = new PartReader(part.content, part.contentSettings, this.count);
      if (isMessage) reader.#readAttached(part, 0, depth + ENCODED_LEVELS);
      else reader.#readParts(part, 0, depth + ENCODED_LEVELS);
    }
    if (isMultipart && part.parts.length === 0) {
      part.report("BAD_BOUNDARY", "A multipart has no parts", part.parameter("boundary") ?? "");
      if (!isWhiteSpace(part.body)) part.type = "text/plain";
    }
    return end;
  }

  /** A first paragraph of one line, with no blank line before it, passes for part of the header. */
  #takeStrayLine(part: MimePart, end: Delimiter | undefined, depth: number): void {
    if ((depth === 0 || part.isEncoded) && !isWhiteSpace(part.body)) return;
    let from = part.bodyFrom;
    while (isNewline(this.bytes[from - 1])) from--;
    while (from > 0 && !isNewline(this.bytes[from - 1])) from--;
    part.body = this.bytes.subarray(from, end?.from);
  }

  #readAttached(part: MimePart, from: number, depth: number): Delimiter | undefined {
    const root = this.#readHeader(from, "text/plain");
    part.message = new ParsedMessage(root);
    return this.#readBody(root, root.bodyFrom, depth);
  }

  #readParts(multipart: MimePart, from: number, depth: number): Delimiter | undefined {
    const { scanner } = this;
    const boundary = multipart.parameter("boundary")?.trimEnd();
    if (boundary === undefined) return scanner.find(from);
    const defaultType = multipart.type === "multipart/digest" ? "message/rfc822" : "text/plain";
    // RFC 2046 has readers ignore the text around the parts, but a part that stands there is a loss.
    const checkIgnored = (from: number, to = this.bytes.length): void => {
      if (to <= from || multipart.isEncoded) return;
      const text = decodeUnstated(this.bytes.subarray(from, to));
      if (text.includes(`--${boundary}`) || PART_FIELD.test(text)) {
        multipart.report("BAD_BOUNDARY", "A part stands outside its multipart's delimiters", text);
      }
    };
    const level = scanner.boundaries.push(boundary) - 1;
    let found = scanner.find(from);
    if (found?.level === level && !found.closes) checkIgnored(multipart.bodyFrom, found.from);
    while (found?.level === level && !found.closes) {
      const start = found.next;
      const part = this.#readHeader(start, defaultType);
      found = this.#readBody(part, part.bodyFrom, depth);
      // A delimiter that is doubled, or is the last line, starts no part.
      if (found ? start <= found.from : start < this.bytes.length) multipart.parts.push(part);
    }
    scanner.boundaries.pop();
    if (found?.level === level) {
      const epilogueFrom = found.next;
      found = scanner.find(epilogueFrom);
      checkIgnored(epilogueFrom, found?.from);
    } else if (multipart.parts.length > 0) {
      multipart.report("BAD_BOUNDARY", "A multipart is never closed", boundary);
    }
    return found;
  }
}

function isWhiteSpace(bytes: Uint8Array): boolean {
  return bytes.every((byte) => isBlank(byte) || isNewline(byte));
}

function tooMany(limit: string, offset: number): TiogaError {
  return new TiogaError("LIMIT_EXCEEDED", `The message has more than ${limit}`, { offset });
}

// Finding the lines that start the parts of a multipart, or close it.

interface Delimiter {
  /** The level of its multipart among those that are open, from 0. */
  level: number;
  closes: boolean;
  /** Where the newline before it starts, which belongs to it. */
  from: number;
  /** After its own newline. */
  next: number;
}

/** RFC 2046 allows 70 characters, and two hyphens and a blank may follow them. */
const MAX_BOUNDARY = 80;
const LAST_WORD = /(?<=\S)[ \t]+\S*$/;
const SEARCH_BYTES = 2048;

/**
 * Finds the delimiters of all open multiparts at once, so that a message is scanned a single time
 * however deep it nests. It only moves forward.
 */
class DelimiterScanner {
  /** The boundaries of the open multiparts, by level. Some mailers use one again inside itself. */
  readonly boundaries: string[] = [];
  #hyphenLine = -1;

  constructor(readonly bytes: Uint8Array) {}

  /** The first delimiter from `start` on, which must start a line. */
  find(start: number): Delimiter | undefined {
    const { bytes, boundaries } = this;
    if (boundaries.length === 0) return undefined;
    for (let at, end = start; (at = this.hyphenLine(end)) < bytes.length;) {
      let allBits = 0;
      for (end = at; end < bytes.length && !isNewline(bytes[end]); end++) allBits |= bytes[end];
      const to = beforeBlanks(bytes, at + 2, end);
      let name =
        allBits < 0x80 ? readLatin1(bytes, at + 2, to) : decodeUnstated(bytes.subarray(at + 2, to));
      const from = at - (bytes[at - 1] === LF && bytes[at - 2] === CR ? 2 : Math.min(at, 1));
      const next = afterNewline(bytes, end);
      for (let lastWord = 0; lastWord >= 0; name = name.slice(0, lastWord)) {
        const closed = name.endsWith("--") ? boundaries.lastIndexOf(name.slice(0, -2)) : -1;
        const level = Math.max(boundaries.lastIndexOf(name), closed);
        if (level >= 0) return { level, closes: level === closed, from, next };
        // Words may follow a boundary, which may have blanks of its own.
        lastWord = name.slice(0, MAX_BOUNDARY).search(LAST_WORD);
      }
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
