import { quote, TiogaError } from "../document/error.js";
import type { TiogaDocument } from "../document/node.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { hasMark } from "../format/markers.js";
import { decodeUtf8 } from "../format/characters/utf8.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";
import { decodeXerox } from "../format/characters/xerox.js";

/** How to read a file that has no trailer. */
export interface PlainTextOptions {
  /**
   * `"xerox"`, a `TextDecoder` label, or a function that decodes the bytes. A byte-order mark
   * wins over it. Default: UTF-8 or UTF-16 when the bytes are valid as that, else a guess.
   */
  encoding?: string | ((bytes: Uint8Array) => string);
  /** Told when the encoding had to be guessed. */
  onWarning?: (message: string) => void;
}

export const UTF8_MARK: readonly number[] = [0xef, 0xbb, 0xbf];

/** As in Cedar: an empty root with all the text in one child. */
export function plainDocument(text: string): TiogaDocument {
  return { root: text === "" ? { text } : { text: "", children: [{ text }] }, dialect: "plain" };
}

/** The text with LF line ends and no byte-order mark. Undefined when it holds a NUL. */
export function decodePlainText(bytes: Uint8Array, options: PlainTextOptions): string | undefined {
  const text = decodeMarked(bytes) ?? decodeAsked(bytes, options) ?? decodeUnmarked(bytes, options);
  if (text === undefined || text.includes("\0")) return undefined;
  return text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

function decodeMarked(bytes: Uint8Array): string | undefined {
  if (hasMark(bytes, 0, UTF8_MARK)) return decodeUtf8(bytes);
  if (hasMark(bytes, 0, [0xff, 0xfe])) return decodeStrictly(bytes, "utf-16le");
  if (hasMark(bytes, 0, [0xfe, 0xff])) return decodeStrictly(bytes, "utf-16be");
  return undefined;
}

function decodeAsked(bytes: Uint8Array, { encoding }: PlainTextOptions): string | undefined {
  if (typeof encoding !== "string") return encoding?.(bytes);
  if (encoding.toLowerCase() === "xerox") return decodeXerox(bytes);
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

function decodeUnmarked(bytes: Uint8Array, { onWarning }: PlainTextOptions): string | undefined {
  if (bytes.includes(0)) return decodeUnmarkedUtf16(bytes);
  const text = decodeUtf8(bytes);
  if (text !== undefined) return text;
  const guess = looksLikeXerox(bytes) ? "xerox" : "windows-1252";
  onWarning?.(`The text is not UTF-8, so it was read as ${guess}`);
  return guess === "xerox" ? decodeXerox(bytes) : decodeWindows1252(bytes);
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
