import type { ChunkReader } from "./chunk-reader.js";
import { skipFiller } from "../field-lines.js";
import type { MailMessage, MessageBuilder } from "./message.js";
import { copyToSeparator, type Separator, skipLeadingFiller } from "./scan.js";
import { readStamp, SEPARATOR_LOOKAHEAD, type Stamp } from "./separators.js";

// A Laurel message need not end with a newline.
const LAUREL: Separator = { candidate: /[^](?=\*start\*)/, confirm: readStamp };
// The most that five digits state. It bounds what a false stamp makes us read ahead.
const MAX_STATED_LENGTH = 99_999;

/** The stated length decides when it can, since a body may quote other stamps. */
export async function readLaurelMessage(
  input: ChunkReader,
  message: MessageBuilder,
  stamp: Stamp,
): Promise<MailMessage> {
  const { messageLength, length, flags } = stamp;
  const end = await statedEnd(input, stamp);
  if (end !== undefined) {
    message.add(input.take(end));
    await skipLeadingFiller(input);
    return { ...message.finish(), laurel: flags };
  }
  const text = input.text.slice(0, length);
  await copyToSeparator(input, message, LAUREL);
  const block = message.readHeader();
  const found = input.offset - message.offset;
  const fault = `The stamp gives a length of ${messageLength}, but the message has ${found} bytes`;
  if (found !== messageLength) {
    block.problems.push({ code: "BAD_STAMP", message: fault, text, offset: 0 });
  }
  return { ...message.finish(), laurel: flags };
}

/** Where the stamp says that its message ends, provided that a stamp or nothing follows there. */
async function statedEnd(input: ChunkReader, stamp: Stamp): Promise<number | undefined> {
  const { messageLength, length } = stamp;
  if (messageLength < length || messageLength > MAX_STATED_LENGTH) return undefined;
  const candidates = [messageLength];
  if (input.text.slice(0, length).endsWith("\r\n")) {
    await input.fill(2 * messageLength);
    candidates.push(endAfterCrlfConversion(input.text, messageLength));
  }
  for (const end of candidates) {
    await input.fill(end + SEPARATOR_LOOKAHEAD);
    if (input.text.length < end) continue;
    const following = input.text.slice(end, end + SEPARATOR_LOOKAHEAD);
    const rest = following.slice(skipFiller(following, 0));
    if (rest === "" ? following.length < SEPARATOR_LOOKAHEAD : readStamp(rest)) return end;
  }
  return undefined;
}

/** The place that was `length` bytes in, before each CR became CRLF. */
function endAfterCrlfConversion(text: string, length: number): number {
  let end = 0;
  for (let count = 0; count < length; count++) end += text.startsWith("\r\n", end) ? 2 : 1;
  return end;
}
