// Reading a mailbox: telling its format, once, and then taking its messages one at a time.
/* eslint-disable no-control-regex */

import { quote, TiogaError } from "../../document/error.js";
import { toByteString } from "../byte-strings.js";
import { isMailHeader } from "../fields/syntax.js";
import { resolveHeaderOptions, type HeaderOptions } from "../header-block.js";
import { contentTypeIn, startsField } from "../header-lines.js";
import { endsWithBlankLine } from "../lines.js";
import { detectUtf16 } from "../mime/charset.js";
import type { MailProblem } from "../problem.js";
import { ChunkReader, LOOKAHEAD, type MailSource } from "./chunk-reader.js";
import { babyl, its, precedesMessage, tymshare } from "./end-marks.js";
import {
  copyUntil,
  FILLER,
  MessageBuilder,
  withoutFiller,
  type Format,
  type Separator,
} from "./format.js";
import { isAtDatedMessage, mbox, mmdf, NEWLINE } from "./mbox.js";
import type { MailboxFormat, MailMessage } from "./message.js";
import { findSignOfMore, moreMessages } from "./signs-of-more.js";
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
const NO_SEPARATOR: Separator = { mark: /$(?!)/, confirm: () => false };

/** The whole input is one message. */
const single: Format = {
  name: "message",
  async read(input, message) {
    const isMime = contentTypeIn(await input.peek(SAMPLE_BYTES)) !== undefined;
    await copyUntil(input, message, NO_SEPARATOR);
    if (isMime) message.keepPadding();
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
    const settings = { ...resolveHeaderOptions(options), skipBodies: options.skipBodies ?? false };
    const isTranscoded = await input.transcodeIfUtf16();
    await input.skip(FILLER);
    let format = named ?? formatShownBy(await input.peekPast(NEWLINE));
    for (let isFirst = true; await reachMessage(input, format);) {
      const message = new MessageBuilder(input.offset, settings);
      format ??= await findUnmarkedFormat(input, message);
      await format.read(input, message);
      if (message.isEmpty) continue;
      const more = !message.isMeasured && named !== single && findMore(message, format, isFirst);
      if (more) message.report(more);
      if (isTranscoded) message.notes.transcoded = true;
      isFirst = false;
      yield message.finish(format.name, format.excess);
    }
  } finally {
    await input.close();
  }
}

/** The sign that a file of another format was joined on, at this message's start or inside it. */
function findMore(
  message: MessageBuilder,
  format: Format,
  isFirst: boolean,
): MailProblem | undefined {
  const { start, isUnclosed, tail, problems } = message;
  const isClosed = !isUnclosed || (format === mbox && !isFirst && endsWithBlankLine(tail));
  const other = isFirst ? undefined : formatShownBy(start.slice(0, LOOKAHEAD));
  // One that was moved here from another mailbox may have kept its leader, but it is closed.
  if (other && (!isClosed || other === babyl)) return moreMessages(start.split(NEWLINE, 1)[0], 0);
  return findSignOfMore(start, isClosed && !other && problems.length === 0, format === mbox);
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

/**
 * Where the first line does not show the format, what ends the first message does. This moves as
 * much of that message into the builder as it takes to find out.
 */
async function findUnmarkedFormat(input: ChunkReader, message: MessageBuilder): Promise<Format> {
  const sample = await input.peek(SAMPLE_BYTES);
  const type = contentTypeIn(sample);
  // A MIME body may hold any bytes, and whole messages too.
  const shown = type ? undefined : formatByEndMarks(sample);
  if (shown) return shown;
  let closing = type?.params.boundary && `--${type.params.boundary}--`;
  const isEnclosure = type?.value.startsWith("message/") ?? false;

  const hasEnd = await copyUntil(input, message, {
    mark: /[\x04\x1f]|From |(?<![^\r\n\0])--/,
    async confirm(_, { endsLine }) {
      if (input.text[0] === "\x1f" && (endsLine || !type)) return precedesMessage(input);
      if (input.text[0] === "F") {
        return !closing && !isEnclosure && isAtDatedMessage(input, message);
      }
      if (!endsLine) return false;
      if (input.text[0] === "\x04") return precedesMessage(input);
      if (closing && (await input.peek(closing.length)) === closing) closing = undefined;
      return false;
    },
  });
  if (hasEnd) return { "\x1f": its, "\x04": tymshare }[input.text[0]] ?? mbox;
  if (type) message.keepPadding();
  return single;
}

/** A message may quote another format's separator, so the mark at the very end counts, or the commoner. */
function formatByEndMarks(sample: string): Format | undefined {
  const lastMark = Math.max(sample.lastIndexOf("\x04"), sample.lastIndexOf("\x1f"));
  const isAtEnd = sample.length < SAMPLE_BYTES && withoutFiller(sample.slice(lastMark + 1)) === "";
  const closing = isAtEnd && /[\r\n]/.test(sample[lastMark - 1] ?? "") ? sample[lastMark] : "";
  if (closing === "\x04") return tymshare;
  if (BABYL_MESSAGE.test(sample)) return babyl;
  if (closing === "\x1f") return its;
  const [itsMarks, tymshareMarks] = [/^\x1f/gm, /^\x04/gm].map(
    (mark) => sample.match(mark)?.length ?? 0,
  );
  if (itsMarks + tymshareMarks === 0) return undefined;
  return tymshareMarks > itsMarks ? tymshare : its;
}
