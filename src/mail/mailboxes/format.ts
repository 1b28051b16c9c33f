// What the mailbox formats share: their interface, the search for a separator, and the builder
// that gathers each message.

import { TiogaError } from "../../document/error.js";
import { isNewline } from "../../lex822/characters.js";
import { fromByteStrings } from "../byte-strings.js";
import {
  movedBlock,
  readHeaderBlock,
  type HeaderBlock,
  type HeaderSettings,
} from "../header-block.js";
import { splitFieldLines } from "../header-lines.js";
import { MailHeaders } from "../headers.js";
import type { MailProblem } from "../problem.js";
import { LOOKAHEAD, REACH, type ChunkReader } from "./chunk-reader.js";
import {
  notesInFields,
  withNotes,
  type MailboxFormat,
  type MailMessage,
  type MessageNotes,
} from "./message.js";

export interface Format {
  name: MailboxFormat;
  /** Whether a file's first lines show this format. Absent where they cannot. */
  starts?: (text: string) => boolean;
  /** Passes what stands before a message and is not filler. */
  skipGap?: (input: ChunkReader) => Promise<void>;
  /** Moves the next message into the builder, and the input on by at least a byte. */
  read: (input: ChunkReader, message: MessageBuilder) => Promise<void>;
  /** How many of a body's last bytes are the mailbox's own. */
  excess?: (body: Uint8Array) => number;
}

/** What ends a message: a quick search for a mark, and then a closer look. */
export interface Separator {
  /** Matches at most `LONGEST_MARK` bytes. A `^` may also match in mid-line: see `endsLine`. */
  mark: RegExp;
  confirm: (input: ChunkReader, message: MessageBuilder) => Promise<boolean> | boolean;
}

const TAIL_LENGTH = 80;
const LONGEST_MARK = 64;

/** White space, padding and byte-order marks, but not the blank that pads a TENEX leader's day. */
// eslint-disable-next-line no-control-regex
export const FILLER = /^(?:[\0\x03\t\n\f\r\x1a]| (?!\d[-/])|\xef\xbb\xbf){0,128}/;

export const COMMON_FIELD =
  /^(?:return-path|received|delivered-to|from|sender|to|date|subject|message-id|mime-version|mail-from|x-[\w-]+)$/i;

/** Moves the input into the message, up to a separator or the end. Says whether it found one. */
export async function copyUntil(
  input: ChunkReader,
  message: MessageBuilder,
  { mark, confirm }: Separator,
): Promise<boolean> {
  for (;;) {
    const at = input.text.search(mark);
    if (at >= 0) {
      message.add(input.take(at));
      if (await confirm(input, message)) return true;
      message.add(input.take(1));
    } else {
      // The last few bytes may be the first of a mark.
      message.add(input.take(Math.max(0, input.text.length - LONGEST_MARK)));
      if (await input.fill(input.text.length + 1)) continue;
      message.add(input.take(input.text.length));
      message.isUnclosed = true;
      return false;
    }
  }
}

export function withoutFiller(text: string): string {
  for (let rest = text; ;) {
    const length = FILLER.exec(rest)?.[0].length ?? 0;
    if (length === 0) return rest;
    rest = rest.slice(length);
  }
}

/** Whether a header starts the text: a common field, or two of any name. Prose has `Note:` too. */
export function startsHeader(text: string): boolean {
  const [first, second] = splitFieldLines(text).lines;
  return (
    first?.from === 0 && first.name !== "" && (COMMON_FIELD.test(first.name) || !!second?.name)
  );
}

interface BuilderSettings extends HeaderSettings {
  skipBodies: boolean;
}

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
    readonly settings: BuilderSettings,
  ) {}

  get isEmpty(): boolean {
    return this.#length === 0 && this.#headerShift === 0;
  }

  add(text: string): void {
    if (text === "") return;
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

  /** Takes bytes that are the mailbox's own, such as a leader, and keeps them out of the message. */
  pass(input: ChunkReader, length: number): string {
    const passed = input.take(length);
    this.#bodyShift = input.offset - this.offset - this.#length;
    if (this.#length === 0) this.#headerShift = this.#bodyShift;
    return passed;
  }

  /** How many bytes it has so far. */
  get length(): number {
    return this.#length + this.#pendingNuls;
  }

  /** Its first bytes, up to `REACH`, which are held even if bodies are skipped. */
  get start(): string {
    let start = "";
    for (const part of this.#parts) if (start.length < REACH) start += part;
    return start.slice(0, REACH);
  }

  /** Lists a fault whose offset is a place in the message's own bytes. */
  report(problem: MailProblem): void {
    this.problems.push({ ...problem, offset: (problem.offset ?? 0) + this.#bodyShift });
  }

  /** `excess` says how many of the body's last bytes belong to the mailbox. */
  finish(format: MailboxFormat, excess?: (body: Uint8Array) => number): MailMessage {
    const all = fromByteStrings(this.#parts);
    const block = (this.#block ??= this.#readHeader(all));
    const bodyFrom = block.bodyOffset;
    const bytes = this.settings.skipBodies
      ? all.slice(0, bodyFrom)
      : all.subarray(0, all.length - (excess?.(all.subarray(bodyFrom)) ?? 0));
    const inFile = movedBlock(block, (at) => at + this.#headerShift, bodyFrom + this.#bodyShift);
    inFile.problems.unshift(...this.problems);
    const headers = new MailHeaders(inFile);
    const body = bytes.subarray(bodyFrom);
    const message = { format, headers, bytes, body, offset: this.offset, ...this.notes };
    return withNotes(message, notesInFields(headers));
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
}
