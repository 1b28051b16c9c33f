// The formats of Unix, mbox and MMDF, and telling the `From ` line that starts a message from a
// sentence or from one that is quoted.
/* eslint-disable no-control-regex */

import { decodeUtf8 } from "../../format/characters/unicode.js";
import { fromByteString, toByteString } from "../byte-strings.js";
import { splitFieldLines, startsField } from "../header-lines.js";
import { endsWithBlankLine } from "../lines.js";
import { decodeUnstated } from "../mime/charset.js";
import { LOOKAHEAD, type ChunkReader } from "./chunk-reader.js";
import {
  copyUntil,
  startsHeader,
  type Format,
  type MessageBuilder,
  type Separator,
} from "./format.js";
import { readFromLine } from "./leaders.js";
import { envelopeDate } from "./message.js";

const FINAL_BLANK_LINE = /(?:^|\n)(\r\n|\n)$|(?:^|\r)(\r)$/;
// Three words or more, with no date and no host: `From the desk of Bo`.
const SENTENCE = /^(?!.* at )[^\s\d@]+ [^\s\d@]+ [^\d@]+$/;
// The newlines at the end of a text, with whatever a file ended in or the next one started with.
const FILLER = String.raw`[\0\x03\f\x1a\r\n]|\xef\xbb\xbf`;
const TRAILING_FILLER = new RegExp(`(?<!${FILLER})(?:${FILLER})*$`);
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
    const padding = TRAILING_FILLER.exec(tail)![0].replace(/^[\r\n]+/, "").length;
    return padding + blankLineLength(tail.slice(0, tail.length - padding).slice(-3));
  },
};

/** Takes the `From ` line that leads a message, if one does. */
async function takeFromLine(input: ChunkReader, message: MessageBuilder): Promise<void> {
  if (!message.isEmpty) return;
  const text = await input.peekPast(NEWLINE);
  const line = readFromLine(text);
  if (!line || !(line.isDated || startsMessage(text))) return;
  const envelope = fromByteString(line.envelope);
  message.notes.envelope =
    decodeUtf8(envelope) ??
    message.settings.fallback?.decode(envelope).text ??
    decodeUnstated(envelope);
  const arrival = line.isDated && envelopeDate(line.envelope)?.date;
  if (arrival) message.notes.arrival = arrival;
  message.pass(input, line.length + gapBeforeHeader(text.slice(line.length)));
}

/** Whether a body, escaped as it is, may be cut unless a Content-Length says how long it is. */
export function mayBeCut(body: string): boolean {
  for (let at = body.indexOf("From "); at >= 0; at = body.indexOf("From ", at + 1)) {
    const before = body.slice(Math.max(0, at - LOOKAHEAD), at);
    if (startsJoinedMessage(before, body.slice(at, at + LOOKAHEAD))) return true;
  }
  return false;
}

/** A `From ` line. It stands in mid-line only where two files were joined. */
function messageEnd(lacksHeader: boolean): Separator {
  let statedEnd: number | undefined;
  return {
    mark: /From /,
    async confirm(input, message) {
      if (/(?:^|[\r\n])$/.test(message.tail.slice(-1))) {
        return startsNextMessage(await input.peekPast(NEWLINE), message, lacksHeader);
      }
      if (!startsJoinedMessage(message.tail, await input.peek())) return false;
      return message.length >= (statedEnd ??= endByContentLength(message.start));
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

function blankLineLength(tail: string): number {
  const match = FINAL_BLANK_LINE.exec(tail);
  return match ? (match[1] ?? match[2]).length : 0;
}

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
function gapBeforeHeader(text: string): number {
  const length = BLANK_LINES.exec(text)?.[0].length ?? 0;
  return length > 0 && startsHeader(text.slice(length).replace(RELAY_LINES, "")) ? length : 0;
}

/**
 * Whether `text` starts a message in mid-line, after `before`. That happens where files were joined:
 * the first may end in padding or with no newline, and the second may have a byte-order mark.
 */
function startsJoinedMessage(before: string, text: string): boolean {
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

const DELIMITER = /^\x01{4}(?:\r\n?|\n|\0|$)/;

const NEXT_DELIMITER: Separator = {
  mark: /\x01{4}/,
  confirm: async (input, { endsLine }) => endsLine && DELIMITER.test(await input.peek()),
};

/** Each message stands between two lines of four 01 bytes, and may start with a `From ` line. */
export const mmdf: Format = {
  name: "mmdf",
  starts: (text) => DELIMITER.test(text),
  skipGap: takeDelimiter,
  async read(input, message) {
    await takeFromLine(input, message);
    if (await copyUntil(input, message, NEXT_DELIMITER)) await takeDelimiter(input);
  },
};

async function takeDelimiter(input: ChunkReader): Promise<void> {
  input.take(DELIMITER.exec(await input.peek())?.[0].length ?? 0);
}
