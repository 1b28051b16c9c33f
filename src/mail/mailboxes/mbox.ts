// The formats of Unix, mbox and MMDF, and telling the `From ` line that starts a message from a
// sentence or from one that is quoted.
/* eslint-disable no-control-regex */

import { fromByteString, toByteString } from "../byte-strings.js";
import { splitFieldLines, startsField } from "../header-lines.js";
import { decodeUnstated } from "../mime/charset.js";
import { LOOKAHEAD, type ChunkReader } from "./chunk-reader.js";
import { copyUntil, startsHeader, type Format, type MessageBuilder } from "./format.js";
import { readFromLine } from "./leaders.js";
import { envelopeDate } from "./message.js";

// What one of two joined files may end in, or the other start with.
const PADDING = String.raw`[\0\x03\f\x1a]|\xef\xbb\xbf`;
const ENDS_PADDING = new RegExp(`(?:${PADDING})$`);
const TRAILING_FILLER = new RegExp(String.raw`(?<!${PADDING}|[\r\n])(?:${PADDING}|[\r\n])*$`);
const MAX_PADDING = 1 << 16;

/** Each message is led by a `From ` line, and followed by a blank one. */
export const mbox: Format = {
  name: "mbox",
  starts: (text) => readFromLine(text)?.isDated === true || startsMessage(text),
  async read(input, message) {
    await takeFromLine(input, message);
    let statedEnd: number | undefined;
    await copyUntil(input, message, {
      mark: /From /,
      confirm(text, { tail, length, start }) {
        if (!/[^\r\n]$/.test(tail)) return startsMessage(text);
        return startsJoinedMessage(tail, text) && length >= (statedEnd ??= endByLength(start));
      },
    });
  },
  excess(body) {
    const blank = blankLineLength(toByteString(body.subarray(-3)));
    if (blank > 0) return blank;
    const tail = toByteString(body.subarray(-MAX_PADDING));
    const padding = TRAILING_FILLER.exec(tail)![0].replace(/^[\r\n]+/, "").length;
    return padding + blankLineLength(tail.slice(0, tail.length - padding));
  },
};

/** Takes the `From ` line that leads a message, if one does. */
async function takeFromLine(input: ChunkReader, message: MessageBuilder): Promise<void> {
  if (!message.isEmpty) return;
  const text = await input.peekPast();
  const line = readFromLine(text);
  if (!line || !(line.isDated || startsMessage(text))) return;
  message.notes.envelope = decodeUnstated(fromByteString(line.envelope), message.settings.fallback);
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

/** Mailers get Content-Length wrong too often for it to settle more than a `From ` in mid-line. */
function endByLength(text: string): number {
  const { lines, next } = splitFieldLines(text);
  const stated = lines.find(({ name }) => name.toLowerCase() === "content-length")?.value;
  return next + (Number(stated) || 0);
}

function blankLineLength(text: string): number {
  return /(?<=^|\n)\r?\n$|(?<=^|\r)\r$/.exec(text.slice(-3))?.[0].length ?? 0;
}

// As in `From Wikipedia:`, or three words with no date and no host: `From the desk of Bo`.
const PROSE = /[:,]$|^(?!.* at )[^\s\d@]+ [^\s\d@]+ [^\d@]+$/;
// UUCP added one of these for each hop.
const RELAY_LINES = /^(?:>From [^\r\n]*(?:\r\n?|\n))+/;
const BLANK_LINES = /^[ \t\r\n]{0,100}[\r\n]/;
const URL = /^\w+:\/\//;
// The line so far quotes or escapes what follows, or that is part of a sentence.
const ENDS_QUOTING = /(?:^|[\r\n])[>|#%;*~ \t]*$|[ \t:"'`(]$/;
const SENDER_AND_CTIME = /^From \S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} /;

/** Whether `text` starts a message, rather than a sentence that nobody escaped. */
export function startsMessage(text: string): boolean {
  const line = readFromLine(text);
  if (!line || PROSE.test(line.envelope)) return false;
  const rest = text.slice(line.length);
  if (gapBeforeHeader(rest) > 0) return line.isDated || /^(?:\S+@\S+|-)$/.test(line.envelope);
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
export function startsJoinedMessage(before: string, text: string): boolean {
  if (ENDS_PADDING.test(before)) return startsMessage(text);
  if (ENDS_QUOTING.test(before) || !SENDER_AND_CTIME.test(text)) return false;
  return readFromLine(text)?.isDated === true && startsMessage(text);
}

const DELIMITER = /^\x01{4}(?:\r\n?|\n|\0|$)/;

/** Each message stands between two lines of four 01 bytes, and may start with a `From ` line. */
export const mmdf: Format = {
  name: "mmdf",
  starts: (text) => DELIMITER.test(text),
  async read(input, message) {
    if (await input.takeMatch(DELIMITER)) return;
    await takeFromLine(input, message);
    await copyUntil(input, message, {
      mark: /\x01{4}/,
      confirm: (text, { endsLine }) => endsLine && DELIMITER.test(text),
    });
  },
};
