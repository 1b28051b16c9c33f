import { unitAt, unitCount } from "../../document/v8-tuning.js";
import { nodeBuffer, ucs2Slice, utf8Slice, utf8Write } from "#platform";

/** The most bytes that one UTF-16 unit takes. */
export const MAX_BYTES_PER_UNIT = 3;

/** Below this length a loop beats the call into native code, which costs more in a browser. */
export const SHORT_TEXT = utf8Write === undefined ? 96 : 44;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/**
 * Writes `text` at `at`, where there must be room, and returns the number of bytes. That equals
 * the text's length exactly when the text is ASCII. The caller checks for lone surrogates.
 */
export function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  const length = unitCount(text);
  if (length >= SHORT_TEXT) return writeNatively(text, bytes, at);
  let to = at;
  for (let i = 0; i < length; i++) {
    const unit = unitAt(text, i);
    if (unit < 0x80) {
      bytes[to++] = unit;
    } else if (unit < 0x800) {
      bytes[to++] = 0xc0 | (unit >> 6);
      bytes[to++] = 0x80 | (unit & 0x3f);
    } else if (unit < 0xd800) {
      bytes[to++] = 0xe0 | (unit >> 12);
      bytes[to++] = 0x80 | ((unit >> 6) & 0x3f);
      bytes[to++] = 0x80 | (unit & 0x3f);
    } else {
      return writeNatively(text, bytes, at);
    }
  }
  return to - at;
}

function writeNatively(text: string, bytes: Uint8Array, at: number): number {
  const room = unitCount(text) * MAX_BYTES_PER_UNIT;
  return (
    utf8Write?.call(bytes, text, at, room) ?? encoder.encodeInto(text, bytes.subarray(at)).written
  );
}

/** The text, or undefined when the bytes are not valid UTF-8. A byte-order mark is kept. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  if (nodeBuffer !== undefined && utf8Slice !== undefined) {
    return nodeBuffer.isUtf8(bytes) ? utf8Slice.call(bytes, 0, bytes.length) : undefined;
  }
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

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
