// Reading a mailbox: telling its format, once, and then taking its messages one at a time.
/* eslint-disable no-control-regex */

import { badArgument, quote } from "../../document/error.js";
import { toByteString } from "../byte-strings.js";
import { isMailHeader } from "../fields/syntax.js";
import { resolveHeaderOptions, type HeaderOptions } from "../header-block.js";
import { contentTypeIn, startsField } from "../header-lines.js";
import { detectUtf16 } from "../mime/charset.js";
import { ChunkReader, LOOKAHEAD, type MailSource } from "./chunk-reader.js";
import { babyl, its, precedesMessage, tymshare } from "./end-marks.js";
import { copyUntil, FILLER, MessageBuilder, type Format } from "./format.js";
import { readFromLine } from "./leaders.js";
import { mbox, mmdf, startsJoinedMessage, startsMessage } from "./mbox.js";
import type { MailboxFormat, MailMessage } from "./message.js";
import { reportMore } from "./signs-of-more.js";
import { emlx, laurel, tenex } from "./stated-lengths.js";

/** Options for `readMailbox`. */
export interface MailboxOptions extends HeaderOptions {
  /** The format of the input. By default it is told from the content. */
  format?: MailboxFormat | undefined;
  /** Leave every `body` empty, so that even a huge message takes little memory. Default false. */
  skipBodies?: boolean | undefined;
}

const FIRST_LINES_BYTES = 1 << 10;
const SAMPLE_BYTES = 1 << 16;
const BABYL_MESSAGE = /(?:^|\x1f\f[\r\n]+)[01],[^\x1f]{0,4096}[\r\n]\*\*\* EOOH/;
const LAST_MARK = /[\r\n]([\x04\x1f])[\0\x03\x1a\s]*$/;

/** The whole input is one message. */
const single: Format = {
  name: "message",
  async read(input, message) {
    while (await input.fill(1)) message.add(input.take(input.text.length));
    message.isUnclosed = true;
    message.keepsPadding = contentTypeIn(message.start) !== undefined;
  },
};

const FORMATS = [mbox, laurel, its, tymshare, babyl, tenex, mmdf, emlx, single];
export const FORMAT_NAMES = FORMATS.map(({ name }) => name);

/**
 * Reads the messages of a mail file in any `MailboxFormat`, holding one at a time. UTF-16 is turned
 * into UTF-8 first, and bytes and offsets are then of that. The source is closed however the loop ends.
 *
 * It holds a few MiB beside the message, and the result is the same however the chunks fall. A
 * mailbox has one format, so one that a message quotes never changes how the rest is split. Most
 * formats show in the first line. Failing that, the 1F or 04 that ends the file or is commoner in
 * its first 64 KiB decides, and failing that, whatever ends the first message.
 *
 * A length may count a newline as one byte or two. It is not tried past 2 MiB or
 * 100 quoted leaders. Content-Length never overrules a `From ` line at the start of a line. NULs at
 * the end of a message are padding, unless a stated length includes them or the file is one MIME
 * message, and a tape's last word after the padding of an ITS or Tymshare file is dropped.
 *
 * @throws `LIMIT_EXCEEDED` on reaching a header block larger than `maxHeaderBytes`.
 */
export async function* readMailbox(
  source: MailSource,
  options: MailboxOptions = {},
): AsyncGenerator<MailMessage, void, undefined> {
  const input = new ChunkReader(source);
  try {
    const named = FORMATS.find(({ name }) => name === options.format);
    if (!named && options.format !== undefined) {
      const message = `There is no mailbox format ${quote(options.format)}; choose from ${FORMAT_NAMES.join(", ")}`;
      throw badArgument(message);
    }
    const settings = { ...resolveHeaderOptions(options), skipBodies: options.skipBodies ?? false };
    const isTranscoded = await input.transcodeIfUtf16();
    let format = named;
    let isFirst = true;
    for (let text; (text = await input.peek());) {
      if (input.take(FILLER.exec(text)![0].length)) continue;
      const message = new MessageBuilder({ ...settings, offset: input.offset });
      format ??= formatShownBy(await input.peekPast()) ?? (await findFormat(input, message));
      await format.read(input, message);
      if (message.isEmpty) continue;
      if (!message.isMeasured && named !== single) {
        const other = isFirst ? undefined : formatShownBy(message.start.slice(0, LOOKAHEAD));
        reportMore(message, format.name, other?.name, isFirst);
      }
      if (isTranscoded) message.notes.transcoded = true;
      isFirst = false;
      yield message.finish(format);
    }
  } finally {
    await input.close();
  }
}

/** Whether a file's first line shows it to be a mailbox. */
export function startsMailbox(start: Uint8Array): boolean {
  return formatShownBy(toByteString(start.subarray(0, FIRST_LINES_BYTES))) !== undefined;
}

/** What kind of mail a file's first bytes show it to be, if any. */
export async function findMail(start: Uint8Array): Promise<"mailbox" | "message" | undefined> {
  if (startsMailbox(start)) return "mailbox";
  const sample = start.subarray(0, 4 * SAMPLE_BYTES);
  for await (const { format, headers } of readMailbox(sample, { skipBodies: true })) {
    if (isMailHeader(headers.fields)) return format === "message" ? "message" : "mailbox";
  }
  return undefined;
}

/** Whether a file's first bytes are neither text nor a header. */
export function looksBinary(start: Uint8Array): boolean {
  const text = toByteString(start.subarray(0, FIRST_LINES_BYTES));
  return text.includes("\0") && !detectUtf16(start) && !startsField(text);
}

/** The format that a file's first lines show, if they show one. */
function formatShownBy(start: string): Format | undefined {
  return FORMATS.find(({ starts }) => starts?.(start));
}

/**
 * Where the first line does not show the format, what ends the first message does. This moves as
 * much of that message into the builder as it takes to find out.
 */
async function findFormat(input: ChunkReader, message: MessageBuilder): Promise<Format> {
  const sample = await input.peek(SAMPLE_BYTES);
  const type = contentTypeIn(sample);
  // A MIME body may hold any bytes, and whole messages too.
  const shown = type ? undefined : formatByEndMarks(sample);
  if (shown) return shown;
  let closing = type?.params.boundary && `--${type.params.boundary}--`;
  const isEnclosure = type?.value.startsWith("message/") ?? false;

  const hasEnd = await copyUntil(input, message, {
    mark: /[\x04\x1f]|From |(?<![^\r\n\0])--/,
    confirm(text, { endsLine, tail }) {
      if (closing && endsLine && text.startsWith(closing)) closing = undefined;
      if (text[0] === "\x1f") return (endsLine || !type) && precedesMessage(text);
      if (text[0] === "\x04") return endsLine && precedesMessage(text);
      if (closing || isEnclosure || !readFromLine(text)?.isDated) return false;
      return endsLine ? startsMessage(text) : startsJoinedMessage(tail, text);
    },
  });
  return hasEnd ? ({ "\x1f": its, "\x04": tymshare }[input.text[0]] ?? mbox) : single;
}

/** A message may quote another format's separator, so the mark at the very end counts, or the commoner. */
function formatByEndMarks(sample: string): Format | undefined {
  const closing = sample.length < SAMPLE_BYTES ? LAST_MARK.exec(sample)?.[1] : undefined;
  if (closing === "\x04") return tymshare;
  if (BABYL_MESSAGE.test(sample)) return babyl;
  if (closing) return its;
  const count = (mark: RegExp): number => sample.match(mark)?.length ?? 0;
  if (count(/^\x04/gm) > count(/^\x1f/gm)) return tymshare;
  return /^\x1f/m.test(sample) ? its : undefined;
}
