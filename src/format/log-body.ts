// What a head needs to know of its body, which is a sealed tioga2 file.

import { readWord32 } from "./bytes/byte-arrays.js";
import { CONTROL_MARK_LENGTH } from "./markers.js";
import { readTrailer, TRAILER_LENGTH } from "./trailer.js";

/** The sum in the body's seal, which covers the sums of all the rest. */
export function sealOf(body: Uint8Array): number {
  return readWord32(body, body.length - TRAILER_LENGTH - 4);
}

/** What a body adds to the log's totals. Each stand-in has an LF in the data, and no more. */
export function partsOf(body: Uint8Array, standIns: number): { data: number; control: number } {
  const { dataLength, padded, props } = readTrailer(body, body.length - TRAILER_LENGTH)!;
  return { data: dataLength - Number(padded) - standIns, control: props - CONTROL_MARK_LENGTH };
}
