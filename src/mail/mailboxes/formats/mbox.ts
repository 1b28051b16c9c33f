/* eslint-disable no-control-regex */

import { decodeUtf8 } from "../../../format/characters/unicode.js";
import { decodeWindows1252 } from "../../../format/characters/windows-1252.js";
import { fromByteString, toByteString } from "../../byte-strings.js";
import { splitFieldLines } from "../../header-block.js";
import { LOOKAHEAD, REACH, type ChunkReader } from "../chunk-reader.js";
import { copyUntil, type Format, type Separator } from "../format.js";
import { gapBeforeHeader, NEWLINE, startsJoinedMessage, startsMessage } from "../from-lines.js";
import { readFromLine } from "../leaders.js";
import type { MessageBuilder } from "../message-builder.js";
import { endsWithBlankLine, findNextMessage, moreMessages } from "../signs-of-more.js";
import { precedesMessage } from "./its.js";

const FINAL_BLANK_LINE = /(?:^|\n)(\r\n|\n)$|(?:^|\r)(\r)$/;
const BLANK_LINE = /\n\r?\n|\r\r/;
const DATED_FROM_LINE = /(?<![!-~ ])From \S.{0,200}\d:\d\d/;
// Three words or more, with no date and no host: `From the desk of Bo`.
const SENTENCE = /^(?!.* at )[^\s\d@]+ [^\s\d@]+ [^\d@]+$/;
const FILLER_BYTES = "\0\x03\f\x1a\r\n";
const BYTE_ORDER_MARK = "\xef\xbb\xbf";
const MAX_PADDING = 1 << 16;

/** Each message is led by a `From ` line, and followed by a blank one. */
export const mbox: Format = {
  name: "mbox",
  starts: (text) => readFromLine(text)?.isDated === true || startsMessage(text),
  async read(input, message) {
    const lacksHeader = message.isEmpty && !startsMessage(await input.peekPast(NEWLINE));
    await takeFromLine(input, message);
    await copyUntil(input, message, messageEnd(lacksHeader));
  },
  excess(body) {
    const blank = blankLineLength(toByteString(body.subarray(-3)));
    if (blank > 0) return blank;
    const tail = toByteString(body.subarray(-MAX_PADDING));
    const padding = trailingFiller(tail).replace(/^[\r\n]+/, "").length;
    return padding + blankLineLength(tail.slice(0, tail.length - padding).slice(-3));
  },
};

/** Takes the `From ` line that leads a message, if one does. */
export async function takeFromLine(input: ChunkReader, message: MessageBuilder): Promise<void> {
  if (!message.isEmpty) return;
  const text = await input.peekPast(NEWLINE);
  const line = readFromLine(text);
  if (!line || !(line.isDated || startsMessage(text))) return;
  const envelope = fromByteString(line.envelope);
  message.notes.envelope =
    decodeUtf8(envelope) ??
    message.settings.fallback?.decode(envelope).text ??
    decodeWindows1252(envelope);
  input.take(line.length + gapBeforeHeader(text.slice(line.length)));
  message.resumeAt(input.offset);
}

/** Whether a body, escaped as it is, may be cut unless a Content-Length says how long it is. */
export function mayBeCut(body: string): boolean {
  for (let at = body.indexOf("From "); at >= 0; at = body.indexOf("From ", at + 1)) {
    const before = body.slice(Math.max(0, at - LOOKAHEAD), at);
    if (startsJoinedMessage(before, body.slice(at, at + LOOKAHEAD))) return true;
  }
  return /(?<![^\r\n\0])[\x04\x1f]/.test(body);
}

/** A `From ` line, or the start of a file that was joined on. */
function messageEnd(lacksHeader: boolean): Separator {
  let statedEnd: number | undefined;
  let mayBeJoined = true;
  return {
    mark: /From |[\x04\x1f]/,
    async confirm(input, message) {
      const isFrom = input.text[0] === "F";
      if (isFrom && /(?:^|[\r\n])$/.test(message.tail.slice(-1))) {
        return startsNextMessage(await input.peekPast(NEWLINE), message, lacksHeader);
      }
      const isLikely = isFrom
        ? startsJoinedMessage(message.tail, await input.peek())
        : mayBeJoined && message.endsLine && (await precedesMessage(input));
      if (!isLikely || message.length < (statedEnd ??= endByContentLength(message.start))) {
        return false;
      }
      if (isFrom) return true;
      mayBeJoined = false;
      return backUpToJoinedFile(input, message);
    },
  };
}

/** A doubtful `From ` line is judged by how the message before it started. */
function startsNextMessage(text: string, message: MessageBuilder, lacksHeader: boolean): boolean {
  const line = readFromLine(text);
  if (!line) return false;
  if (startsMessage(text)) {
    return !SENTENCE.test(line.envelope) || !/\d/.test(message.notes.envelope ?? "");
  }
  // The first Unix mailers wrote no header at all.
  return lacksHeader && line.isDated && endsWithBlankLine(message.tail);
}

/** Mailers get it wrong too often for it to overrule a `From ` line, but it settles a doubt. */
function endByContentLength(text: string): number {
  const { lines, next } = splitFieldLines(text);
  const stated = lines.find(({ name }) => name.toLowerCase() === "content-length")?.value;
  return next + (Number(stated) || 0);
}

/**
 * Nothing shows that an ITS file has begun until its first message ends. The mark there is only
 * quoted if the text runs on to a blank line, as a message in an mbox does.
 */
async function backUpToJoinedFile(input: ChunkReader, message: MessageBuilder): Promise<boolean> {
  if (!message.settings.startsFile) return false;
  const ahead = await input.peekPast(DATED_FROM_LINE);
  const end = ahead.search(DATED_FROM_LINE);
  const isWhole = end >= 0 || ahead.length < REACH;
  if (isWhole && endsAsMbox(end < 0 ? ahead : ahead.slice(0, end))) return false;
  if (message.length > REACH) {
    message.report(moreMessages(ahead[0], message.length));
    return false;
  }
  const { start } = message;
  const from = findNextMessage(start);
  if (from !== undefined) input.putBack(message.cut(from));
  return from !== undefined || endsAsMbox(start);
}

function blankLineLength(tail: string): number {
  const match = FINAL_BLANK_LINE.exec(tail);
  return match ? (match[1] ?? match[2]).length : 0;
}

function endsAsMbox(text: string): boolean {
  return BLANK_LINE.test(trailingFiller(text));
}

/** The newlines at the end of a text, with whatever a file ended in or the next one started with. */
function trailingFiller(text: string): string {
  let from = text.length;
  while (from > 0) {
    if (text.endsWith(BYTE_ORDER_MARK, from)) from -= BYTE_ORDER_MARK.length;
    else if (FILLER_BYTES.includes(text[from - 1])) from--;
    else break;
  }
  return text.slice(from);
}
