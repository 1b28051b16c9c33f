import { quote, TiogaError } from "../../document/error.js";
import { type HeaderOptions, resolveHeaderOptions } from "../header-block.js";
import { ChunkReader, type MailSource } from "./chunk-reader.js";
import { FILLER, type Format } from "./format.js";
import { babyl } from "./formats/babyl.js";
import { emlx } from "./formats/emlx.js";
import { its, tymshare } from "./formats/its.js";
import { laurel } from "./formats/laurel.js";
import { mbox, NEWLINE } from "./formats/mbox.js";
import { mmdf } from "./formats/mmdf.js";
import { tenex } from "./formats/tenex.js";
import { MessageBuilder } from "./message-builder.js";
import type { MailboxFormat, MailMessage } from "./message.js";
import { findSignOfMore } from "./signs-of-more.js";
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
 * into UTF-8 first.
 *
 * @throws `LIMIT_EXCEEDED` on reaching a header block larger than `maxHeaderBytes`.
 */
export async function* readMailbox(
  source: MailSource,
  options: MailboxOptions = {},
): AsyncGenerator<MailMessage, void, undefined> {
  const settings = { ...resolveHeaderOptions(options), skipBodies: options.skipBodies ?? false };
  const named = options.format === undefined ? undefined : formatNamed(options.format);
  const input = new ChunkReader(source);
  try {
    await input.skip(FILLER);
    let format = named ?? formatShownBy(await input.peekPast(NEWLINE));
    for (let isFirst = true; await reachMessage(input, format);) {
      const message = new MessageBuilder(input.offset, settings);
      format ??= await findUnmarkedFormat(input, message);
      await format.read(input, message);
      if (message.isEmpty) continue;
      if (isFirst && message.isUnclosed && named !== single) message.examine(findSignOfMore);
      isFirst = false;
      yield message.finish(format.name, format.excess);
    }
  } finally {
    await input.close();
  }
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
