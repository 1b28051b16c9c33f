import { fromByteString } from "../byte-strings.js";
import { type Charset, findCharset } from "./charset.js";
import { checkValue, unfold } from "../folding.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";
import { isWholeBase64, NOT_ASCII, unescapeBase64, unescapeHex } from "./payloads.js";
import { decodeRawJapanese } from "./shifting-charsets.js";

/** `=?charset*language?encoding?payload?=` and its place in the text. */
export interface EncodedWord {
  from: number;
  to: number;
  /** Absent when the name is unknown. */
  charset: Charset | undefined;
  isBase64: boolean;
  payload: string;
}

/** Neighbouring words in one charset, decoded together because a character may span two. */
interface Run {
  from: number;
  to: number;
  charset: Charset;
  /** A byte string. */
  bytes: string;
}

// eslint-disable-next-line no-control-regex
const NEEDS_DECODING = /[\r\n\x1b]|=\?/;
const OPENING = /=\?([^?=*\s]+)(?:\*[\w-]*)?\?([bq])\?/gi;
const STARTS_ENCODED = /^[ \t]*(?:\([^()]*\)[ \t]*)?=\?/;
const ONLY_BLANKS = /^[ \t\r\n]*$/;
// Each word in these starts afresh, with a byte-order mark or a shift state.
const SELF_CONTAINED = /^utf(?:7|16|32)$/;

/**
 * Unfolds the text and decodes its RFC 2047 encoded words. A word in an unknown charset, or with
 * broken base64, stays as written.
 *
 * It knows the charsets of iconv-lite, and ISO-2022-JP, also where that stands raw. ISO-8859-1 is
 * read as windows-1252, as in browsers, and UTF-16 with no sign of its byte order is big-endian. A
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

export function replaceEncodedWords(text: string, report: Report): string {
  if (!text.includes("=?")) return text;
  let result = "";
  let done = 0;
  for (const run of findRuns(text, report)) {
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
  const { text, isLossy } = charset.decode(fromByteString(bytes));
  if (isLossy) {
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
      charset: findCharset(opening[1]),
      isBase64: opening[2] === "b" || opening[2] === "B",
      payload: text.slice(start, start + length),
    });
  }
  return words;
}

function findRuns(text: string, report: Report): Run[] {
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
  return runs;
}

/** Whether only blanks part the word from what comes before, and the charset is the same. */
function continues(before: EncodedWord | Run, word: EncodedWord, text: string): boolean {
  if (!ONLY_BLANKS.test(text.slice(before.to, word.from))) return false;
  return before.charset?.name === word.charset?.name;
}

/** Some mailers encode a whole text and then cut it into words anywhere. This undoes the cuts. */
function rejoinBase64(words: EncodedWord[], text: string): EncodedWord[] {
  if (words.length < 2) return words;
  const stretches: EncodedWord[][] = [];
  for (const [index, word] of words.entries()) {
    const before = index > 0 ? words[index - 1] : undefined;
    const isOpen = before?.isBase64 && (!before.payload.endsWith("=") || word.payload === "=");
    if (isOpen && word.isBase64 && continues(before, word, text)) stretches.at(-1)?.push(word);
    else stretches.push([word]);
  }
  return stretches.flatMap((stretch) => {
    if (stretch.every(({ payload }) => isWholeBase64(payload))) return stretch;
    const payload = stretch.map((word) => word.payload).join("");
    const { to } = stretch[stretch.length - 1];
    return isWholeBase64(payload) ? { ...stretch[0], to, payload } : stretch;
  });
}

function payloadBytes({ charset, isBase64, payload }: EncodedWord): string | undefined {
  if (isBase64) return unescapeBase64(payload);
  // A character that was left unencoded has a known spelling in bytes only in UTF-8.
  if (NOT_ASCII.test(payload) && charset?.name !== "utf8") return undefined;
  return unescapeHex(payload.replaceAll("_", " "), "=");
}
