/* eslint-disable no-control-regex */

import { fromByteString } from "../../byte-strings.js";
import type { FieldLine } from "../../field-line.js";
import { splitFieldLines } from "../../header-block.js";
import { decodeUnstated } from "../../mime/charset.js";
import { readItsLine } from "../../period-lines.js";
import type { ChunkReader } from "../chunk-reader.js";
import { COMMON_FIELD, type Format } from "../format.js";
import type { MessageBuilder } from "../message-builder.js";
import { babylFlags } from "../message.js";
import { endsWithBlankLine } from "../signs-of-more.js";
import { copyThrough, ITS_MARK } from "./its.js";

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
  closer: ITS_MARK,
  async skipGap(input) {
    if (!OPTIONS.test(await input.peek())) return;
    do input.take(OPTION_LINE.exec(await input.peekPast(NEWLINE))?.[0].length ?? 0);
    while (!endsOptions(await input.peek()));
    if (input.text[0] === "\x1f") input.take(1);
  },
  async read(input, message) {
    const status = STATUS_LINE.exec(await input.peekPast(NEWLINE));
    if (status) {
      const labels = decodeUnstated(fromByteString(status[1])).split(",");
      message.notes.labels = labels.map((label) => label.trim()).filter((label) => label !== "");
      message.notes.flags = babylFlags(message.notes.labels);
      input.take(status[0].length);
      message.resumeAt(input.offset);
    }
    await chooseHeader(input, message);
    await copyThrough(input, message, ITS_MARK);
  },
};

/** The 1F after the options may be missing, and so may any part of the message that follows. */
function endsOptions(text: string): boolean {
  return (
    STARTS_FRAMING.test(text) || COMMON_FIELD.test(text.split(":", 1)[0]) || !!readItsLine(text)
  );
}

/** Keeps the original header and drops the displayed one, unless the original is empty. */
async function chooseHeader(input: ChunkReader, message: MessageBuilder): Promise<void> {
  const text = await input.peekPast(END_OF_ORIGINAL);
  const end = END_OF_ORIGINAL.exec(text);
  // After a body has begun, the line is only quoted.
  if (!end || end[0] === "\x1f" || HOLDS_BODY.test(text.slice(0, end.index).trimStart())) return;
  const original = input.take(end.index);
  const newline = NEWLINE.exec(input.take(end[0].length))?.[0] ?? "\n";
  if (!EMPTY_ORIGINAL.test(original.trim())) {
    message.add(endsWithBlankLine(original) ? original : original + newline);
    input.take(displayedLength(await input.peekPast(END_OF_DISPLAYED), original, newline));
  }
  message.resumeAt(input.offset);
}

/**
 * The body may follow at once, or with no blank line. So a line that is no field is never dropped,
 * and nor are fields that have nothing in common with the original.
 */
function displayedLength(text: string, original: string, newline: string): number {
  if (text.startsWith(newline)) return newline.length;
  const { lines, next } = splitFieldLines(text.split("\x1f", 1)[0]);
  const known = new Set(splitFieldLines(original).lines.flatMap(namesAndValues));
  const isDisplayed = lines.flatMap(namesAndValues).some((each) => each && known.has(each));
  return isDisplayed && lines[0].name !== ""
    ? (lines.find(({ name }) => name === "")?.from ?? next)
    : 0;
}

function namesAndValues({ name, value = "" }: FieldLine): string[] {
  return [name.toLowerCase(), value];
}
