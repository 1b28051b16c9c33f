import type { ChunkReader } from "../chunk-reader.js";
import { copyUntil, fillerBeforeLeader, type Format, type Separator } from "../format.js";
import { readStamp, type Stamp } from "../leaders.js";
import type { MessageBuilder } from "../message-builder.js";
import { laurelFlags } from "../message.js";

// The most that five digits state. It bounds what a false stamp makes us read ahead.
const MAX_STATED_LENGTH = 99_999;

// A message need not end with a newline.
const NEXT_STAMP: Separator = {
  mark: /\*start\*/,
  confirm: async (input) => readStamp(await input.peek()) !== undefined,
};

/** Each message is led by a stamp. Its length decides when it can, as a body may quote stamps. */
export const laurel: Format = {
  name: "laurel",
  starts: (text) => readStamp(text) !== undefined,
  async read(input, message) {
    const stamp = readStamp(await input.peek());
    if (!stamp) return void (await copyUntil(input, message, NEXT_STAMP));
    const end = await statedEnd(input, message, stamp);
    const text = input.take(stamp.length);
    message.resumeAt(input.offset);
    message.notes.laurel = stamp.flags;
    message.notes.flags = laurelFlags(stamp.flags);
    if (end !== undefined) {
      message.add(input.take(end - stamp.length));
      message.isMeasured = true;
      return message.keepPadding();
    }
    await copyUntil(input, message, NEXT_STAMP);
    const found = input.offset - message.offset;
    if (found === stamp.messageLength) return;
    const fault = `The stamp gives a length of ${stamp.messageLength}, but the message has ${found} bytes`;
    message.problems.push({ code: "BAD_STAMP", message: fault, text, offset: 0 });
  },
};

/** Where the stamp says that its message ends, provided that a stamp or nothing follows there. */
async function statedEnd(
  input: ChunkReader,
  message: MessageBuilder,
  stamp: Stamp,
): Promise<number | undefined> {
  const { messageLength, length } = stamp;
  if (messageLength < length || messageLength > MAX_STATED_LENGTH) return undefined;
  const candidates = [messageLength];
  if ((await input.peek(length)).endsWith("\r\n")) {
    candidates.push(endAfterCrlfConversion(await input.peek(2 * messageLength), messageLength));
  }
  for (const end of candidates) {
    if ((await fillerBeforeLeader(input, message, end, readStamp)) === undefined) continue;
    // Any length fits in a file's padding, so there it must not be what hides a stamp.
    const text = await input.peek(end);
    if (!text.endsWith("\0".repeat(8)) || !text.includes("*start*", length)) return end;
  }
  return undefined;
}

/** The place that was `length` bytes in, before each CR became CRLF. */
function endAfterCrlfConversion(text: string, length: number): number {
  let end = 0;
  for (let count = 0; count < length; count++) end += text.startsWith("\r\n", end) ? 2 : 1;
  return end;
}
