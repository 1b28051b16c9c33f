// The formats that state each message's length: Laurel, TENEX and .emlx. A body may quote their
// separators, so the length decides, provided that a separator or the end of the file follows there.

import { newlineLength } from "../../lex822/scan.js";
import { startsField } from "../header-lines.js";
import { LOOKAHEAD, REACH, type ChunkReader } from "./chunk-reader.js";
import {
  copyUntil,
  startsHeader,
  withoutFiller,
  type Format,
  type MessageBuilder,
  type Separator,
} from "./format.js";
import { readStamp, readTenexLeader, type Leader } from "./leaders.js";
import { startsMessage } from "./mbox.js";
import { emlxNotes, type MailboxFormat } from "./message.js";

/** How a format states lengths. */
interface Lengths {
  readLeader: (text: string) => Leader | undefined;
  /** What ends a message whose length is wrong. */
  separator: Separator;
  /** Whether a text is what may follow a message. By default that is a leader. */
  follows?: (text: string) => boolean;
  /** What a newline may count as, since files have been converted. `"bytes"` is its real size. */
  newlineSizes: (1 | 2 | "bytes")[];
  /** Takes what follows the message and belongs to it. */
  finish?: Format["read"];
}

// A file of false lengths would otherwise be read through again for each of them.
const MAX_QUOTED_LEADERS = 100;
// A message may be filled out to a whole word. More than that is the padding of the file.
const PADDING = "\0".repeat(5);
const MAX_PADDING = 1 << 15;
const BLANKS_BEFORE_LEADER = /^(?:[\t\r\n]| (?!\d[-/]))*/;
const COUNT_LINE = /^(\d{1,12})[ \t]*(?:\r\n?|\n)/;
const XML = /^\s*<\?xml/;
const PLIST = /^\s*<\?xml[^]{0,400}<plist/;
const PLIST_END = /<\/plist>|[\r\n](?=\d{1,12}[ \t]*[\r\n])|\S\s{0,8}(?=<\?xml)/;

/** Each message is led by a stamp, which need not start a line. */
export const laurel = measuredFormat("laurel", {
  readLeader: readStamp,
  separator: { mark: /\*start\*/, confirm: (text) => !!readStamp(text) },
  newlineSizes: ["bytes", 1],
});

/** Each message is led by a line with its date of arrival, its length and its flags. */
export const tenex = measuredFormat("tenex", {
  readLeader: readTenexLeader,
  separator: {
    mark: /(?<![^\r\n\0]) ?\d\d?[-/][^\r\n,]{6,32}, ?\d{1,10};/,
    confirm: (text, { endsLine }) => endsLine && !!readTenexLeader(text),
  },
  newlineSizes: [2, "bytes"],
  // A length may leave out the last newlines.
  finish: async (input, message) => message.add(await input.takeMatch(BLANKS_BEFORE_LEADER)),
});

/** Apple Mail's file for one message: a count of bytes, that many of message, and an XML plist. */
export const emlx = measuredFormat("emlx", {
  readLeader: readCount,
  separator: { mark: /<\?xml/, confirm: (text, _, input) => PLIST.test(text) && endsFile(input) },
  follows: (text) => XML.test(text) || !!readCount(text),
  newlineSizes: ["bytes"],
  async finish(input, { notes }) {
    if (!XML.test(await input.peek())) return;
    Object.assign(notes, emlxNotes(input.take((await peekPlist(input)).length)));
  },
});

function measuredFormat(name: MailboxFormat, lengths: Lengths): Format {
  const { readLeader, separator, finish } = lengths;
  const code = name === "laurel" ? "BAD_STAMP" : "BAD_LENGTH";
  async function read(input: ChunkReader, message: MessageBuilder): Promise<void> {
    const leader = readLeader(await input.peek());
    const text = message.pass(input, leader?.length ?? 0).trimEnd();
    Object.assign(message.notes, leader?.notes);
    const stated = leader?.stated ?? -1;
    const end = await statedEnd(input, stated, lengths);
    if (end === undefined) await copyUntil(input, message, separator);
    else message.add(input.take(end));

    message.isMeasured = end !== undefined || message.length === stated;
    message.keepsPadding = message.isMeasured && name !== "tenex";
    // A length too great to try beforehand may still be right, if it counts each newline as two.
    const mayFit = name === "tenex" && stated > REACH && stated <= 2 * message.length;
    if (leader && !message.isMeasured && !mayFit) {
      const reason = `The stated length is ${stated}, but the message has ${message.length} bytes`;
      message.problems.push({ code, message: reason, text, offset: 0 });
    }
    await finish?.(input, message);
  }
  return { name, starts: (text) => !!readLeader(text), read };
}

/** How far on the stated length ends the message, if that is a place where a message can end. */
async function statedEnd(
  input: ChunkReader,
  stated: number,
  lengths: Lengths,
): Promise<number | undefined> {
  const { separator, newlineSizes, readLeader, follows = readLeader } = lengths;
  if (stated < 0 || stated > REACH) return undefined;
  const marks = (await input.peek(stated)).split(separator.mark, MAX_QUOTED_LEADERS + 2).length - 1;
  if (marks > MAX_QUOTED_LEADERS) return undefined;
  for (const size of newlineSizes) {
    const end = size === "bytes" ? stated : endOfCount(await input.peek(2 * stated), stated, size);
    const text = await input.peek(end);
    // Any length fits in a file's padding.
    if (text.length < end || text.endsWith(PADDING)) continue;
    const rest = await peekPastFiller(input, end);
    if (rest === "" || follows(rest)) return end;
  }
  return undefined;
}

/** The place that is `count` characters in, where each newline counts as `newlineSize`. */
function endOfCount(text: string, count: number, newlineSize: number): number {
  let end = 0;
  for (let left = count; left > 0;) {
    if (end >= text.length) return end + left;
    const length = newlineLength(text.charCodeAt(end), text.charCodeAt(end + 1));
    end += length || 1;
    left -= length > 0 ? newlineSize : 1;
  }
  return end;
}

/** What follows the filler at `at`. A file's padding may be long, and another file may follow it. */
async function peekPastFiller(input: ChunkReader, at: number): Promise<string> {
  return withoutFiller((await input.peek(at + MAX_PADDING)).slice(at)).slice(0, LOOKAHEAD);
}

function readCount(text: string): Leader | undefined {
  const line = COUNT_LINE.exec(text);
  const rest = text.slice(line?.[0].length);
  if (!line || !(startsField(rest) || startsMessage(rest) || startsHeader(rest))) return undefined;
  return { length: line[0].length, stated: Number(line[1]), notes: {} };
}

/** A message may hold XML of its own, even a plist. The file's own is the last thing in it. */
async function endsFile(input: ChunkReader): Promise<boolean> {
  const rest = await peekPastFiller(input, (await peekPlist(input)).length);
  return rest === "" || !!readCount(rest);
}

/** A plist that was cut short ends where other XML, or the next file, starts. */
async function peekPlist(input: ChunkReader): Promise<string> {
  const text = await input.peekPast(PLIST_END);
  const end = PLIST_END.exec(text);
  return end ? text.slice(0, end.index + end[0].length) : text;
}
