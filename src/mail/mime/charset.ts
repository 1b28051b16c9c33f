import iconv from "#iconv";
import { decodeUtf8 } from "../../format/characters/utf8.js";
import { decodeWindows1252 } from "../../format/characters/windows-1252.js";
import { decodeIso2022Jp, decodeXeroxString } from "./shifting-charsets.js";

export type Decode = (bytes: Uint8Array) => string;

const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The charsets that are not left to the platform, by their names without punctuation. */
const OWN_DECODERS: [RegExp, Decode][] = [
  [/^utf8$/, (bytes) => decodeUtf8(bytes) ?? lenientUtf8.decode(bytes)],
  // Mail under these labels often holds 8-bit text all the same.
  [/^(?:|(?:us)?ascii|ansix341968|unknown8bit|xunknown)$/, decodeUnstated],
  // As in browsers: Latin-1's controls 80 to 9F never occur, but the Windows characters there do.
  [/^(?:iso88591|latin1|(?:windows|cp)1252)$/, decodeWindows1252],
  // With no sign of its byte order, UTF-16 is big-endian (RFC 2781).
  [/^utf16$/, (bytes) => new TextDecoder(detectUtf16(bytes) ?? "utf-16be").decode(bytes)],
  [/^(?:cs)?iso2022jp/, decodeIso2022Jp],
  [/^xerox$/, decodeXeroxString],
];
// iconv-lite knows these names, but they are not charsets.
const NOT_A_CHARSET = /^(?:base64|hex|binary|internal|dbcs|sbcs)$/;

// A mailbox has few charsets, over and over.
const recentDecoders = new Map<string, Decode | undefined>();

/** The decoder for a charset's name in any case, or `undefined` for an unknown name. */
export function findDecoder(charset: string): Decode | undefined {
  if (!recentDecoders.has(charset)) {
    if (recentDecoders.size >= 64) recentDecoders.clear();
    recentDecoders.set(charset, makeDecoder(charset));
  }
  return recentDecoders.get(charset);
}

function makeDecoder(charset: string): Decode | undefined {
  const key = charsetKey(charset);
  if (key === "" && charset !== "") return undefined;
  for (const [names, decode] of OWN_DECODERS) if (names.test(key)) return decode;
  if (NOT_A_CHARSET.test(key)) return undefined;
  // RFC 1556 adds a suffix for the direction of Hebrew and Arabic; the bytes are the same.
  const name = charset.replace(/^(iso-8859-[68])-[ie]$/i, "$1");
  return platformDecoder(name) ?? platformDecoder(name.replace(/^x-(?=mac|euc|cp)/i, ""));
}

/** The same for all spellings of a name, such as `UTF-8` and `utf8`. */
export function charsetKey(charset: string): string {
  return charset.toLowerCase().replace(/[^a-z0-9]/g, "");
}

/** For bytes whose charset nobody has stated. */
export function decodeUnstated(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? decodeWindows1252(bytes);
}

/** iconv-lite on Node, and `TextDecoder` elsewhere. */
function platformDecoder(name: string): Decode | undefined {
  if (iconv) {
    const { decode, encodingExists } = iconv;
    return encodingExists(name) ? (bytes) => decode(bytes, name) : undefined;
  }
  try {
    const decoder = new TextDecoder(name);
    return (bytes) => decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** The byte order of text that a Windows editor saved as UTF-16, with or without its mark. */
export function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const { 0: a, 1: b, 2: c, 3: d } = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}
