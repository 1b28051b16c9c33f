// Transfer encodings, in which a part's bytes travel as text: base64, quoted-printable, uuencode.

import { isBlank, isNewline } from "../../lex822/scan.js";
import { fromByteString, fromByteStrings, toByteString } from "../byte-strings.js";
import type { MailHeaders } from "../headers.js";
import { afterNewline, beforeBlanks, withLineFeeds } from "../lines.js";
import { decodeUnstated } from "../mime/charset.js";
import { HEX_DIGITS, isWholeBase64 } from "../mime/encoded-words.js";
import type { Report } from "../problem.js";

/** Gets any plain text that a mailing list added after the encoded bytes. */
type OnFooter = (text: string) => void;
export type Decode = (bytes: Uint8Array, report: Report, onFooter?: OnFooter) => Uint8Array;

const DECODERS: [RegExp, Decode | undefined][] = [
  [/^\W*(?:[78][- ]?bits?\b|binary\b|$)/i, undefined],
  [/^\W*base[- ]?64\b/i, decodeBase64],
  [/^\W*quoted[-_ ]?printable\b/i, decodeQuotedPrintable],
  [/^\W*(?:x-)?uue(?:ncoded?)?\b/i, decodeUuencode],
];

/** What undoes a part's transfer encoding; nothing when its bytes stand as they are. */
export function decoderFor(headers: MailHeaders, report: Report): Decode | undefined {
  const written = headers.get("Content-Transfer-Encoding");
  if (written === undefined) return undefined;
  const name = written.startsWith("(") ? written.slice(written.indexOf(")") + 1) : written;
  const known = DECODERS.find(([names]) => names.test(name));
  if (!known) report("UNKNOWN_ENCODING", "The transfer encoding is unknown, and stays", written);
  return known?.[1];
}

const NOT_BASE64 = /[^A-Za-z0-9+/=\s]/;
const PROSE = /[^A-Za-z0-9+/=\s]|(?<=\S) (?=\S)/;
/** Text in which one character in this many is no digit is prose, and not damaged base64. */
const PROSE_RATIO = 20;

function decodeBase64(bytes: Uint8Array, report: Report, onFooter?: OnFooter): Uint8Array {
  const text = toByteString(bytes);
  try {
    // `atob` passes over blanks, so it would take the words of a footer for digits.
    if (!text.includes(" ")) return fromByteString(atob(text));
  } catch {
    // What follows reads damaged base64, and names the damage.
  }
  const fault = (message: string, at: number, to?: number): void =>
    report("BAD_ENCODING", message, decodeUnstated(fromByteString(text.slice(at, to))));
  const stray = text.search(NOT_BASE64);
  const footer = findFooter(text);
  // Some mailers encode each piece of a body apart, so padding ends only a piece.
  const digits = text.slice(0, footer).replace(/[^A-Za-z0-9+/=]+/g, "");
  const pieces = digits.split(/=+/);
  // A last group of one digit is less than a byte.
  const whole = pieces.map((piece) => (piece.length % 4 === 1 ? piece.slice(0, -1) : piece));
  if (footer !== undefined) {
    onFooter?.(decodeUnstated(bytes.subarray(footer)).trimStart());
    fault("Plain text follows the base64", footer);
  } else if (stray >= 0) {
    fault("Characters that are not base64 were passed over", stray, stray + 80);
  } else if (whole.some((piece, index) => piece !== pieces[index])) {
    fault("The base64 stops in a byte", -80);
  }
  return fromByteStrings(whole.map((piece) => atob(piece)));
}

/** Where the plain text starts that a mailing list added. */
function findFooter(text: string): number | undefined {
  const firstStray = text.search(PROSE);
  if (firstStray < 0) return undefined;
  const after = (...marks: string[]): number =>
    Math.max(...marks.map((mark) => text.lastIndexOf(mark, firstStray))) + 1;
  const afterGap = after("=\n", "=\r", "\n\n", "\n\r\n", "\r\r");
  const lineStart = after("\n", "\r") || after("=");
  // The lines since the padding or a blank line may be single words, and so part of the footer.
  const words = text.slice(afterGap, lineStart).split(/\s+/);
  const hasWords = words.some((word) => word.length % 4 !== 0);
  const from = afterGap > 0 && hasWords ? afterGap : lineStart;
  const others = text.slice(from).replace(/[A-Za-z0-9+/=\r\n]+/g, "");
  // One stray character in a short last line is damage.
  const isProse =
    others.length * PROSE_RATIO > text.length - from && (afterGap > 0 || others.length > 1);
  const isWhole = from > 0 && isWholeBase64(text.slice(0, from).replace(/^[^]*=|\s/g, ""));
  return isProse && isWhole ? from : undefined;
}

const EQUALS = 0x3d;

/** Blanks at the end of a line are a relay's padding. An `=` that escapes nothing is kept. */
function decodeQuotedPrintable(bytes: Uint8Array, report: Report): Uint8Array {
  const { length } = bytes;
  const out = new Uint8Array(length);
  let size = 0;
  /** The size after the last escape or soft break, before which no blank is padding. */
  let settled = 0;
  let firstStray = -1;
  for (let at = 0; at < length;) {
    const byte = bytes[at++];
    if (byte !== EQUALS) {
      if (byte < 0x20 && isNewline(byte)) size = beforeBlanks(out, settled, size);
      out[size++] = byte;
      continue;
    }
    const escaped = at + 1 < length ? (HEX_DIGITS[bytes[at]] << 4) | HEX_DIGITS[bytes[at + 1]] : -1;
    if (escaped >= 0) {
      out[size++] = escaped;
      settled = size;
      at += 2;
      continue;
    }
    let end = at;
    while (end < length && isBlank(bytes[end])) end++;
    if (end === length || isNewline(bytes[end])) {
      settled = size;
      at = afterNewline(bytes, end);
    } else {
      if (firstStray < 0) firstStray = at - 1;
      out[size++] = EQUALS;
    }
  }
  if (firstStray >= 0) {
    const text = decodeUnstated(bytes.subarray(firstStray, firstStray + 3));
    report("BAD_ENCODING", "An = in quoted-printable escapes nothing, and was kept", text);
  }
  return out.subarray(0, beforeBlanks(out, settled, size));
}

/** A uuencoded file in a text with LF line ends. */
export interface UuencodedFile {
  name: string;
  /** From its `begin` line to after its last. */
  from: number;
  to: number;
  lines: string[];
  /** Whether it has its `end` line. */
  isWhole: boolean;
}

const BEGIN = /(?<![^\n])begin +[0-7]{3,6} ([^\n]*)\n/g;
const DIGITS_ONLY = /^[ -`]*$/;
const FULL_LINE = /^M[ -`]{60}/;

/** Prose may have a line such as `begin 100 yards on`, so a file needs an end or a full line. */
export function findUuencodedFiles(text: string): UuencodedFile[] {
  if (!text.includes("begin ")) return [];
  const files = Array.from(text.matchAll(BEGIN), ({ index, 0: line, 1: name }) => {
    return { name: name.trim(), from: index, ...readLines(text, index + line.length) };
  });
  return files.filter(({ isWhole, lines }) => isWhole || FULL_LINE.test(lines[0] ?? ""));
}

export function decodeUuencodedFile(file: UuencodedFile, report: Report): Uint8Array {
  if (!file.isWhole) report("BAD_ENCODING", "A uuencoded file is cut or damaged", file.name);
  const out = new Uint8Array(file.lines.reduce((sum, line) => sum + digitAt(line, 0), 0));
  let size = 0;
  for (const line of file.lines) {
    for (let i = 0, count = digitAt(line, 0); i < count; i++) {
      // Byte i lies in two neighbouring digits, after the one that gives the count.
      const at = 1 + Math.floor((i * 4) / 3);
      out[size++] = ((digitAt(line, at) << 6) | digitAt(line, at + 1)) >> (4 - 2 * (i % 3));
    }
  }
  return out;
}

/** For a part whose transfer encoding it is. Some mailers leave out the `begin` line. */
function decodeUuencode(bytes: Uint8Array, report: Report): Uint8Array {
  const text = withLineFeeds(decodeUnstated(bytes));
  const file = findUuencodedFiles(text).at(0) ?? { name: "", from: 0, ...readLines(text, 0) };
  const rest = (text.slice(0, file.from) + text.slice(file.to)).trim();
  if (rest !== "") report("BAD_ENCODING", "Some text is not uuencoded", rest);
  return rest === "" || file.lines.some(Boolean) ? decodeUuencodedFile(file, report) : bytes;
}

function readLines(text: string, from: number): Omit<UuencodedFile, "name" | "from"> {
  const lines: string[] = [];
  let to = from;
  while (to < text.length) {
    const next = text.indexOf("\n", to) + 1 || text.length;
    const line = text.slice(to, next).trimEnd();
    if (line === "end") return { lines, to: next, isWhole: true };
    if (!isEncodedLine(line)) break;
    lines.push(line);
    to = next;
  }
  return { lines, to, isWhole: false };
}

/** Some encoders add a check character, of any kind. */
function isEncodedLine(line: string): boolean {
  const length = 1 + 4 * Math.ceil(digitAt(line, 0) / 3);
  return line.length <= length + 2 && DIGITS_ONLY.test(line.slice(0, length));
}

/** Past the end it is 0, since relays strip the blanks that stand for that. */
function digitAt(line: string, at: number): number {
  return at < line.length ? (line.charCodeAt(at) - 0x20) & 0x3f : 0;
}
