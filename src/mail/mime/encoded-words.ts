// Encoded words (RFC 2047), by which a header spells any text in ASCII.

import type { Range } from "../../document/node.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { borrowBytes, toByteString } from "../byte-strings.js";
import { checkValue, unfold } from "../lines.js";
import { reporter, type Report, type ValueOptions } from "../problem.js";
import { decodeLabelled, decodeRawJapanese, findCharset, type Charset } from "./charset.js";

/** `=?charset*language?encoding?payload?=` and its place in the text. */
export interface EncodedWord extends Range {
  /** Absent when the name is unknown. */
  charset: Charset | undefined;
  isBase64: boolean;
  payload: string;
}

/** Neighbouring words in one charset, decoded together because a character may span two. */
interface Run extends Range {
  charset: Charset;
  /** A byte string. */
  bytes: string;
}

// eslint-disable-next-line no-control-regex
const NEEDS_DECODING = /[\r\n\x1b]|=\?/;
const OPENING = /=\?([^?=*\s]+)(?:\*[\w-]*)?\?([bq])\?/gi;
const STARTS_ENCODED = /^[ \t]*(?:\([^()]*\)[ \t]*)?=\?/;
const OUTSIDE_BRACKETS = /(?<=(?:^|[>)])[ \t,]{0,80})=\?/;
const ONLY_BLANKS = /^[ \t\r\n]*$/;
// Each word in these starts afresh, with a byte-order mark or a shift state.
const SELF_CONTAINED = /^utf(?:7|16)$/;

/**
 * Unfolds the text and decodes its RFC 2047 encoded words. A word in an unknown charset, or with
 * broken base64, stays as written.
 *
 * A charset means what it does in browsers, so ISO-8859-1 is windows-1252, but UTF-16 with no
 * byte-order mark is big-endian. ISO-2022-JP is also decoded where it stands with no encoded word. A
 * character, or a group of base64, may be split between two words, and a word needs no blank beside
 * it. The other parsers decode words inside quotes, comments and parameters too, but never in an
 * address or a `boundary`.
 */
export function decodeWords(text: string, options?: ValueOptions): string {
  if (!NEEDS_DECODING.test(checkValue(text))) return text;
  return replaceEncodedWords(decodeRawJapanese(unfold(text)), reporter(options));
}

/** For a syntax that cannot start with an encoded word. Some mailers encode any field whole. */
export function decodeMisplacedWords(text: string, report: Report): string {
  if (!STARTS_ENCODED.test(checkValue(text))) return text;
  report("BAD_ENCODING", "An encoded word stands where none may", text);
  return replaceEncodedWords(unfold(text), report);
}

/** Some mailers encode a long id or URL, brackets and all. Inside brackets such text is literal. */
export function decodeOutsideBrackets(text: string, report: Report): string {
  const from = text.includes("=?") ? text.search(OUTSIDE_BRACKETS) : -1;
  return from < 0 ? text : text.slice(0, from) + replaceEncodedWords(text.slice(from), report);
}

export function replaceEncodedWords(text: string, report: Report): string {
  if (!text.includes("=?")) return text;
  const runs: Run[] = [];
  for (const word of rejoinBase64(findEncodedWords(text), text)) {
    const { from, to, charset } = word;
    const last = runs.at(-1);
    const bytes = payloadBytes(word);
    if (!charset) {
      report("UNKNOWN_CHARSET", "An encoded word has an unknown charset", text.slice(from, to));
    } else if (bytes === undefined) {
      report("BAD_ENCODING", "An encoded word cannot be decoded", text.slice(from, to));
    } else if (last && continues(last, word, text) && !SELF_CONTAINED.test(charset.name)) {
      last.bytes += bytes;
      last.to = to;
    } else {
      runs.push({ from, to, charset, bytes });
    }
  }

  let result = "";
  let done = 0;
  for (const run of runs) {
    const gap = text.slice(done, run.from);
    if (done === 0 || !ONLY_BLANKS.test(gap)) result += gap;
    result += decodeChecked(run.charset, run.bytes, text.slice(run.from, run.to), report);
    done = run.to;
  }
  return result + text.slice(done);
}

/** Decodes the byte string that `written` spells, and reports bytes that the charset lacks. */
export function decodeChecked(
  charset: Charset,
  bytes: string,
  written: string,
  report: Report,
): string {
  const { text, isLossy } = decodeLabelled(charset, borrowBytes(bytes), report);
  if (isLossy) report("BAD_ENCODING", "Some bytes are not valid in the stated charset", written);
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
    const { index: from, 1: label, 2: encoding } = opening;
    const [to, payload] = [start + length + 2, text.slice(start, start + length)];
    words.push({
      from,
      to,
      charset: findCharset(label),
      isBase64: "bB".includes(encoding),
      payload,
    });
  }
  return words;
}

/** Whether only blanks part the word from what comes before, and the charset is the same. */
function continues(before: EncodedWord | Run, word: EncodedWord, text: string): boolean {
  if (!ONLY_BLANKS.test(text.slice(before.to, word.from))) return false;
  return before.charset?.name === word.charset?.name;
}

/** Some mailers encode a whole text and then cut it into words anywhere. This undoes the cuts. */
function rejoinBase64(words: EncodedWord[], text: string): EncodedWord[] {
  if (words.every(({ isBase64, payload }) => !isBase64 || isWholeBase64(payload))) return words;
  const stretches: EncodedWord[][] = [];
  for (const word of words) {
    const before = stretches.at(-1)?.at(-1);
    const isOpen = before?.isBase64 && (!before.payload.endsWith("=") || word.payload === "=");
    if (isOpen && word.isBase64 && continues(before, word, text)) stretches.at(-1)!.push(word);
    else stretches.push([word]);
  }
  return stretches.flatMap((stretch) => {
    const payloads = stretch.map(({ payload }) => payload);
    const whole = { ...stretch[0], to: stretch.at(-1)!.to, payload: payloads.join("") };
    return isWholeBase64(whole.payload) && !payloads.every(isWholeBase64) ? whole : stretch;
  });
}

function payloadBytes({ charset, isBase64, payload }: EncodedWord): string | undefined {
  if (isBase64) {
    // Padding may be missing, but a last group of one digit is less than a byte.
    const digits = BASE64.exec(payload.replace(/\s/g, ""))?.[1];
    return digits === undefined || digits.length % 4 === 1 ? undefined : atob(digits);
  }
  // A character that was left unencoded has a known spelling in bytes only in UTF-8.
  if (NOT_ASCII.test(payload) && charset?.name !== "utf-8") return undefined;
  return unescapeHex(payload.replaceAll("_", " "), "=");
}

const BASE64 = /^([a-z0-9+/]*)=*$/i;
// A last group that lacks only its padding.
const WHOLE_ENDING = /^(?:.[AQgw]|..[AEIMQUYcgkosw048])$/;
/** The value of each hex digit, by its code; -1 for any other byte. */
export const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
);
const NOT_ASCII = /[\u0080-\uffff]/;

/** Whether base64 ends as an encoder would end it, and was not cut at some other place. */
export function isWholeBase64(text: string): boolean {
  return text.length % 4 === 0 || WHOLE_ENDING.test(text.slice(text.length - (text.length % 4)));
}

/** `escape` and two hex digits stand for a byte. Any other character stands for its UTF-8. */
export function unescapeHex(text: string, escape: "=" | "%"): string {
  const bytes = NOT_ASCII.test(text) ? toByteString(encodeUtf8(text)) : text;
  let unescaped = "";
  let kept = 0;
  for (let at = 0; (at = bytes.indexOf(escape, at)) >= 0 && at + 2 < bytes.length; at++) {
    const byte = (HEX_DIGITS[bytes.charCodeAt(at + 1)] << 4) | HEX_DIGITS[bytes.charCodeAt(at + 2)];
    if (byte < 0) continue;
    unescaped += bytes.slice(kept, at) + String.fromCharCode(byte);
    kept = at + "=00".length;
  }
  return unescaped + bytes.slice(kept);
}
