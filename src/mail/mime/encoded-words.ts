import { asBuffer, type Decode, findDecoder } from "./charset.js";
import { unfold } from "../folding.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";

/** `=?charset*language?encoding?payload?=` and its place in the text. */
export interface EncodedWord {
  from: number;
  to: number;
  charset: string;
  isBase64: boolean;
  payload: string;
}

/** Neighbouring words in one charset, decoded together because a character may span two. */
interface Run {
  from: number;
  to: number;
  charset: string;
  decode: Decode;
  parts: Uint8Array[];
}

const OPENING = /=\?([^?=*\s]+)(?:\*[\w-]*)?\?([bq])\?/gi;
const BASE64 = /^[a-z0-9+/\s]*(?:=[=\s]*)?$/i;
const ONLY_BLANKS = /^[ \t\r\n]*$/;
const NOT_ASCII = /[\u0080-\uffff]/;
// Each word in these starts afresh, with a byte-order mark or a shift state.
const SELF_CONTAINED = /^utf-?(?:7|16|32)$/;

/**
 * Unfolds the text and decodes its RFC 2047 encoded words. A word in an unknown charset, or with
 * broken base64, stays as written.
 */
export function decodeWords(text: string, options?: ValueOptions): string {
  return replaceEncodedWords(unfold(text), reporter(options));
}

export function replaceEncodedWords(text: string, report: Report): string {
  if (!text.includes("=?")) return text;
  let result = "";
  let done = 0;
  for (const run of findRuns(text, report)) {
    const gap = text.slice(done, run.from);
    if (done === 0 || !ONLY_BLANKS.test(gap)) result += gap;
    const bytes = run.parts.length === 1 ? run.parts[0] : Buffer.concat(run.parts);
    result += decodeChecked(run.decode, bytes, text.slice(run.from, run.to), report);
    done = run.to;
  }
  return result + text.slice(done);
}

/** Decodes the bytes that `written` spells, and reports any that their charset lacks. */
export function decodeChecked(
  decode: Decode,
  bytes: Uint8Array,
  written: string,
  report: Report,
): string {
  const text = decode(bytes);
  if (text.includes("\ufffd") && !asBuffer(bytes).includes("\ufffd")) {
    report("BAD_ENCODING", "Some bytes are not valid in the stated charset", written);
  }
  return text;
}

export function findEncodedWords(text: string): EncodedWord[] {
  const words: EncodedWord[] = [];
  OPENING.lastIndex = 0;
  for (let opening = OPENING.exec(text), next; opening; opening = next) {
    const start = OPENING.lastIndex;
    next = OPENING.exec(text);
    // Looking no further than the next opening keeps unclosed words from costing quadratic time.
    const length = text.slice(start, next?.index).indexOf("?=");
    if (length < 0) continue;
    words.push({
      from: opening.index,
      to: start + length + 2,
      charset: opening[1].toLowerCase(),
      isBase64: opening[2] === "b" || opening[2] === "B",
      payload: text.slice(start, start + length),
    });
  }
  return words;
}

/** The bytes of text in which `escape` and two hex digits stand for a byte. */
export function unescapeHex(text: string, escape: "=" | "%"): Uint8Array {
  const bytes = Buffer.from(text);
  const escapeCode = escape.charCodeAt(0);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    const value =
      bytes[i] === escapeCode ? hexDigit(bytes[i + 1]) * 16 + hexDigit(bytes[i + 2]) : NaN;
    bytes[length++] = Number.isNaN(value) ? bytes[i] : value;
    if (!Number.isNaN(value)) i += 2;
  }
  return bytes.subarray(0, length);
}

function hexDigit(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x61 + 10 : NaN;
}

function findRuns(text: string, report: Report): Run[] {
  const runs: Run[] = [];
  for (const word of findEncodedWords(text)) {
    const { from, to, charset } = word;
    const last = runs.at(-1);
    const sameCharset = last?.charset === charset;
    const decode = sameCharset ? last.decode : findDecoder(charset);
    const bytes = payloadBytes(word);
    if (!decode) {
      report("UNKNOWN_CHARSET", "An encoded word has an unknown charset", text.slice(from, to));
    } else if (!bytes) {
      report("BAD_ENCODING", "An encoded word cannot be decoded", text.slice(from, to));
    } else if (
      sameCharset &&
      !SELF_CONTAINED.test(charset) &&
      ONLY_BLANKS.test(text.slice(last.to, from))
    ) {
      last.parts.push(bytes);
      last.to = to;
    } else {
      runs.push({ from, to, charset, decode, parts: [bytes] });
    }
  }
  return runs;
}

function payloadBytes({ charset, isBase64, payload }: EncodedWord): Uint8Array | undefined {
  if (isBase64) return BASE64.test(payload) ? Buffer.from(payload, "base64") : undefined;
  // A character that was left unencoded has a known spelling in bytes only in UTF-8.
  if (charset !== "utf-8" && NOT_ASCII.test(payload)) return undefined;
  return unescapeHex(payload.replaceAll("_", " "), "=");
}
