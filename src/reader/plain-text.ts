import { quote, TiogaError } from "../document/error.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { markUnicodeText } from "../document/unicode-text.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { hasMark } from "../format/markers.js";
import { decodeUtf8 } from "../format/characters/utf8.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";

/** How to read a file that has no trailer. */
export interface PlainTextOptions {
  /**
   * `"xerox"`, a `TextDecoder` label, or a function that decodes the bytes. A byte-order mark
   * wins over it. Default: UTF-8 or UTF-16 when the bytes are valid as that, else a guess.
   */
  encoding?: string | ((bytes: Uint8Array) => string);
  /** Told when the encoding had to be guessed, or a function gave U+FFFD for bad bytes. */
  onWarning?: (message: string) => void;
}

export const UTF8_MARK: readonly number[] = [0xef, 0xbb, 0xbf];

interface Decoded {
  /** Undefined when the bytes are not text. */
  text: string | undefined;
  isXerox?: boolean;
}

/**
 * As in Cedar, an empty root with all the text in one child. The text has LF line ends and no
 * byte-order mark. Undefined when it holds a NUL.
 */
export function readPlainText(
  bytes: Uint8Array,
  options: PlainTextOptions,
): TiogaDocument | undefined {
  const decoded = decode(bytes, options);
  if (decoded.text === undefined || decoded.text.includes("\0")) return undefined;
  const text = decoded.text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const root: TiogaNode = { text: "" };
  if (!decoded.isXerox) markUnicodeText(root, text);
  if (text !== "") root.children = [{ text }];
  return { root, dialect: "plain" };
}

function decode(bytes: Uint8Array, options: PlainTextOptions): Decoded {
  const marked = decodeMarked(bytes);
  if (marked !== undefined) return { text: marked };
  const { encoding } = options;
  if (typeof encoding === "string" && encoding.toLowerCase() === "xerox") {
    return { text: decodeXerox(bytes), isXerox: true };
  }
  const text = decodeAsked(bytes, options);
  return text === undefined ? decodeUnmarked(bytes, options) : { text };
}

function decodeMarked(bytes: Uint8Array): string | undefined {
  if (hasMark(bytes, 0, UTF8_MARK)) return decodeUtf8(bytes);
  if (hasMark(bytes, 0, [0xff, 0xfe])) return decodeStrictly(bytes, "utf-16le");
  if (hasMark(bytes, 0, [0xfe, 0xff])) return decodeStrictly(bytes, "utf-16be");
  return undefined;
}

function decodeAsked(
  bytes: Uint8Array,
  { encoding, onWarning }: PlainTextOptions,
): string | undefined {
  if (typeof encoding !== "string") {
    const text = encoding?.(bytes);
    if (text?.includes(REPLACEMENT)) onWarning?.(describeReplaced(text));
    return text;
  }
  let name: string;
  try {
    name = new TextDecoder(encoding).encoding;
  } catch (cause) {
    const message = `The encoding is ${quote(encoding)}; it must be "xerox" or a TextDecoder label`;
    throw new TiogaError("BAD_ARGUMENT", message, { cause });
  }
  const text = name === "windows-1252" ? decodeWindows1252(bytes) : decodeStrictly(bytes, name);
  if (text !== undefined || bytes.includes(0)) return text;
  throw new TiogaError("BAD_TEXT", `The text is not valid ${name}`, { offset: 0 });
}

/** A decoder that does not throw puts U+FFFD for what it can't read. */
function describeReplaced(text: string): string {
  const line = text.slice(0, text.indexOf(REPLACEMENT)).split(/\r\n?|\n/).length;
  return `Bytes that are not valid in the encoding were replaced by U+FFFD, first in line ${line}`;
}

function decodeUnmarked(bytes: Uint8Array, { onWarning }: PlainTextOptions): Decoded {
  if (bytes.includes(0)) return { text: decodeUnmarkedUtf16(bytes) };
  const text = decodeUtf8(bytes);
  if (text !== undefined) return { text };
  const isXerox = looksLikeXerox(bytes);
  onWarning?.(`The text is not UTF-8, so it was read as ${isXerox ? "xerox" : "windows-1252"}`);
  return { text: isXerox ? decodeXerox(bytes) : decodeWindows1252(bytes), isXerox };
}

/** Without a mark, UTF-16 shows by characters that are mostly Latin and none a control. */
function decodeUnmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (Math.max(...zeros) < Math.max(2, bytes.length / 4)) return undefined;
  const text = decodeStrictly(bytes, zeros[1] > zeros[0] ? "utf-16le" : "utf-16be");
  return text === undefined || /[^\P{Cc}\t\n\f\r]/u.test(text) ? undefined : text;
}

/** Xerox text has the arrows AC and AD or © at D3, and seldom the letters of windows-1252. */
function looksLikeXerox(bytes: Uint8Array): boolean {
  let lead = bytes.includes(CR) && !bytes.includes(LF) ? 1 : 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === 0xac || byte === 0xad || (byte === 0xd3 && bytes[at + 1] === 0x20)) lead++;
    else if (byte >= 0xc0 || (byte >= 0x80 && byte < 0xa0)) lead--;
  }
  return lead > 0;
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
