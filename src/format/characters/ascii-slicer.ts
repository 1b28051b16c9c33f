import { latin1Slice, nodeBuffer } from "../native.js";

/** A slice keeps its whole chunk alive, so chunks stay small. */
const CHUNK_BYTES = 16 * 1024;
/** From this length the native check is worth its call. */
const LONG_TEXT = 128;

const singleByteDecoder = latin1Slice === undefined ? new TextDecoder("latin1") : undefined;

/**
 * Turns stretches of bytes into strings when they are ASCII, as nearly all text is. It decodes a
 * chunk at a time and slices that, which is far quicker than decoding each stretch alone.
 */
export class AsciiSlicer {
  private chunk = "";
  private chunkFrom = 0;
  private chunkTo = 0;
  /** From here to the chunk's end every byte is known to be ASCII. */
  private asciiFrom = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly end: number,
  ) {}

  /** The text, or undefined when a byte is above 127. */
  slice(from: number, to: number): string | undefined {
    if (to > this.chunkTo || from < this.chunkFrom) {
      if (to - from > CHUNK_BYTES) return this.sliceAlone(from, to);
      this.decodeChunk(from);
    }
    if (from < this.asciiFrom && !isAscii(this.bytes, from, to)) {
      // Often this was the only such text: a copyright line, say.
      this.checkRest(to);
      return undefined;
    }
    return this.chunk.slice(from - this.chunkFrom, to - this.chunkFrom);
  }

  private sliceAlone(from: number, to: number): string | undefined {
    return isAscii(this.bytes, from, to) ? onePerByte(this.bytes, from, to) : undefined;
  }

  private decodeChunk(from: number): void {
    this.chunkFrom = from;
    this.chunkTo = Math.min(this.end, from + CHUNK_BYTES);
    this.chunk = onePerByte(this.bytes, from, this.chunkTo);
    this.checkRest(from);
  }

  private checkRest(from: number): void {
    this.asciiFrom = isAscii(this.bytes, from, this.chunkTo) ? from : this.chunkTo;
  }
}

function onePerByte(bytes: Uint8Array, from: number, to: number): string {
  return latin1Slice?.call(bytes, from, to) ?? singleByteDecoder!.decode(bytes.subarray(from, to));
}

function isAscii(bytes: Uint8Array, from: number, to: number): boolean {
  if (to - from >= LONG_TEXT && nodeBuffer) return nodeBuffer.isAscii(bytes.subarray(from, to));
  for (let at = from; at < to; at++) if (bytes[at] > 0x7f) return false;
  return true;
}
