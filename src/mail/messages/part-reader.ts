import { TiogaError } from "../../document/error.js";
import { NO_BYTES } from "../../format/bytes/byte-arrays.js";
import { toByteString } from "../byte-strings.js";
import { readHeaderBlock, splitFieldLines } from "../header-block.js";
import { MailHeaders } from "../headers.js";
import { decodeUnstated } from "../mime/charset.js";
import { DelimiterScanner, type Delimiter } from "./delimiters.js";
import { afterNewline, beforeNewline, isWhiteSpace, lastLineBefore } from "./lines.js";
import { MimePart, type MessageSettings } from "./mime-part.js";
import { ParsedMessage } from "./parsed-message.js";

const MAX_DEPTH = 256;
const MAX_PARTS = 100_000;
/** An encoded part that holds others is copied in decoding, so it counts as this many levels. */
const ENCODED_LEVELS = 32;
/** More than twice any real part's header. */
const HEADER_SAMPLE = 1 << 14;

const PART_FIELD = /^content-type:/im;
const ATTACHED_MESSAGE = /^message\/(?:rfc822|global|news)$/;

/** Finds the parts in some bytes, and in the messages attached there, in one pass. */
export class PartReader {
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
    const block = readHeaderBlock(upToLongBodyLine(start, this.#settings.limit), this.#settings);
    // What may come before a header, such as blanks, is content where no header follows.
    const bodyFrom = block.fields.length > 0 ? from + block.bodyOffset : afterBlankLine;
    const headers = new MailHeaders({ ...block, bodyOffset: bodyFrom - from });
    return new MimePart(headers, bodyFrom, defaultType, this.#settings);
  }

  /** Returns the delimiter that ends the part, unless the bytes end first. */
  #readBody(part: MimePart, from: number, depth: number): Delimiter | undefined {
    if (depth > MAX_DEPTH) throw tooMany(`${MAX_DEPTH} levels of parts`, from);
    if (this.#count.parts++ > MAX_PARTS) throw tooMany("100,000 parts", from);
    const isMultipart = part.type.startsWith("multipart/");
    const isMessage = ATTACHED_MESSAGE.test(part.type);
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
    const isLikely = (depth > 0 && !part.isEncoded) || isWhiteSpace(part.body);
    const lastField = part.headers.fields.at(-1);
    if (!isLikely || !lastField) return;
    const { from, to } = lastLineBefore(this.#bytes, part.bodyFrom);
    // This spares nearly every part the decoding of all its fields.
    if (lastField.raw.endsWith(toByteString(this.#bytes.subarray(from, to)))) return;
    const offset = part.headers.bodyOffset - (part.bodyFrom - from);
    const { problems } = part.headers;
    if (problems.some((each) => each.code === "NOT_A_FIELD" && each.offset === offset)) {
      part.body = this.#upTo(from, end);
    }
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
    const level = scanner.open(boundary);
    let found = scanner.find(from);
    if (found?.level === level) this.#checkPreamble(multipart, boundary, found);
    while (found?.level === level && !found.closes) {
      const start = found.next;
      const part = this.#readHeader(start, defaultType);
      found = this.#readBody(part, part.bodyFrom, depth);
      // A delimiter that is doubled, or is the last line, starts no part.
      if (start < (found?.from ?? this.#bytes.length)) multipart.parts.push(part);
    }
    scanner.close(boundary);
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

/** A body of one long line, with no blank line before it, must not count as too large a header. */
function upToLongBodyLine(bytes: Uint8Array, limit: number): Uint8Array {
  if (bytes.length <= limit) return bytes;
  const start = bytes.subarray(0, HEADER_SAMPLE);
  const { bodyLine } = splitFieldLines(toByteString(start));
  const isLong = bodyLine?.to === HEADER_SAMPLE && bodyLine.from < HEADER_SAMPLE / 2;
  return isLong ? start : bytes;
}

function tooMany(limit: string, offset: number): TiogaError {
  return new TiogaError("LIMIT_EXCEEDED", `The message has more than ${limit}`, { offset });
}
