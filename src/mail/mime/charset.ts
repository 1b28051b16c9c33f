import iconv from "iconv-lite";
import { decodeUtf8 } from "../../format/characters/utf8.js";
import { decodeWindows1252 } from "../../format/characters/windows-1252.js";
import { decodeXerox } from "../../format/characters/xerox.js";

export type Decode = (bytes: Uint8Array) => string;

const UTF8 = /^utf-?8$/;
// Mail under these labels often holds 8-bit text all the same.
const UNSTATED = /^(?:|(?:us-)?ascii|ansi_x3\.4-1968|unknown-8bit|x-unknown)$/;
// As in browsers: Latin-1's controls 80 to 9F never occur, but the Windows characters there do.
const LATIN1 = /^(?:iso[-_]?8859[-_]1|latin-?1|(?:windows|cp)-?1252)$/;
const ISO_2022_JP = /^(?:cs)?iso-?2022-?jp/;
// iconv-lite knows these names, but they are not charsets.
const NOT_A_CHARSET = /^(?:base64|hex|binary|internal|dbcs|sbcs)$/;

/** @internal The same memory as a Buffer. Users' compilers may not know that type. */
export function asBuffer(bytes: Uint8Array): Buffer {
  if (Buffer.isBuffer(bytes)) return bytes;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The decoder for a charset's name in any case, or `undefined` for an unknown name. */
export function findDecoder(charset: string): Decode | undefined {
  const label = charset.toLowerCase();
  if (label === "xerox") return (bytes) => decodeXerox(bytes);
  if (UTF8.test(label)) return (bytes) => asBuffer(bytes).toString("utf8");
  if (UNSTATED.test(label)) return (bytes) => decodeUtf8(bytes) ?? decodeWindows1252(bytes);
  if (LATIN1.test(label)) return decodeWindows1252;
  if (ISO_2022_JP.test(label)) return decodeIso2022Jp;
  if (NOT_A_CHARSET.test(label.replace(/[^a-z0-9]/g, ""))) return undefined;
  // RFC 1556 adds a suffix for the direction of Hebrew and Arabic; the bytes are the same.
  const name = label.replace(/^(iso-8859-[68])-[ie]$/, "$1").replace(/^x-(?=mac|euc|cp)/, "");
  return iconv.encodingExists(name) ? (bytes) => iconv.decode(asBuffer(bytes), name) : undefined;
}

/** The byte order of text that a Windows editor saved as UTF-16, with or without its mark. */
export function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

// eslint-disable-next-line no-control-regex
const IDLE_ESCAPE = /\x1b(?:\([BJI]|\$[@B])(?=\x1b)/g;

// iconv-lite lacks this one. TextDecoder takes two escapes in a row for an error, and joining
// encoded words puts two in a row.
function decodeIso2022Jp(bytes: Uint8Array): string {
  const joined = Buffer.from(asBuffer(bytes).toString("latin1").replace(IDLE_ESCAPE, ""), "latin1");
  return new TextDecoder("iso-2022-jp").decode(joined);
}
