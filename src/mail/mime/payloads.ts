// The two ways in which a header spells bytes in ASCII. Results are byte strings.

import { encodeUtf8 } from "../../format/characters/unicode.js";
import { toByteString } from "../byte-strings.js";

const BASE64 = /^([a-z0-9+/]*)=*$/i;
// After the last group of four comes nothing, or a group that lacks only its padding.
const WHOLE_ENDING = /^(?:|.[AQgw]|..[AEIMQUYcgkosw048])$/;
const HEX_ESCAPES = { "=": /=[0-9a-f]{2}/gi, "%": /%[0-9a-f]{2}/gi };
export const NOT_ASCII = /[\u0080-\uffff]/;

/** Undefined when the text is not base64, or ends in a part of a byte. Padding may be missing. */
export function unescapeBase64(text: string): string | undefined {
  const digits = BASE64.exec(text.replace(/\s/g, ""))?.[1];
  return digits === undefined || digits.length % 4 === 1 ? undefined : atob(digits);
}

/** Whether base64 ends as an encoder would end it, and was not cut at some other place. */
export function isWholeBase64(text: string): boolean {
  return WHOLE_ENDING.test(text.slice(text.length - (text.length % 4)));
}

/** `escape` and two hex digits stand for a byte. Any other character stands for its UTF-8. */
export function unescapeHex(text: string, escape: "=" | "%"): string {
  const bytes = NOT_ASCII.test(text) ? toByteString(encodeUtf8(text)) : text;
  return bytes.replace(HEX_ESCAPES[escape], (hex) =>
    String.fromCharCode(parseInt(hex.slice(1), 16)),
  );
}
