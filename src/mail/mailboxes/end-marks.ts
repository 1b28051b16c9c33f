// The formats that end each message with a control character: ITS, Babyl and Tymshare.
/* eslint-disable no-control-regex */

import { fromByteString } from "../byte-strings.js";
import { readItsLine, splitFieldLines, type FieldLine } from "../header-lines.js";
import { endsWithBlankLine } from "../lines.js";
import { decodeUnstated } from "../mime/charset.js";
import type { ChunkReader } from "./chunk-reader.js";
import {
  COMMON_FIELD,
  copyUntil,
  startsHeader,
  withoutFiller,
  type Format,
  type MessageBuilder,
  type Separator,
} from "./format.js";
import { readStamp, readTenexLeader } from "./leaders.js";
import { startsMessage } from "./mbox.js";
import { babylNotes } from "./message.js";

// In mid-line 1F may be text, as it is a key in Emacs.
const ITS_MARK: Separator = {
  mark: /\x1f/,
  confirm: (text, { endsLine }) => endsLine || precedesMessage(text),
};
const TYMSHARE_MARK: Separator = { mark: /\x04/, confirm: (_, { endsLine }) => endsLine };
const TIDY_FIELD = /^[A-Z][\w-]{1,40}:\s/;
const BABYL_STATUS = /^\x1f\f[\r\n]+\d+,/;
// Some tapes left a last word of 36 bits after the padding, which is up to five characters.
const LAST_WORD = /^\0[^\0\r\n]{1,5}\0*$/;
const FILLER_BEFORE_NUL = /^[\0\r\n]{1,128}(?=\0)/;

export const its: Format = { name: "its", read: readerUpTo(ITS_MARK) };
export const tymshare: Format = { name: "tymshare", read: readerUpTo(TYMSHARE_MARK) };

/** It moves the input into the message up to its end mark, and drops that. The last may lack one. */
function readerUpTo(end: Separator): Format["read"] {
  return async (input, message) => {
    if (!(await copyUntil(input, message, end))) return;
    input.take(1);
    while (await input.takeMatch(FILLER_BEFORE_NUL));
    await input.takeMatch(LAST_WORD);
  };
}

/** Whether a message, or nothing, follows the mark that starts `text`. */
export function precedesMessage(text: string): boolean {
  const rest = withoutFiller(text.slice(1));
  if (rest === "" || TIDY_FIELD.test(rest) || BABYL_STATUS.test(text)) return true;
  return startsHeader(rest) || startsMessage(rest) || !!(readStamp(rest) ?? readTenexLeader(rest));
}

const OPTIONS = /^BABYL OPTIONS:/i;
const OPTION_LINE = /^[^\r\n\f\x1f]*(?:\r\n?|\n)?/;
const STARTS_FRAMING = /^(?:[\f\x1f]|\d{1,6}[A-Z]?,|\*\*\* EOOH|$)/;
const STATUS_LINE = /^\d{1,6}[A-Z]?,([^\r\n]*)(?:\r\n?|\n)/;
const END_OF_ORIGINAL = /^\*\*\* EOOH \*\*\*[ \t]*(?:\r\n?|\n)|^\x1f/m;
const END_OF_DISPLAYED = /\n\r?\n|\r\r|^\x1f/m;
// Rmail kept a line of its own there.
const EMPTY_ORIGINAL = /^(?:Summary-line:.*)?$/i;
const NEWLINE = /\r\n?|\n/;
const HOLDS_BODY = /(?:\n\r?\n|\r\r)[\r\n]*[^\r\n]/;

/**
 * ITS mail with options first. Each message has a status line, perhaps its original header, a line
 * that ends that, and the header as it was displayed. One not yet read has none of this.
 */
export const babyl: Format = {
  name: "babyl",
  starts: (text) => OPTIONS.test(text),
  async read(input, message) {
    const text = await input.peekPast();
    if (OPTIONS.test(text)) return skipOptions(input);
    const status = STATUS_LINE.exec(text);
    if (status) {
      Object.assign(message.notes, babylNotes(decodeUnstated(fromByteString(status[1]))));
      message.pass(input, status[0].length);
    }
    await chooseHeader(input, message);
    await its.read(input, message);
  },
};

/** The 1F after the options may be missing, and so may any part of the message that follows. */
async function skipOptions(input: ChunkReader): Promise<void> {
  const endsOptions = (text: string): boolean =>
    STARTS_FRAMING.test(text) || COMMON_FIELD.test(text.split(":", 1)[0]) || !!readItsLine(text);
  do input.take(OPTION_LINE.exec(await input.peekPast())![0].length);
  while (!endsOptions(await input.peek()));
}

/** Keeps the original header and drops the displayed one, unless the original is empty. */
async function chooseHeader(input: ChunkReader, message: MessageBuilder): Promise<void> {
  const text = await input.peekPast(END_OF_ORIGINAL);
  const end = END_OF_ORIGINAL.exec(text);
  // After a body has begun, the line is only quoted.
  if (!end || end[0] === "\x1f" || HOLDS_BODY.test(text.slice(0, end.index).trimStart())) return;
  const original = input.take(end.index);
  const newline = NEWLINE.exec(input.take(end[0].length))?.[0] ?? "\n";
  if (EMPTY_ORIGINAL.test(original.trim())) return void message.pass(input, 0);
  message.add(endsWithBlankLine(original) ? original : original + newline);
  message.pass(input, displayedLength(await input.peekPast(END_OF_DISPLAYED), original, newline));
}

/**
 * The body may follow at once, or with no blank line. So a line that is no field is never dropped,
 * and nor are fields that have nothing in common with the original.
 */
function displayedLength(text: string, original: string, newline: string): number {
  if (text.startsWith(newline)) return newline.length;
  const { lines, next } = splitFieldLines(text.split("\x1f", 1)[0]);
  const marksOf = ({ name, value = "" }: FieldLine): string[] => [name.toLowerCase(), value];
  const known = new Set(splitFieldLines(original).lines.flatMap(marksOf));
  if (!lines[0]?.name || !lines.flatMap(marksOf).some((mark) => mark && known.has(mark))) return 0;
  return lines.find(({ name }) => name === "")?.from ?? next;
}
