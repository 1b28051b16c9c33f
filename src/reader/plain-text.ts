import { quote, TiogaError } from "../document/error.js";
import { markUnicodeText, type TiogaDocument, type TiogaNode } from "../document/node.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { decodeWindows1252 } from "../format/characters/windows-1252.js";
import { decodeXerox, REPLACEMENT } from "../format/characters/xerox.js";
import { hasMark } from "../format/trailer.js";
import { decodeAs, type StrictText } from "./strict-text.js";

/** How to read a file that has no trailer. */
export interface PlainTextOptions {
  /**
   * `"xerox"`, a `TextDecoder` label, or a function that decodes the bytes. A byte-order mark
   * wins over it. Bytes that are not valid under a label are a `BAD_TEXT` error. Default: UTF-8 or
   * UTF-16 when the bytes are valid as that, else a guess.
   */
  encoding?: string | ((bytes: Uint8Array) => string) | undefined;
  /**
   * Told when the encoding had to be guessed, when U+FFFD stands for bad bytes or for a last
   * character that is cut, and when `unfinished` leaves out the damaged end of a log.
   */
  onWarning?: ((message: string) => void) | undefined;
}

export const UTF8_MARK: readonly number[] = [0xef, 0xbb, 0xbf];

/** UTF-32's come first, since one of them starts with UTF-16's. */
const MARKS: readonly [readonly number[], string][] = [
  [[0xff, 0xfe, 0, 0], "utf-32le"],
  [[0, 0, 0xfe, 0xff], "utf-32be"],
  [[0xff, 0xfe], "utf-16le"],
  [[0xfe, 0xff], "utf-16be"],
  [UTF8_MARK, "utf-8"],
];

export const CUT_CHARACTER = "The text is cut short inside its last character";

export interface PlainText extends StrictText {
  isXerox?: boolean;
  /** Of text that is cut: the encoding, if it was asked for by name. */
  askedFor?: string;
}

/** Undefined when the bytes are not text. */
export function readPlainText(
  bytes: Uint8Array,
  options: PlainTextOptions,
): TiogaDocument | undefined {
  const plain = decodePlainText(bytes, options);
  if (!plain?.isCut) return plain && plainDocument(plain);
  if (plain.askedFor) throw notValid(plain.askedFor);
  options.onWarning?.(CUT_CHARACTER);
  return plainDocument({ text: plain.text + REPLACEMENT });
}

/** As in Cedar, an empty root with all the text in one child, which has LF line ends. */
export function plainDocument(plain: PlainText): TiogaDocument {
  const text = plain.text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const root: TiogaNode = { text: "" };
  if (!plain.isXerox) markUnicodeText(root, text);
  if (text !== "") root.children = [{ text }];
  return { root, dialect: "plain" };
}

/** Undefined when the bytes are not text, as when it would hold a NUL. */
export function decodePlainText(
  bytes: Uint8Array,
  options: PlainTextOptions,
): PlainText | undefined {
  const marked = MARKS.find(([mark]) => hasMark(bytes, 0, mark));
  const plain =
    (marked && decodeAs(marked[1], bytes)) ??
    decodeAsked(bytes, options) ??
    (bytes.includes(0) ? decodeUnmarkedUtf16(bytes) : decodeUnmarked(bytes, options));
  return plain?.text.includes("\0") ? undefined : plain;
}

function decodeAsked(
  bytes: Uint8Array,
  { encoding, onWarning }: PlainTextOptions,
): PlainText | undefined {
  if (typeof encoding !== "string") {
    const text = encoding?.(bytes);
    if (text?.includes(REPLACEMENT)) onWarning?.(describeReplaced(text));
    return text === undefined ? undefined : { text };
  }
  if (encoding.toLowerCase() === "xerox") return { text: decodeXerox(bytes), isXerox: true };
  let name: string;
  try {
    name = new TextDecoder(encoding).encoding;
  } catch (cause) {
    const message = `The encoding is ${quote(encoding)}; it must be "xerox" or a TextDecoder label`;
    throw new TiogaError("BAD_ARGUMENT", message, { cause });
  }
  if (name === "windows-1252") return { text: decodeWindows1252(bytes) };
  const plain = decodeAs(name, bytes);
  if (!plain && !bytes.includes(0)) throw notValid(name);
  return plain?.isCut ? { ...plain, askedFor: name } : plain;
}

function notValid(encoding: string): TiogaError {
  return new TiogaError("BAD_TEXT", `The text is not valid ${encoding}`, { offset: 0 });
}

/** A decoder that does not throw puts U+FFFD for what it can't read. */
function describeReplaced(text: string): string {
  const line = text.slice(0, text.indexOf(REPLACEMENT)).split(/\r\n?|\n/).length;
  return `Bytes that are not valid in the encoding were replaced by U+FFFD, first in line ${line}`;
}

function decodeUnmarked(bytes: Uint8Array, { onWarning }: PlainTextOptions): PlainText {
  const plain = decodeAs("utf-8", bytes);
  // One high byte after ASCII is likelier a whole letter, as in "café".
  if (plain && !(plain.isCut && isAsciiUpToLastByte(bytes))) return plain;
  const isXerox = looksLikeXerox(bytes);
  onWarning?.(`The text is not UTF-8, so it was read as ${isXerox ? "xerox" : "windows-1252"}`);
  return { text: isXerox ? decodeXerox(bytes) : decodeWindows1252(bytes), isXerox };
}

function isAsciiUpToLastByte(bytes: Uint8Array): boolean {
  return bytes.findIndex((byte) => byte > 0x7f) === bytes.length - 1;
}

/** Without a mark, UTF-16 shows by characters that are mostly Latin and none a control. */
function decodeUnmarkedUtf16(bytes: Uint8Array): PlainText | undefined {
  const zeros = [0, 0];
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (Math.max(...zeros) < Math.max(2, bytes.length / 4)) return undefined;
  const plain = decodeAs(zeros[1] > zeros[0] ? "utf-16le" : "utf-16be", bytes);
  return plain && !/[^\P{Cc}\t\n\f\r]/u.test(plain.text) ? plain : undefined;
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
