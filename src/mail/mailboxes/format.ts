// What a mailbox format provides, and the steps that most of them share.

import { splitFieldLines } from "../header-block.js";
import { LOOKAHEAD, type ChunkReader } from "./chunk-reader.js";
import type { MessageBuilder } from "./message-builder.js";
import type { MailboxFormat } from "./message.js";

export interface Format {
  name: MailboxFormat;
  /** Whether a file's first lines show this format. Absent where they cannot. */
  starts?: (text: string) => boolean;
  /** What closes each message, in a format that does not lead each with a line of its own. */
  closer?: RegExp;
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

const LONGEST_MARK = 8;
const MAX_PADDING = 1 << 15;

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

/** The size of the filler at `at`, if a leader, another file or the end of the input follows it. */
export async function fillerBeforeLeader(
  input: ChunkReader,
  message: MessageBuilder,
  at: number,
  readLeader: (text: string) => unknown,
): Promise<number | undefined> {
  let ahead = "";
  let rest = "";
  // A file's padding may be long, and another file may follow that.
  for (let reach = LOOKAHEAD; rest.length < LOOKAHEAD / 2 && reach <= MAX_PADDING; reach *= 4) {
    ahead = await input.peek(at + reach);
    if (ahead.length < at) return undefined;
    rest = withoutFiller(ahead.slice(at));
    if (ahead.length < at + reach) break;
  }
  const isBoundary = rest === "" || readLeader(rest) || message.settings.startsFile?.(rest);
  return isBoundary ? ahead.length - at - rest.length : undefined;
}
