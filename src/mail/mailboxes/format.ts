// What the mailbox formats share: their interface, the search for a separator, and the builder
// that gathers each message.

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
  /** Moves the input on by at least a byte, and any message that is there into the builder. */
  read: (input: ChunkReader, message: MessageBuilder) => Promise<void>;
  /** How many of a body's last bytes are the mailbox's own. */
  excess?: (body: Uint8Array) => number;
}

/** What ends a message: a quick search for a mark, and then a closer look. */
export interface Separator {
  /** Matches at most `LONGEST_MARK` bytes. */
  mark: RegExp;
  /** `text` starts with the mark. */
  confirm: (
    text: string,
    message: MessageBuilder,
    input: ChunkReader,
  ) => Promise<boolean> | boolean;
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
      const mayBeLong = input.text.startsWith("From ") && /[\r\n]$/.test(message.tail);
      const text = await (mayBeLong ? input.peekPast() : input.peek());
      if (await confirm(text, message, input)) return true;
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
  let rest = text;
  for (let filler; (filler = FILLER.exec(rest)![0]);) rest = rest.slice(filler.length);
  return rest;
}

/** Whether a header starts the text: a common field, or two of any name. Prose has `Note:` too. */
export function startsHeader(text: string): boolean {
  const [first, second] = splitFieldLines(text).lines;
  if (first?.from !== 0 || first.name === "") return false;
  return COMMON_FIELD.test(first.name) || !!second?.name;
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
  /** Whether the NULs at its end are its own, and not a file's padding. */
  keepsPadding = false;
  /** How many bytes it has so far. */
  length = 0;
  /** Its first bytes, up to `REACH`, and its last few. They are held even if bodies are skipped. */
  start = "";
  tail = "";
  /** How much further on the body is in the file than in the message. */
  bodyShift = 0;
  #headerShift = 0;
  readonly #parts: string[] = [];
  #block?: HeaderBlock;

  constructor(readonly settings: HeaderSettings & { offset: number; skipBodies: boolean }) {}

  get isEmpty(): boolean {
    return this.length === 0 && this.#headerShift === 0;
  }

  /** Whether what comes next starts a line, or follows padding. */
  get endsLine(): boolean {
    return /(?:^|[\0\r\n])$/.test(this.tail.slice(-1));
  }

  add(text: string): void {
    if (this.length < REACH) this.start += text.slice(0, REACH - this.length);
    this.tail = (text.length < TAIL_LENGTH ? this.tail + text : text).slice(-TAIL_LENGTH);
    this.length += text.length;
    if (!this.#block || !this.settings.skipBodies) this.#parts.push(text);
    // By now the header is either whole or too large, and a refusal should not wait.
    if (this.length > this.settings.limit + LOOKAHEAD) {
      this.#block ??= readHeaderBlock(this.#bytes(), this.settings);
    }
  }

  /** Takes bytes that are the mailbox's own, such as a leader, and keeps them out of the message. */
  pass(input: ChunkReader, length: number): string {
    const passed = input.take(length);
    this.bodyShift = input.offset - this.settings.offset - this.length;
    if (this.length === 0) this.#headerShift = this.bodyShift;
    return passed;
  }

  finish({ name: format, excess }: Format): MailMessage {
    const { offset, skipBodies } = this.settings;
    const all = this.#bytes();
    const block = this.#block ?? readHeaderBlock(all, this.settings);
    const bodyFrom = block.bodyOffset;
    const bytes = skipBodies
      ? all.slice(0, bodyFrom)
      : all.subarray(0, all.length - (excess?.(all.subarray(bodyFrom)) ?? 0));
    const inFile = movedBlock(block, (at) => at + this.#headerShift, bodyFrom + this.bodyShift);
    inFile.problems.unshift(...this.problems);
    const headers = new MailHeaders(inFile);
    const body = bytes.subarray(bodyFrom);
    return withNotes(
      { format, headers, bytes, body, offset, ...this.notes },
      notesInFields(headers),
    );
  }

  #bytes(): Uint8Array {
    const bytes = fromByteStrings(this.#parts);
    return this.keepsPadding ? bytes : withoutPadding(bytes);
  }
}

/** Tapes and old disks filled a file's last block with NULs. */
export function withoutPadding(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
}
