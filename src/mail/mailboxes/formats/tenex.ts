import { CR, isNewline, LF } from "../../../lex822/characters.js";
import { LOOKAHEAD, REACH, type ChunkReader } from "../chunk-reader.js";
import { copyUntil, fillerBeforeLeader, type Format, type Separator } from "../format.js";
import { readTenexLeader } from "../leaders.js";
import type { MessageBuilder } from "../message-builder.js";
import { tenexFlags } from "../message.js";

const FLAGS = /,\s?\d{1,10};\d{6}/g;
// A file of false lengths would otherwise be read through again for each of them.
const MAX_QUOTED_LEADERS = 100;
// A message may be filled out to a whole word. More than that is the padding of the file.
const PADDING = "\0".repeat(5);

const NEXT_LEADER: Separator = {
  mark: /(?<![^\r\n\0]) ?\d\d?[-/]/,
  confirm: async (input, { endsLine }) => endsLine && !!readTenexLeader(await input.peek()),
};

/** Each message is led by a line with its date of arrival, its length and its flags. */
export const tenex: Format = {
  name: "tenex",
  starts: (text) => readTenexLeader(text) !== undefined,
  async read(input, message) {
    const leader = readTenexLeader(await input.peek());
    if (!leader) return void (await copyUntil(input, message, NEXT_LEADER));
    const text = input.take(leader.length).trimEnd();
    message.resumeAt(input.offset);
    message.notes.envelope = leader.date;
    message.notes.flags = tenexFlags(leader.flags);
    const end = await statedEnd(input, message, leader.messageLength);
    message.isMeasured = end !== undefined;
    if (end !== undefined) return message.add(input.take(end));

    const from = input.offset;
    let newlines = 0;
    if (leader.messageLength > REACH) {
      message.onAdd = (part) => (newlines += countLoneNewlines(part));
    }
    await copyUntil(input, message, NEXT_LEADER);
    const found = input.offset - from;
    // A length too great to try beforehand is checked afterwards.
    const lacking = leader.messageLength - found;
    if (leader.messageLength > REACH && lacking >= -LOOKAHEAD && lacking <= newlines) return;
    const fault = `The leader gives a length of ${leader.messageLength}, but the message has ${found} bytes`;
    message.problems.push({ code: "BAD_LENGTH", message: fault, text, offset: 0 });
  },
};

/** Where the stated length ends the message, provided that a leader or nothing follows there. */
async function statedEnd(
  input: ChunkReader,
  message: MessageBuilder,
  length: number,
): Promise<number | undefined> {
  if (length > REACH) return undefined;
  const text = await input.peek(length);
  if (holdsManyLeaders(text)) return undefined;
  for (const end of [endAfterLfConversion(text, length), length]) {
    const filler = await fillerBeforeLeader(input, message, end, readTenexLeader);
    if (filler === undefined || text.endsWith(PADDING, end)) continue;
    // A length may leave out the last newlines.
    return end + (await input.peek(end + filler)).slice(end).search(/[^ \t\r\n]|$/);
  }
  return undefined;
}

function countLoneNewlines(text: string): number {
  return text.match(/\r(?!\n)|(?<!\r)\n/g)?.length ?? 0;
}

function holdsManyLeaders(text: string): boolean {
  FLAGS.lastIndex = 0;
  let count = 0;
  while (count <= MAX_QUOTED_LEADERS && FLAGS.test(text)) count++;
  return count > MAX_QUOTED_LEADERS;
}

/** The place that was `length` bytes in, when each newline was still CRLF. */
function endAfterLfConversion(text: string, length: number): number {
  let end = 0;
  for (let count = 0; count < length; count++, end++) {
    if (end >= text.length) return length;
    const code = text.charCodeAt(end);
    if (code === CR && text.charCodeAt(end + 1) === LF) end++;
    if (isNewline(code)) count++;
  }
  return end;
}
