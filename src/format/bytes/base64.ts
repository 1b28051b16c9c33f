import { stringFromUnits } from "../characters/utf16.js";

export function toBase64(bytes: Uint8Array): string {
  return btoa(stringFromUnits(new Uint16Array(bytes)));
}
