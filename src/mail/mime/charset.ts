// Charsets. A label means what the WHATWG Encoding Standard says, and iconv-lite's tables serve the
// one-byte charsets that the standard lacks. Its decoders would need Node's Buffer.
/* eslint-disable no-control-regex */

import { legacyHookDecode, normalizeEncoding, TextDecoder } from "@exodus/bytes/encoding.js";
import { windows1252toString } from "@exodus/bytes/single-byte.js";
import moreTables from "iconv-lite/encodings/sbcs-data.js";
import tables from "iconv-lite/encodings/sbcs-data-generated.js";
import { decodeUtf8 } from "../../format/characters/unicode.js";
import { xeroxToUnicode } from "../../format/characters/xerox.js";
import { SPACE } from "../../lex822/scan.js";
import { borrowBytes, fromByteString, toByteString } from "../byte-strings.js";
import type { Report } from "../problem.js";

export interface Charset {
  /** The same for all of its labels: `utf-8`, `windows-1252`, `koi8-r`. */
  name: string;
  /** Whether each byte is a character, so that any bytes at all are valid. */
  isOneByte: boolean;
  decode: (bytes: Uint8Array) => Decoded;
}

/** `isLossy` says that some bytes mean nothing in the charset. U+FFFD stands in their place. */
type Decoded = { text: string; isLossy: boolean };

/** The charsets in which mail differs from the web. */
const MAIL_DECODERS: Record<string, (bytes: Uint8Array) => string> = {
  // Mail under this label often holds 8-bit text all the same.
  ascii: decodeUnstated,
  // With no byte-order mark it is big-endian (RFC 2781).
  utf16: (bytes) => legacyHookDecode(bytes, "utf-16be"),
  utf7: decodeUtf7,
  iso2022jp: decodeIso2022Jp,
  xerox: decodeXerox,
};

/** Spellings that the standard does not list, by the label without its punctuation. */
const ALIASES: [RegExp, string][] = [
  [/^(?:us|usascii|csascii|iso646us|ansix341968|unknown8bit|xunknown)$/, "ascii"],
  [/^(?:cs)?unicode11utf7$/, "utf7"],
  [/^utf8$/, "utf-8"],
  [/^utf16([bl]e)$/, "utf-16$1"],
  [/^(?:cs)?iso2022jp.*/, "iso2022jp"],
  [/^(?:(?:cp|ms|windows)?932|shiftjis)$/, "shift_jis"],
  [/^(?:(?:cp|ms|windows)?936|x?euccn)$/, "gbk"],
  [/^(?:(?:cp|ms|windows)?949|euckr|ksc5601.*)$/, "euc-kr"],
  [/^(?:(?:cp|ms|windows)?950|big5hkscs)$/, "big5"],
  [/^eucjp$/, "euc-jp"],
  // RFC 1556 adds a suffix for the direction of Hebrew and Arabic; the bytes are the same.
  [/^(iso8859[68])[ie]$/, "$1"],
  [/^x((?:mac|cp).*)/, "$1"],
];

const MULTIBYTE = /^(?:utf|gb|big5|euc|shift_jis|iso-2022)/;
const IDLE_ESCAPE = /\x1b(?:\([BJI]|\$[@B])(?=\x1b)/g;
const JAPANESE_STRETCH = /(?:\x1b(?:\$[@B]|\(I)[!-~]*)+(?:\x1b\([BJ])?|\x1b\([BJ]/g;
const XEROX_SHIFT = 0xff;
/** A string that grows by single characters takes dozens of bytes for each. */
const PIECE_LENGTH = 4096;

// A mailbox has few charsets, over and over.
const recent = new Map<string, Charset | undefined>();

/** The charset that a label in any spelling stands for, or `undefined` for an unknown label. */
export function findCharset(label: string): Charset | undefined {
  let charset = recent.get(label);
  if (charset || recent.has(label)) return charset;
  if (recent.size >= 64) recent.clear();
  recent.set(label, (charset = resolve(label)));
  return charset;
}

/** For bytes whose charset nobody has stated. */
export function decodeUnstated(bytes: Uint8Array, fallback?: Charset): string {
  return decodeUtf8(bytes) ?? fallback?.decode(bytes).text ?? windows1252toString(bytes);
}

/**
 * Decodes bytes under their label. Mailers often put the label of a one-byte charset on UTF-8, and
 * real text in such a charset is hardly ever valid as that.
 */
export function decodeLabelled(charset: Charset, bytes: Uint8Array, report: Report): Decoded {
  const utf8 = charset.isOneByte || charset.name === "utf-8" ? decodeUtf8(bytes) : undefined;
  if (utf8 === undefined) return charset.decode(bytes);
  if (charset.isOneByte && utf8.length < bytes.length) {
    report("WRONG_CHARSET", "A text is UTF-8, though its label says otherwise", charset.name);
  }
  return { text: utf8, isLossy: false };
}

/** UTF-8 with one word cut in its last character, as mailers cut long names; else `undefined`. */
export function decodeCutUtf8(bytes: Uint8Array): string | undefined {
  const text = legacyHookDecode(bytes);
  const [before, after, more] = text.split("\ufffd", 3);
  const isCut = more === undefined && /[^\0-\x7f]/.test(before) && !/^\p{L}/u.test(after ?? "");
  return isCut ? text : undefined;
}

/** The byte order of a file that starts with the mark of UTF-16, as Windows editors save it. */
export function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  return bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : undefined;
}

/** The text of such a file, with its mark. */
export function decodeIfUtf16(bytes: Uint8Array): string | undefined {
  const order = detectUtf16(bytes);
  return order && new TextDecoder(order, { ignoreBOM: true }).decode(bytes);
}

function resolve(label: string): Charset | undefined {
  const key = (label || "ascii").toLowerCase().replace(/:\d{4}$|[^a-z0-9]/g, "");
  const name = ALIASES.reduce((each, [labels, alias]) => each.replace(labels, alias), key);
  if (Object.hasOwn(MAIL_DECODERS, name)) return charsetOf(name, MAIL_DECODERS[name]);
  const standard = normalizeEncoding(label) ?? normalizeEncoding(name);
  // The standard's `replacement` turns a whole text into one U+FFFD.
  if (standard && standard !== "replacement") return standardCharset(standard);
  const table = moreTables[name] ?? tables[name];
  if (typeof table === "string") return resolve(table);
  // A table of 128 characters leaves out ASCII.
  const chars = table?.chars;
  if (!chars) return undefined;
  const characterFor = (byte: string): string =>
    chars[byte.charCodeAt(0) - (256 - chars.length)] ?? byte;
  return charsetOf(name, (bytes) => toByteString(bytes).replace(/[^]/g, characterFor));
}

function standardCharset(name: string): Charset {
  const [strict, lenient] = [true, false].map((fatal) => new TextDecoder(name, { fatal }));
  const decode: Charset["decode"] = (bytes) => {
    try {
      return { text: strict.decode(bytes), isLossy: false };
    } catch {
      return { text: lenient.decode(bytes), isLossy: true };
    }
  };
  return { name, decode, isOneByte: !MULTIBYTE.test(name) };
}

/** For a decoder that shows a loss only in its text. */
function charsetOf(name: string, decodeText: (bytes: Uint8Array) => string): Charset {
  const decode: Charset["decode"] = (bytes) => {
    const text = decodeText(bytes);
    return { text, isLossy: text.includes("\ufffd") };
  };
  return { name, decode, isOneByte: !Object.hasOwn(MAIL_DECODERS, name) };
}

/** RFC 2152, in which Exchange writes its bounces: ASCII, with runs of UTF-16 in base64 after `+`. */
function decodeUtf7(bytes: Uint8Array): string {
  return decodeUnstated(bytes).replace(/\+([A-Za-z0-9+/]*)-?/g, (_, digits: string) => {
    if (digits === "") return "+";
    const units = atob(digits.length % 4 === 1 ? `${digits}A` : digits);
    return legacyHookDecode(fromByteString(units), "utf-16be");
  });
}

function decodeIso2022Jp(bytes: Uint8Array): string {
  // The standard takes two escapes in a row for an error, and joining encoded words makes such.
  return legacyHookDecode(borrowBytes(toByteString(bytes).replace(IDLE_ESCAPE, "")), "iso-2022-jp");
}

/** Decodes the ISO-2022-JP that Japanese mailers put in a field as it is, with no encoded word. */
export function decodeRawJapanese(text: string): string {
  if (!text.includes("\x1b$") && !text.includes("\x1b(I")) return text;
  return text.replace(JAPANESE_STRETCH, (stretch) => decodeIso2022Jp(fromByteString(stretch)));
}

/** FF and a byte choose a character set. After FF FF 00, each character gives its own set first. */
function decodeXerox(bytes: Uint8Array): string {
  let text = "";
  const piece: number[] = [];
  let set = 0;
  let isWide = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const hasNext = at + 1 < bytes.length;
    if (byte === XEROX_SHIFT && hasNext) {
      set = bytes[++at];
      isWide = set === XEROX_SHIFT;
      if (isWide && bytes[at + 1] === 0) at++;
    } else if (isWide) {
      piece.push(hasNext ? xeroxToUnicode((byte << 8) | bytes[++at]) : 0xfffd);
    } else {
      // No set has characters of its own in the places of the blanks and newlines.
      piece.push(byte <= SPACE ? byte : xeroxToUnicode((set << 8) | byte));
    }
    if (piece.length === PIECE_LENGTH) text += String.fromCodePoint(...piece.splice(0));
  }
  return text + String.fromCodePoint(...piece);
}
