// Node 20's TextDecoder reads this code page as Latin-1, so the difference is spelled out here.

import { stringFromUnits } from "./unicode.js";

/** The characters of the bytes 80 to 9F. All other bytes are Latin-1. */
export const WINDOWS_1252_HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function decodeWindows1252(bytes: Uint8Array): string {
  const units = new Uint16Array(bytes);
  for (let i = 0; i < units.length; i++) {
    if (units[i] >> 5 === 4) units[i] = WINDOWS_1252_HIGH.charCodeAt(units[i] - 0x80);
  }
  return stringFromUnits(units);
}
