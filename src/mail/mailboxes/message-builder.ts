import { TiogaError } from "../../document/error.js";
import { isNewline } from "../../lex822/characters.js";
import { fromByteStrings } from "../byte-strings.js";
import { type HeaderBlock, type HeaderSettings, readHeaderBlock } from "../header-block.js";
import { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import { LOOKAHEAD, REACH } from "./chunk-reader.js";
import type { MailboxFormat, MailMessage, MessageNotes } from "./message.js";

export interface MessageSettings extends HeaderSettings {
  skipBodies: boolean;
  /** Whether a text starts a file of any format. Absent where the caller has named the format. */
  startsFile?: ((text: string) => boolean) | undefined;
}

const TAIL_LENGTH = 80;

/** Gathers one message from byte strings. */
export class MessageBuilder {
  readonly notes: MessageNotes = {};
  /** The faults of its framing. */
  readonly problems: MailProblem[] = [];
  /** Whether the input ended before any separator did. */
  isUnclosed = false;
  /** Whether a stated length has ended it, so that it may hold anything. */
  isMeasured = false;
  /** Its last few bytes. */
  tail = "";
  /** Whether what comes next starts a line. */
  endsLine = true;
  /** Sees all that is added, even where bodies are skipped. */
  onAdd?: (text: string) => void;
  readonly #parts: string[] = [];
  #length = 0;
  /** NULs that are padding, unless something else follows them. */
  #pendingNuls = 0;
  // How much further on the header and the body are in the file than in the message.
  #headerShift = 0;
  #bodyShift = 0;
  #block?: HeaderBlock;

  constructor(
    readonly offset: number,
    readonly settings: MessageSettings,
  ) {}

  get isEmpty(): boolean {
    return this.#length === 0 && this.#headerShift === 0;
  }

  add(text: string): void {
    if (text === "") return;
    this.onAdd?.(text);
    this.tail = (text.length < TAIL_LENGTH ? this.tail + text : text).slice(-TAIL_LENGTH);
    let end = text.length;
    while (end > 0 && text.charCodeAt(end - 1) === 0) end--;
    this.endsLine = end < text.length || isNewline(text.charCodeAt(end - 1));
    if (end > 0) {
      this.keepPadding();
      this.#append(text.slice(0, end));
    }
    this.#pendingNuls += text.length - end;
  }

  /** Makes the NULs at the end part of the message. */
  keepPadding(): void {
    while (this.#pendingNuls > 0) {
      const count = Math.min(this.#pendingNuls, REACH);
      this.#pendingNuls -= count;
      this.#append("\0".repeat(count));
    }
  }

  /** Says where in the file the next bytes come from, after some that were the mailbox's own. */
  resumeAt(offset: number): void {
    this.#bodyShift = offset - this.offset - this.#length;
    if (this.#length === 0) this.#headerShift = this.#bodyShift;
  }

  /** How many bytes it has so far. */
  get length(): number {
    return this.#length + this.#pendingNuls;
  }

  /** Its first bytes, up to `REACH`, which are held even if bodies are skipped. */
  get start(): string {
    let start = "";
    for (const part of this.#parts) if (start.length < REACH) start += part;
    return (start + "\0".repeat(Math.min(this.#pendingNuls, REACH))).slice(0, REACH);
  }

  /** Gives up all but the first `length` bytes. It must have no more than `REACH`. */
  cut(length: number): string {
    const all = this.start;
    this.#parts.length = this.#length = this.#pendingNuls = 0;
    this.tail = "";
    this.add(all.slice(0, length));
    return all.slice(length);
  }

  /** Lists a fault whose offset is a place in the message's own bytes. */
  report(problem: MailProblem | undefined): void {
    if (problem) {
      this.problems.push({ ...problem, offset: (problem.offset ?? 0) + this.#bodyShift });
    }
  }

  /** `excess` says how many of the body's last bytes belong to the mailbox. */
  finish(format: MailboxFormat, excess?: (body: Uint8Array) => number): MailMessage {
    const all = fromByteStrings(this.#parts);
    const block = (this.#block ??= this.#readHeader(all));
    const bodyFrom = block.bodyOffset;
    const bytes = this.settings.skipBodies
      ? all.slice(0, bodyFrom)
      : all.subarray(0, all.length - (excess?.(all.subarray(bodyFrom)) ?? 0));
    const headers = new MailHeaders(this.#placeInFile(block));
    const body = bytes.subarray(bodyFrom);
    return { format, headers, bytes, body, offset: this.offset, ...this.notes };
  }

  #append(text: string): void {
    if (!this.#block || !this.settings.skipBodies || this.#length < REACH) this.#parts.push(text);
    this.#length += text.length;
    // By now the header is either whole or too large, and a refusal should not wait.
    if (this.#length > this.settings.limit + LOOKAHEAD) {
      this.#block ??= this.#readHeader(fromByteStrings(this.#parts));
    }
  }

  #readHeader(bytes: Uint8Array): HeaderBlock {
    try {
      return readHeaderBlock(bytes, this.settings);
    } catch (error) {
      if (!(error instanceof TiogaError)) throw error;
      const offset = this.offset + (error.offset ?? 0);
      throw new TiogaError(error.code, error.message, { offset });
    }
  }

  #placeInFile({ fields, offsets, bodyOffset, problems, fallback }: HeaderBlock): HeaderBlock {
    const place = (offset = 0): number => offset + this.#headerShift;
    return {
      fields,
      fallback,
      offsets: offsets.map(place),
      bodyOffset: bodyOffset + this.#bodyShift,
      problems: [
        ...this.problems,
        ...problems.map((problem) => ({ ...problem, offset: place(problem.offset) })),
      ],
    };
  }
}
