// The input of a mailbox's reader: a window over a stream of chunks.

import { encodeUtf8 } from "../../format/characters/unicode.js";
import { fromByteString, toByteString } from "../byte-strings.js";
import { messageBytes } from "../header-block.js";
import { detectUtf16 } from "../mime/charset.js";

/** A whole mail file, or its pieces in order, as from a Node or web stream. Strings count as UTF-8. */
export type MailSource =
  | string
  | Uint8Array
  | ArrayBuffer
  | Iterable<Uint8Array | string>
  | AsyncIterable<Uint8Array | string>;

/** Enough to tell a separator from text that looks like one. */
export const LOOKAHEAD = 512;
/** No format looks further ahead than this, which keeps memory constant. */
export const REACH = 1 << 21;
const PIECE_BYTES = 1 << 16;
const HIGH_SURROGATE = /[\ud800-\udbff]/;

/** A stream of Node or of the web. Neither is closed by ending an iterator that has not started. */
type Stream = Partial<Record<"on" | "destroy" | "cancel", (...args: unknown[]) => unknown>>;

/**
 * A window that moves over a stream of bytes. It holds them as a string with one character for
 * each byte: patterns can search that, and it is a copy, so the source may reuse its buffers.
 */
export class ChunkReader {
  /** What has arrived and has not been taken. */
  text = "";
  /** How many bytes have been taken. */
  offset = 0;
  readonly #pieces: AsyncGenerator<Uint8Array, void>;
  #utf16?: TextDecoder;
  #hasStarted = false;

  constructor(readonly source: MailSource) {
    this.#pieces = pieces(source);
  }

  /** If the stream starts with the mark of UTF-16, says so and gives its text in UTF-8 instead. */
  async transcodeIfUtf16(): Promise<boolean> {
    const order = detectUtf16(fromByteString(await this.peek(2)));
    if (!order) return false;
    this.#utf16 = new TextDecoder(order);
    this.text = this.#asByteString(fromByteString(this.text));
    return true;
  }

  /** Reads until `text` has this length, and says whether the stream had that much. */
  async fill(length: number): Promise<boolean> {
    this.#hasStarted = true;
    while (this.text.length < length) {
      const { done, value } = await this.#pieces.next();
      this.text += this.#asByteString(done ? undefined : value);
      if (done) return this.text.length >= length;
    }
    return true;
  }

  /** The next bytes, fewer only at the end. Unlike `text`, it owes nothing to how chunks fall. */
  async peek(length = LOOKAHEAD): Promise<string> {
    if (this.text.length < length) await this.fill(length);
    return this.text.slice(0, length);
  }

  /** Like `peek`, but up to the line's end or another match in reach, and `LOOKAHEAD` bytes more. */
  async peekPast(pattern = /[\r\n]/): Promise<string> {
    for (let length = LOOKAHEAD; ; length *= 8) {
      const text = await this.peek(length);
      const at = text.search(pattern);
      if (at >= 0) return this.peek(at + LOOKAHEAD);
      if (text.length < length || length >= REACH) return text;
    }
  }

  /** Takes what an anchored pattern matches in the next `LOOKAHEAD` bytes. */
  async takeMatch(pattern: RegExp): Promise<string> {
    return this.take(pattern.exec(await this.peek())?.[0].length ?? 0);
  }

  take(length: number): string {
    const taken = this.text.slice(0, length);
    this.text = this.text.slice(length);
    this.offset += taken.length;
    return taken;
  }

  /** Lets go of the source, which closes a stream that has not ended. */
  async close(): Promise<void> {
    if (this.#hasStarted) return void (await this.#pieces.return());
    const stream = Object(this.source) as Stream;
    // It may yet fail to open, when nobody is left to care.
    stream.on?.("error", () => {});
    await (stream.destroy ?? stream.cancel)?.call(stream);
  }

  /** With no bytes, at the end of the stream, it gives what the decoder still holds. */
  #asByteString(bytes: Uint8Array | undefined): string {
    if (!this.#utf16) return bytes ? toByteString(bytes) : "";
    return toByteString(encodeUtf8(this.#utf16.decode(bytes, { stream: !!bytes })));
  }
}

async function* pieces(source: MailSource): AsyncGenerator<Uint8Array, void> {
  const isIterable = Symbol.iterator in Object(source) || Symbol.asyncIterator in Object(source);
  const isWhole = typeof source === "string" || ArrayBuffer.isView(source) || !isIterable;
  // The first half of a surrogate pair, which waits for the second.
  let half = "";
  for await (const chunk of isWhole ? [source] : (source as AsyncIterable<unknown>)) {
    let bytes = chunk;
    if (typeof chunk === "string") {
      const text: string = half + chunk;
      half = HIGH_SURROGATE.test(text.slice(-1)) ? text.slice(-1) : "";
      bytes = encodeUtf8(text.slice(0, text.length - half.length));
    }
    const view = messageBytes(bytes);
    for (let from = 0; from < view.length; from += PIECE_BYTES) {
      yield view.subarray(from, from + PIECE_BYTES);
    }
  }
  yield encodeUtf8(half);
}
