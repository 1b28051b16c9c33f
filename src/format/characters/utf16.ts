import { ucs2Slice } from "../native.js";

/** Small enough to pass as arguments. */
const PIECE = 4096;
const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function stringFromUnits(units: Uint16Array): string {
  if (ucs2Slice !== undefined && LITTLE_ENDIAN) {
    const bytes = new Uint8Array(units.buffer, units.byteOffset, units.byteLength);
    return ucs2Slice.call(bytes, 0, bytes.length);
  }
  let text = "";
  for (let at = 0; at < units.length; at += PIECE) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(at, at + PIECE)) as string;
  }
  return text;
}
