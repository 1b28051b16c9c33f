/* eslint-disable no-control-regex */

import { fromByteString } from "../../byte-strings.js";
import { splitFieldLines } from "../../split-header.js";
import { decodeUnstated } from "../../mime/charset.js";
import type { ChunkReader } from "../chunk-reader.js";
import type { Format } from "../format.js";
import { copyThrough, ITS_END } from "./its.js";
import type { MessageBuilder } from "../message-builder.js";

const OPTIONS = /^BABYL OPTIONS:/i;
const STATUS_LINE = /^\d{1,6}[A-Z]?,([^\r\n]*)(?:\r\n?|\n)/;
const END_OF_ORIGINAL = /^\*\*\* EOOH \*\*\*[ \t]*(?:\r\n?|\n)|^\x1f/m;
const END_OF_DISPLAYED = /\n\r?\n|\r\r|^\x1f/m;
// Rmail kept a line of its own there.
const EMPTY_ORIGINAL = /^(?:Summary-line:.*)?$/i;
const NEWLINE = /\r\n?|\n/;
const ENDS_BLANK_LINE = /(?:\n\r?\n|\r\r)$/;

/**
 * ITS mail with options first. Each message has a status line, perhaps its original header, a line
 * that ends that, and the header as it was displayed. One not yet read has none of this.
 */
export const babyl: Format = {
  name: "babyl",
  starts: (text) => OPTIONS.test(text),
  async skipGap(input) {
    if (OPTIONS.test(await input.peek())) {
      input.take((await input.peekPast(ITS_END.mark)).search(ITS_END.mark) + 1);
    }
  },
  async read(input, message) {
    const status = STATUS_LINE.exec(await input.peekPast(NEWLINE));
    if (status) {
      const labels = decodeUnstated(fromByteString(status[1])).split(",");
      message.notes.labels = labels.map((label) => label.trim()).filter((label) => label !== "");
      input.take(status[0].length);
      message.resumeAt(input.offset);
    }
    await chooseHeader(input, message);
    await copyThrough(input, message, ITS_END);
  },
};

/** Keeps the original header and drops the displayed one, unless the original is empty. */
async function chooseHeader(input: ChunkReader, message: MessageBuilder): Promise<void> {
  const end = END_OF_ORIGINAL.exec(await input.peekPast(END_OF_ORIGINAL));
  if (!end || end[0] === "\x1f") return;
  const original = input.take(end.index);
  const newline = NEWLINE.exec(input.take(end[0].length))?.[0] ?? "\n";
  if (!EMPTY_ORIGINAL.test(original.trim())) {
    message.add(ENDS_BLANK_LINE.test(original.slice(-3)) ? original : original + newline);
    input.take(displayedLength(await input.peekPast(END_OF_DISPLAYED), newline));
  }
  message.resumeAt(input.offset);
}

/** A line that is no field is never dropped, since a body may follow with no blank line. */
function displayedLength(text: string, newline: string): number {
  if (text.startsWith(newline)) return newline.length;
  const { lines, next } = splitFieldLines(text.split("\x1f", 1)[0]);
  return lines.length === 0 ? 0 : (lines.find(({ name }) => name === "")?.from ?? next);
}
