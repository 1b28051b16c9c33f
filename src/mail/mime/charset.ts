import { iconv } from "#iconv";
import { decodeUtf8 } from "../../format/characters/unicode.js";
import { decodeWindows1252 } from "../../format/characters/windows-1252.js";
import { toByteString } from "../byte-strings.js";
import { decodeIso2022Jp, decodeXeroxString } from "./shifting-charsets.js";

export interface DecodedText {
  /** It has no lone surrogate. */
  text: string;
  /** Whether some bytes mean nothing in the charset. U+FFFD stands in their place. */
  isLossy: boolean;
}

export interface Charset {
  /** The same for all of its names: `utf8`, `utf16le`, `windows1252`, `koi8r`. */
  name: string;
  decode: Decode;
}

type Decode = (bytes: Uint8Array) => DecodedText;

/** The charsets that are not left to the platform. */
const OWN_DECODERS: Record<string, Decode> = {
  utf8(bytes) {
    const text = decodeUtf8(bytes);
    if (text !== undefined) return { text, isLossy: false };
    return { text: new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes), isLossy: true };
  },
  // Mail under this label often holds 8-bit text all the same.
  ascii: (bytes) => ({ text: decodeUnstated(bytes), isLossy: false }),
  windows1252: (bytes) => ({ text: decodeWindows1252(bytes), isLossy: false }),
  // With no sign of its byte order, UTF-16 is big-endian (RFC 2781).
  utf16: (bytes) => decodeUtf16(bytes, detectUtf16(bytes) ?? "utf-16be"),
  utf16le: (bytes) => decodeUtf16(bytes, "utf-16le"),
  utf16be: (bytes) => decodeUtf16(bytes, "utf-16be"),
  iso2022jp: (bytes) => judged(decodeIso2022Jp(bytes)),
  xerox: (bytes) => judged(decodeXeroxString(bytes)),
};

/** Names that the platform lacks or reads otherwise, without their punctuation. */
const OWN_ALIASES: [RegExp, string][] = [
  [/^(?:usascii|ansix341968|unknown8bit|xunknown)$/, "ascii"],
  // As in browsers: Latin-1's controls 80 to 9F never occur, but the Windows characters there do.
  [/^iso88591$/, "windows1252"],
  [/^ucs2$/, "utf16le"],
  [/^(?:cs)?iso2022jp.*/, "iso2022jp"],
  // RFC 1556 adds a suffix for the direction of Hebrew and Arabic; the bytes are the same.
  [/^(iso8859[68])[ie]$/, "$1"],
  [/^x((?:mac|euc|cp).*)/, "$1"],
];
// iconv-lite knows these names, but they are not charsets.
const NOT_A_CHARSET = /^(?:base64|hex|binary)$/;

// A mailbox has few charsets, over and over.
const recent = new Map<string, Charset | undefined>();

/**
 * The charset that a name in any spelling stands for, or `undefined` for an unknown name. If its
 * table cannot be loaded, this throws the system's error, and the next call tries again.
 */
export function findCharset(name: string): Charset | undefined {
  if (!recent.has(name)) {
    if (recent.size >= 64) recent.clear();
    recent.set(name, resolve(name));
  }
  return recent.get(name);
}

/** For bytes whose charset nobody has stated. */
export function decodeUnstated(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? decodeWindows1252(bytes);
}

function resolve(name: string): Charset | undefined {
  const key = keyOf(name);
  if (key === "") return name === "" ? ownCharset("ascii") : undefined;
  if (NOT_A_CHARSET.test(key)) return undefined;
  return ownCharset(key) ?? iconvCharset(key) ?? webCharset(name);
}

function keyOf(name: string): string {
  const key = name.toLowerCase().replace(/:\d{4}$|[^a-z0-9]/g, "");
  return OWN_ALIASES.reduce((each, [names, alias]) => each.replace(names, alias), key);
}

function ownCharset(name: string): Charset | undefined {
  return Object.hasOwn(OWN_DECODERS, name) ? { name, decode: OWN_DECODERS[name] } : undefined;
}

/** Only on Node. */
function iconvCharset(key: string): Charset | undefined {
  if (!iconv) return undefined;
  const { getCodec, decode } = iconv;
  // This loads the table of names. `encodingExists` would take a failure to load for a no.
  getCodec("utf8");
  let name = key;
  let entry = iconv.encodings?.[name];
  while (typeof entry === "string") entry = iconv.encodings?.[(name = entry)];
  if (entry === undefined) return undefined;
  const own = ownCharset(keyOf(name));
  if (own) return own;
  getCodec(name);
  const decodeAll: Decode = (bytes) =>
    judged(
      decode(bytes, name).toWellFormed() + (name === "utf7" && isCutUtf7(bytes) ? "\ufffd" : ""),
    );
  return { name, decode: decodeAll };
}

function webCharset(label: string): Charset | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(label);
  } catch {
    return undefined;
  }
  const name = keyOf(decoder.encoding);
  const decode: Decode = (bytes) => judged(decoder.decode(bytes));
  return ownCharset(name) ?? iconvCharset(name) ?? { name, decode };
}

/** For a decoder that shows a loss only in its text. */
function judged(text: string): DecodedText {
  return { text, isLossy: text.includes("\ufffd") };
}

// Unicode in units of more than a byte.

export type Utf16 = "utf-16le" | "utf-16be";

const UTF7_RUN = /\+([a-z0-9+/]+)/gi;

/** The byte order of text that a Windows editor saved as UTF-16, with or without its mark. */
export function detectUtf16(bytes: Uint8Array): Utf16 | undefined {
  const { 0: a, 1: b, 2: c, 3: d } = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

export function decodeUtf16(bytes: Uint8Array, order: Utf16): { text: string; isLossy: boolean } {
  try {
    return { text: new TextDecoder(order, { fatal: true }).decode(bytes), isLossy: false };
  } catch {
    return { text: new TextDecoder(order).decode(bytes), isLossy: true };
  }
}

/** Whether a run of base64 ends in part of a character, which iconv-lite drops without a sign. */
export function isCutUtf7(bytes: Uint8Array): boolean {
  for (const [, run] of toByteString(bytes).matchAll(UTF7_RUN)) {
    if ((run.length * 6) % 16 >= 6) return true;
  }
  return false;
}
