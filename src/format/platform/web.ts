// `#platform` outside Node. node.ts says what each function does.

import { latin1toString } from "@exodus/bytes/single-byte.js";

export { crc32 } from "@exodus/bytes/crc.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export const SHORT_TEXT: number = 96;

export function isAscii(bytes: Uint8Array): boolean {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  while (at + 4 <= bytes.length && (words.getInt32(at) & 0x80808080) === 0) at += 4;
  return bytes.subarray(at).every((byte) => byte < 0x80);
}

export function readLatin1(bytes: Uint8Array, from: number, to: number): string {
  return latin1toString(bytes.subarray(from, to));
}

export function writeLatin1(text: string, bytes: Uint8Array, at: number): void {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
}

export function readUtf8(bytes: Uint8Array): string | undefined {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

export function writeUtf8Natively(
  text: string,
  bytes: Uint8Array,
  at: number,
  room: number,
): number {
  return encoder.encodeInto(text, bytes.subarray(at, at + room)).written;
}

export function writeLongUtf8(text: string, bytes: Uint8Array, at: number): number | undefined {
  return text.isWellFormed() ? encoder.encodeInto(text, bytes.subarray(at)).written : undefined;
}

/** A browser does not tell, and this is usual on a desktop. */
export function heapLimit(): number {
  return 2 ** 31;
}

export function writeInFull(descriptor: number, bytes: Uint8Array): void {
  throw new TypeError(`Only Node can write ${bytes.length} bytes to file descriptor ${descriptor}`);
}
