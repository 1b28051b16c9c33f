import { quote, TiogaError } from "../../document/error.js";
import { type HeaderOptions, resolveHeaderOptions } from "../header-block.js";
import { ChunkReader, LOOKAHEAD, type MailSource } from "./chunk-reader.js";
import { FILLER, type Format } from "./format.js";
import { babyl } from "./formats/babyl.js";
import { emlx } from "./formats/emlx.js";
import { closesMessage, its, tymshare } from "./formats/its.js";
import { laurel } from "./formats/laurel.js";
import { mbox } from "./formats/mbox.js";
import { mmdf } from "./formats/mmdf.js";
import { tenex } from "./formats/tenex.js";
import { NEWLINE } from "./from-lines.js";
import { MessageBuilder } from "./message-builder.js";
import type { MailboxFormat, MailMessage } from "./message.js";
import { endsWithBlankLine, findSignOfMore } from "./signs-of-more.js";
import { findUnmarkedFormat, single } from "./unmarked.js";

/** Options for `readMailbox`. */
export interface MailboxOptions extends HeaderOptions {
  /** The format of the input. By default it is told from the content. */
  format?: MailboxFormat | undefined;
  /** Leave every `body` empty, so that even a huge message takes little memory. Default false. */
  skipBodies?: boolean | undefined;
}

const FORMATS = [mbox, laurel, its, tymshare, babyl, tenex, mmdf, emlx, single];
export const FORMAT_NAMES = FORMATS.map(({ name }) => name);

/**
 * Reads the messages of a mail file in any `MailboxFormat`, holding one at a time. UTF-16 is turned
 * into UTF-8 first, and bytes and offsets are then of that. The source is closed however the loop ends.
 *
 * It holds a few MiB beside the message, and the result is the same however the chunks fall. Most
 * formats show in the first line. Failing that, the 1F or 04 that ends the file or is commoner in
 * its first 64 KiB decides, and failing that, whatever ends the first message.
 *
 * A length may count a newline as one byte or two. One in a TENEX leader is not tried past 2 MiB or
 * 100 quoted leaders. Content-Length never overrules a `From ` line at the start of a line. NULs at
 * the end of a message are padding, unless a stated length includes them or the file is one MIME
 * message, and a tape's last word after the padding of an ITS or Tymshare file is dropped.
 *
 * @throws `LIMIT_EXCEEDED` on reaching a header block larger than `maxHeaderBytes`.
 */
export function readMailbox(
  source: MailSource,
  options: MailboxOptions = {},
): AsyncGenerator<MailMessage, void, undefined> {
  const input = new ChunkReader(source);
  const messages = readMessages(input, options);
  // A generator that is left before its first step runs none of its code.
  const closing =
    <Argument, Result>(leave: (argument: Argument) => Promise<Result>) =>
    (argument: Argument) =>
      leave(argument).finally(() => input.close());
  messages.return = closing(messages.return.bind(messages));
  messages.throw = closing(messages.throw.bind(messages));
  return messages;
}

async function* readMessages(
  input: ChunkReader,
  options: MailboxOptions,
): AsyncGenerator<MailMessage, void, undefined> {
  try {
    const named = options.format === undefined ? undefined : formatNamed(options.format);
    const settings = {
      ...resolveHeaderOptions(options),
      skipBodies: options.skipBodies ?? false,
      startsFile: named ? undefined : (text: string) => formatShownBy(text) !== undefined,
    };
    let format: Format | undefined;
    for (let isFirst = true; ;) {
      await input.skip(FILLER);
      format = named ?? (await nextFormat(input, format));
      if (!(await reachMessage(input, format))) return;
      const message = new MessageBuilder(input.offset, settings);
      format ??= await findUnmarkedFormat(input, message);
      await format.read(input, message);
      if (message.isEmpty) continue;
      if (!message.isMeasured && named !== single) {
        const endsAsMbox = format === mbox && !isFirst && endsWithBlankLine(message.tail);
        const hasEnded = !message.isUnclosed || endsAsMbox;
        message.report(findSignOfMore(message.start, hasEnded, format === mbox));
      }
      if (input.isTranscoded) message.notes.transcoded = true;
      isFirst = false;
      yield message.finish(format.name, format.excess);
    }
  } finally {
    await input.close();
  }
}

/** Files may have been joined, so the format can change between any two messages. */
async function nextFormat(
  input: ChunkReader,
  last: Format | undefined,
): Promise<Format | undefined> {
  const shown = formatShownBy(await input.peekPast(NEWLINE));
  if (!last?.closer) return shown;
  if (!shown || shown.closer || shown === laurel) return shown ?? last;
  // A message that was moved here from another mailbox may have kept its leader.
  const text = await input.peekPast(last.closer);
  const end = text.search(last.closer);
  const isClosed = end >= 0 && (last === mmdf || closesMessage(text.slice(end, end + LOOKAHEAD)));
  return isClosed && !findSignOfMore(text.slice(0, end), false) ? last : shown;
}

/** The format that a file's first lines show, if they show one. */
export function formatShownBy(start: string): Format | undefined {
  return FORMATS.find(({ starts }) => starts?.(start));
}

function formatNamed(name: string): Format {
  const format = FORMATS.find((each) => each.name === name);
  if (format) return format;
  const message = `There is no mailbox format ${quote(name)}; choose from ${FORMAT_NAMES.join(", ")}`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

/** Passes what stands before the next message, and says whether there is one. */
async function reachMessage(input: ChunkReader, format: Format | undefined): Promise<boolean> {
  for (let offset = -1; offset !== input.offset;) {
    await input.skip(FILLER);
    offset = input.offset;
    await format?.skipGap?.(input);
  }
  return input.text !== "";
}
