// A channel: one stream of a file's bytes, cut into blocks of a fixed size.

import { isBytes } from "../document/arguments.js";
import { badArgument, quote, TiogaError } from "../document/error.js";
import { NO_BYTES } from "../format/bytes/byte-arrays.js";
import { encodeUtf8, MAX_BYTES_PER_UNIT, writeUtf8 } from "../format/characters/unicode.js";
import { releaseBlock, takeBlock } from "./block-queue.js";

/** One of a writer's streams of bytes. Writes are synchronous, and copy what they are given. */
export interface Channel {
  /** The number of bytes written so far. */
  readonly length: number;
  /** Appends bytes, or a string as UTF-8. */
  write(content: Uint8Array | string): void;
  /** Appends one byte, from 0 to 255. */
  writeByte(byte: number): void;
}

/** In UTF-16 units. Longer joins gain nothing and leave the processor's cache. */
const MAX_PENDING_TEXT = 8192;

/**
 * Fills one block at a time and hands each on when it is full. With no block it has no room, so
 * the first write, and any write to a closed channel, takes the slow path that checks for them.
 */
export class BlockChannel implements Channel {
  private block = NO_BYTES;
  private used = 0;
  /** Strings that follow `used` and are sure to fit. Encoding them together is twice as fast. */
  private pendingText = "";
  private handedOn = 0;
  private refusal: string | undefined = undefined;

  constructor(
    private readonly blockSize: number,
    private readonly onFull: (block: Uint8Array) => void,
  ) {}

  get length(): number {
    this.encodePendingText();
    return this.handedOn + this.used;
  }

  write(content: Uint8Array | string): void {
    if (typeof content === "string") return this.writeString(content);
    if (!isBytes(content)) {
      throw badArgument(`Can't write ${quote(content)}: it must be a Uint8Array or a string`);
    }
    this.encodePendingText();
    if (content.length >= this.block.length - this.used) return this.writeAcrossBlocks(content);
    this.block.set(content, this.used);
    this.used += content.length;
  }

  writeByte(byte: number): void {
    if ((byte & 0xff) !== byte) {
      throw badArgument(`Can't write ${quote(byte)}: a byte is a whole number from 0 to 255`);
    }
    this.encodePendingText();
    if (this.used + 1 < this.block.length) this.block[this.used++] = byte;
    else this.writeAcrossBlocks(Uint8Array.of(byte));
  }

  /** Makes later writes throw `refusal`, and gives a copy of the bytes not yet handed on. */
  close(refusal: string): Uint8Array {
    this.encodePendingText();
    const rest = this.block.slice(0, this.used);
    if (this.block !== NO_BYTES) releaseBlock(this.block);
    this.handedOn += this.used;
    this.block = NO_BYTES;
    this.used = 0;
    this.refusal ??= refusal;
    return rest;
  }

  private writeString(text: string): void {
    this.checkWellFormed(text);
    const joined = this.pendingText.length + text.length;
    if (joined > MAX_PENDING_TEXT || !this.hasRoomForText(joined)) {
      this.encodePendingText();
      if (!this.hasRoomForText(text.length)) return this.writeAcrossBlocks(encodeUtf8(text));
    }
    this.pendingText += text;
  }

  private hasRoomForText(length: number): boolean {
    return length * MAX_BYTES_PER_UNIT < this.block.length - this.used;
  }

  private encodePendingText(): void {
    if (this.pendingText.length === 0) return;
    this.used += writeUtf8(this.pendingText, this.block, this.used);
    this.pendingText = "";
  }

  private writeAcrossBlocks(bytes: Uint8Array): void {
    let at = 0;
    do {
      if (this.refusal !== undefined) throw new TiogaError("CLOSED", this.refusal);
      if (this.block === NO_BYTES) this.block = takeBlock(this.blockSize);
      const piece = bytes.subarray(at, at + this.blockSize - this.used);
      this.block.set(piece, this.used);
      this.used += piece.length;
      at += piece.length;
      if (this.used === this.blockSize) this.handOn();
    } while (at < bytes.length);
  }

  private handOn(): void {
    const full = this.block;
    this.block = NO_BYTES;
    this.used = 0;
    this.handedOn += full.length;
    this.onFull(full);
  }

  private checkWellFormed(text: string): void {
    if (text.isWellFormed()) return;
    const message = "Can't write a string with a lone surrogate: UTF-8 has no code for it";
    throw new TiogaError("BAD_TEXT", message, { offset: text.search(/\p{Cs}/u) });
  }
}
