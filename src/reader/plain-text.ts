// Plain text: a file with no trailer, and the one rule by which its bytes become characters.

import { quote, TiogaError } from "../document/error.js";
import { markUnicodeText, type TiogaDocument, type TiogaNode } from "../document/node.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import { hasMark, readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import { kindOfStart } from "./file-kind.js";

/** How to read a file that has no trailer. */
export interface PlainTextOptions {
  /**
   * Reads a file that has no trailer as plain text. Otherwise such a file is `TRUNCATED`, since a
   * Tioga file that is cut inside its text looks the same. Default: true if `encoding` is given.
   */
  plainText?: boolean | undefined;
  /**
   * The encoding of plain text: `"xerox"`, a `TextDecoder` label, or a function that decodes the
   * bytes and puts U+FFFD for those that it can't. A byte-order mark wins over it. Bytes that are
   * not valid in the encoding are `BAD_TEXT`. Default: UTF-8.
   */
  encoding?: string | ((bytes: Uint8Array) => string) | undefined;
}

type Encoding = NonNullable<PlainTextOptions["encoding"]>;

const BYTE_ORDER_MARKS: readonly [string, number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

export function allowsText({ plainText, encoding }: PlainTextOptions): boolean {
  return plainText ?? encoding !== undefined;
}

export function noTrailer(size: number): TiogaError {
  const message =
    size === 0
      ? "The file is empty, which no Tioga file is. To read it as text, use the option plainText"
      : "The file has no trailer, so it is cut short or is plain text. Recovery (tioga recover) " +
        "saves what is left of a Tioga file, and the option plainText reads text";
  return new TiogaError("TRUNCATED", message, { offset: size });
}

/** A byte-order mark decides, or else the encoding that was given, or else UTF-8. */
export function encodingOf(bytes: Uint8Array, given: Encoding = "utf-8"): Encoding {
  const encoding = typeof given === "function" ? given : standardName(given);
  return BYTE_ORDER_MARKS.find(([, mark]) => hasMark(bytes, 0, mark))?.[0] ?? encoding;
}

function standardName(label: string): string {
  try {
    return /^xerox$/i.test(label) ? "xerox" : new TextDecoder(label).encoding;
  } catch (cause) {
    const message = `The encoding is ${quote(label)}; it must be "xerox" or a TextDecoder label`;
    throw new TiogaError("BAD_ARGUMENT", message, { cause });
  }
}

/** Bytes that are not valid in the encoding are `BAD_TEXT`, or U+FFFD if `fatal` is false. */
export function decodeText(bytes: Uint8Array, given?: Encoding, fatal = true): string {
  const encoding = encodingOf(bytes, given);
  if (encoding === "xerox") return decodeXerox(bytes);
  if (typeof encoding === "function") {
    const text = encoding(bytes);
    if (fatal && text.includes(REPLACEMENT)) throw badText("in the encoding that was given");
    return text;
  }
  try {
    // Node 20 takes windows-1252 for Latin-1, except in a stream.
    return new TextDecoder(encoding, { fatal }).decode(bytes, {
      stream: encoding === "windows-1252",
    });
  } catch (cause) {
    throw badText(encoding.toUpperCase(), cause);
  }
}

function badText(encoding: string, cause?: unknown): TiogaError {
  const message = `The text is not valid ${encoding}. Name its encoding with the option encoding (--encoding)`;
  return new TiogaError("BAD_TEXT", message, { offset: 0, cause });
}

/** As in Cedar, the document is an empty root with all the text in one child. */
export function readPlainText(bytes: Uint8Array, given?: Encoding, fatal = true): TiogaDocument {
  if (isBinaryWithoutNul(bytes)) throw notText(0);
  const text = decodeText(bytes, given, fatal).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw notText(Math.max(bytes.indexOf(0), 0));
  const root: TiogaNode = { text: "" };
  if (encodingOf(bytes, given) !== "xerox") markUnicodeText(root, text);
  if (text !== "") root.children = [{ text }];
  return { root, dialect: "plain" };
}

export function notText(offset: number): TiogaError {
  const message =
    "The file holds NUL bytes and has no trailer, so it is neither Tioga nor text. " +
    "If it is UTF-16, name that with the option encoding (--encoding)";
  return new TiogaError("NOT_TEXT", message, { offset });
}

/** Text has no NUL, unless it is UTF-16. Every Tioga file has some. */
export function mayBeText(bytes: Uint8Array): boolean {
  return !bytes.includes(0) && !isBinaryWithoutNul(bytes);
}

function isBinaryWithoutNul(bytes: Uint8Array): boolean {
  return kindOfStart(bytes) === "gzip" || nulsBecameSpaces(bytes);
}

/** Some editors do that. It shows in a classic trailer, whose first field is always zero. */
export function nulsBecameSpaces(bytes: Uint8Array): boolean {
  const at = bytes.length - TRAILER_LENGTH;
  return (
    readTrailer(bytes, at)?.dialect === "classic" &&
    hasMark(bytes, at + 2, [0x20, 0x20, 0x20, 0x20]) &&
    decodeUtf8(bytes) === undefined
  );
}
