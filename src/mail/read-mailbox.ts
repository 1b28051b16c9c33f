import { ChunkReader, type MailSource } from "./chunk-reader.js";
import { skipFiller } from "./field-lines.js";
import { type HeaderOptions, resolveHeaderOptions } from "./header-block.js";
import { type MailMessage, MessageBuilder } from "./message.js";
import {
  readFromLine,
  readStamp,
  SEPARATOR_LOOKAHEAD,
  type Stamp,
  startsMboxMessage,
} from "./separators.js";

/** Options for `readMailbox`. */
export interface MailboxOptions extends HeaderOptions {
  /** Leave every `body` empty, so that even a huge message takes little memory. Default false. */
  skipBodies?: boolean;
}

/** How a kind of file marks the start of a message: by a word, and by a closer look. */
interface Separator {
  candidate: RegExp;
  confirm: (text: string) => unknown;
}

const MBOX: Separator = { candidate: /[\r\n](?=From )/, confirm: startsMboxMessage };
// A Laurel message need not end with a newline.
const LAUREL: Separator = { candidate: /[^](?=\*start\*)/, confirm: readStamp };
const NO_SEPARATOR: Separator = { candidate: /$(?!)/, confirm: () => false };
const LONGEST_CANDIDATE = 8;
const FINAL_BLANK_LINE = /(?:^|\n)(\r\n|\n)$|(?:^|\r)(\r)$/;

/**
 * Reads the messages of an mbox or a Laurel file, holding one at a time. Any other input is one
 * message. UTF-16 is turned into UTF-8 first.
 *
 * @throws `LIMIT_EXCEEDED` on reaching a header block larger than `maxHeaderBytes`.
 */
export async function* readMailbox(
  source: MailSource,
  options: MailboxOptions = {},
): AsyncGenerator<MailMessage, void, undefined> {
  const settings = resolveHeaderOptions(options);
  const input = new ChunkReader(source);
  try {
    await skipLeadingFiller(input);
    while (input.text !== "") {
      const message = new MessageBuilder(input.offset, settings, options.skipBodies ?? false);
      const start = input.text.slice(0, SEPARATOR_LOOKAHEAD);
      const stamp = readStamp(start);
      const fromLine = readFromLine(start);
      if (stamp) {
        yield await readLaurelMessage(input, message, stamp);
      } else if (fromLine) {
        await copyToSeparator(input, message, MBOX);
        const { headers, body, offset } = message.finish();
        yield { headers, body: withoutFinalBlankLine(body), offset, envelope: fromLine.envelope };
      } else {
        await copyToSeparator(input, message, NO_SEPARATOR);
        yield message.finish();
      }
      await input.fill(SEPARATOR_LOOKAHEAD);
    }
  } finally {
    await input.close();
  }
}

async function skipLeadingFiller(input: ChunkReader): Promise<void> {
  do await input.fill(SEPARATOR_LOOKAHEAD);
  while (input.take(skipFiller(input.text, 0)) !== "");
}

/** The stated length decides when it can, since a body may quote other stamps. */
async function readLaurelMessage(
  input: ChunkReader,
  message: MessageBuilder,
  { messageLength, length, flags }: Stamp,
): Promise<MailMessage> {
  const hasMore = await input.fill(messageLength + SEPARATOR_LOOKAHEAD);
  const following = input.text.slice(messageLength, messageLength + SEPARATOR_LOOKAHEAD);
  const endsFile = !hasMore && input.text.length === messageLength;
  if (messageLength >= length && (endsFile || readStamp(following))) {
    message.add(input.take(messageLength));
    return { ...message.finish(), laurel: flags };
  }
  const text = input.text.slice(0, length);
  await copyToSeparator(input, message, LAUREL);
  const block = message.readHeader();
  const found = input.offset - message.offset;
  const fault = `The stamp gives a length of ${messageLength}, but the message has ${found} bytes`;
  block.problems.push({ code: "BAD_STAMP", message: fault, text, offset: 0 });
  return { ...message.finish(), laurel: flags };
}

/** Moves at least one byte into the message, stopping at the next separator or at the end. */
async function copyToSeparator(
  input: ChunkReader,
  message: MessageBuilder,
  { candidate, confirm }: Separator,
): Promise<void> {
  for (;;) {
    const before = input.text.search(candidate);
    if (before >= 0) {
      message.add(input.take(before + 1));
      await input.fill(SEPARATOR_LOOKAHEAD);
      if (confirm(input.text.slice(0, SEPARATOR_LOOKAHEAD))) return;
    } else {
      // The last few bytes may be the first of a separator.
      message.add(input.take(Math.max(0, input.text.length - LONGEST_CANDIDATE)));
      if (await input.fill(input.text.length + 1)) continue;
      return message.add(input.take(input.text.length));
    }
  }
}

function withoutFinalBlankLine(body: Uint8Array): Uint8Array {
  const match = FINAL_BLANK_LINE.exec(String.fromCharCode(...body.subarray(-3)));
  return match ? body.subarray(0, body.length - (match[1] ?? match[2]).length) : body;
}
