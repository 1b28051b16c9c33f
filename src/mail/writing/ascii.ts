// The spellings in ASCII that hosts and URLs have of their own.

import { hex } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { PRINTABLE } from "./words.js";

/** A host in punycode. What is ASCII already, or is no host, stays as it is. */
export function asciiHost(host: string): string {
  if (PRINTABLE.test(host) || /[/?#%:@\\\s]/.test(host)) return host;
  const url = `http://${host}`;
  return URL.canParse(url) ? new URL(url).hostname : host;
}

export function asciiUrl(url: string): string {
  return url.replace(/[^!-;=?-~]+/g, percentEncoded);
}

/** Every byte of the text's UTF-8, as `%` and two digits. */
export function percentEncoded(text: string): string {
  return Array.from(encodeUtf8(text), (byte) => `%${hex(byte)}`).join("");
}
