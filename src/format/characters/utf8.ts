import { nodeBuffer, utf8Slice, utf8Write } from "../native.js";

/** The most bytes that one UTF-16 unit takes. */
export const MAX_BYTES_PER_UNIT = 3;

/** Below this length a loop beats the call into native code. */
const SHORT_TEXT = 16;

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
  const length = text.length;
  if (length < SHORT_TEXT) {
    let allBits = 0;
    for (let i = 0; i < length; i++) allBits |= bytes[at + i] = text.charCodeAt(i);
    if (allBits < 0x80) return length;
  }
  if (utf8Write !== undefined) return utf8Write.call(bytes, text, at, length * MAX_BYTES_PER_UNIT);
  return encoder.encodeInto(text, bytes.subarray(at)).written;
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

export function utf8Width(codePoint: number): number {
  return codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
}
