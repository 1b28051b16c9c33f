// Telling the `From ` line that starts a message from a sentence, or from one that is quoted.
/* eslint-disable no-control-regex */

import { startsField } from "../header-block.js";
import type { ChunkReader } from "./chunk-reader.js";
import { startsHeader } from "./format.js";
import { readFromLine } from "./leaders.js";
import type { MessageBuilder } from "./message-builder.js";

export const NEWLINE = /[\r\n]/;
// As in `From Wikipedia:`.
const ENDS_LIKE_PROSE = /[:,]$/;
// UUCP added one of these for each hop.
const RELAY_LINES = /^(?:>From [^\r\n]*(?:\r\n?|\n))+/;
const BLANK_LINES = /^[ \t\r\n]{0,100}[\r\n]/;
const URL = /^\w+:\/\//;
const ENDS_FILLER = /(?:[\0\x03\f\x1a]|\xef\xbb\xbf)$/;
// The line so far quotes or escapes what follows, or that is part of a sentence.
const ENDS_QUOTING = /(?:^|[\r\n])[>|#%;*~ \t]*$|[ \t:"'`(]$/;
const SENDER_AND_CTIME = /^From \S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} /;

/** Whether `text` starts a message, rather than a sentence that nobody escaped. */
export function startsMessage(text: string): boolean {
  const line = readFromLine(text);
  if (!line || ENDS_LIKE_PROSE.test(line.envelope)) return false;
  const rest = text.slice(line.length);
  const gap = gapBeforeHeader(rest);
  if (gap > 0) return line.isDated || /^(?:\S+@\S+|-)$/.test(line.envelope);
  const header = rest.replace(RELAY_LINES, "");
  const isLikely = line.isDated || !line.envelope.includes(" ");
  return (isLikely && startsField(header) && !URL.test(header)) || startsHeader(header);
}

/** The size of the blank lines that some programs put between a `From ` line and its header. */
export function gapBeforeHeader(text: string): number {
  const length = BLANK_LINES.exec(text)?.[0].length ?? 0;
  return length > 0 && startsHeader(text.slice(length).replace(RELAY_LINES, "")) ? length : 0;
}

/**
 * Whether `text` starts a message in mid-line, after `before`. That happens where files were joined:
 * the first may end in padding or with no newline, and the second may have a byte-order mark.
 */
export function startsJoinedMessage(before: string, text: string): boolean {
  if (ENDS_FILLER.test(before)) return startsMessage(text);
  if (ENDS_QUOTING.test(before) || !SENDER_AND_CTIME.test(text)) return false;
  return readFromLine(text)?.isDated === true && startsMessage(text);
}

/** Whether the input, which is at the word `From`, starts a message with a dated line. */
export async function isAtDatedMessage(
  input: ChunkReader,
  message: MessageBuilder,
): Promise<boolean> {
  const text = await (message.endsLine ? input.peekPast(NEWLINE) : input.peek());
  if (!readFromLine(text)?.isDated) return false;
  return message.endsLine ? startsMessage(text) : startsJoinedMessage(message.tail, text);
}
