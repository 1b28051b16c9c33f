// Helpers for arrays of bytes.

export const NO_BYTES: Uint8Array = new Uint8Array(0);
export const LF = 0x0a;
export const CR = 0x0d;

/** A plain view, since a Node Buffer's `slice` shares memory where a Uint8Array's copies. */
export function plainView(bytes: Uint8Array): Uint8Array {
  if (bytes.constructor === Uint8Array) return bytes;
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

export function hex(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, "0");
}

export function readBigEndian(bytes: Uint8Array, at: number, size: number): number {
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + bytes[at + i];
  return value;
}

/** A word32 is the low 16 bits, then the high 16 bits, each with its high byte first. */
export function readWord32(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 8) | bytes[at + 1]) + ((bytes[at + 2] << 8) | bytes[at + 3]) * 0x10000;
}

export function writeWord32(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >>> 8;
  bytes[at + 1] = value;
  bytes[at + 2] = value >>> 24;
  bytes[at + 3] = value >>> 16;
}
