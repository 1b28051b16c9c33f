// Decoding that accepts one fault only: that the bytes end inside a character.

import { decodeUtf8 } from "../format/characters/unicode.js";

export interface StrictText {
  text: string;
  /** The bytes end with the first part of a character, which `text` leaves out. */
  isCut?: boolean;
}

const UTF32_UNIT = 4;
const MAX_CODE_POINT = 0x10ffff;

/** `encoding` is UTF-32 or has a `TextDecoder`. Undefined when the bytes are not valid in it. */
export function decodeAs(encoding: string, bytes: Uint8Array): StrictText | undefined {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
  const decode = (stream: boolean): string | undefined => {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream });
    } catch {
      return undefined;
    }
  };
  const text = encoding === "utf-8" ? decodeUtf8(bytes) : decode(false);
  if (text !== undefined) return { text };
  const front = decode(true);
  return front === undefined ? undefined : { text: front, isCut: true };
}

function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): StrictText | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + UTF32_UNIT <= bytes.length; at += UTF32_UNIT) {
    const code = view.getUint32(at, isLittleEndian);
    if (code > MAX_CODE_POINT) return undefined;
    text += String.fromCodePoint(code);
  }
  return text.isWellFormed() ? { text, isCut: bytes.length % UTF32_UNIT > 0 } : undefined;
}
