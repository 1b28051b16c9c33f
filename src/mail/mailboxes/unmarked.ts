// Files whose first lines do not show their format: only what ends the first message does.
/* eslint-disable no-control-regex */

import { contentTypeIn, splitFieldLines } from "../header-block.js";
import type { ChunkReader } from "./chunk-reader.js";
import { copyUntil, withoutFiller, type Format, type Separator } from "./format.js";
import { babyl } from "./formats/babyl.js";
import { its, precedesMessage, tymshare } from "./formats/its.js";
import { mbox } from "./formats/mbox.js";
import { isAtDatedMessage } from "./from-lines.js";
import type { MessageBuilder } from "./message-builder.js";

const SAMPLE_BYTES = 1 << 16;
const BABYL_MESSAGE = /(?:^|\x1f\f[\r\n]+)[01],[^\x1f]{0,4096}[\r\n]\*\*\* EOOH/;
const NO_SEPARATOR: Separator = { mark: /$(?!)/, confirm: () => false };

/** The whole input is one message. */
export const single: Format = {
  name: "message",
  async read(input, message) {
    const isMime = contentTypeOf(await input.peek(SAMPLE_BYTES)) !== undefined;
    await copyUntil(input, message, NO_SEPARATOR);
    if (isMime) message.keepPadding();
  },
};

/** Finds the format, moving as much of the first message into the builder as that takes. */
export async function findUnmarkedFormat(
  input: ChunkReader,
  message: MessageBuilder,
): Promise<Format> {
  const sample = await input.peek(SAMPLE_BYTES);
  const type = contentTypeOf(sample);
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

function contentTypeOf(text: string): ReturnType<typeof contentTypeIn> {
  return contentTypeIn(text, splitFieldLines(text).lines);
}
