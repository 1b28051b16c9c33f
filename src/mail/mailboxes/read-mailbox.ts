import { ChunkReader, type MailSource } from "./chunk-reader.js";
import { type HeaderOptions, resolveHeaderOptions } from "../header-block.js";
import { readLaurelMessage } from "./laurel.js";
import { type MailMessage, MessageBuilder } from "./message.js";
import { copyToSeparator, type Separator, skipLeadingFiller } from "./scan.js";
import { readFromLine, readStamp, SEPARATOR_LOOKAHEAD, startsMboxMessage } from "./separators.js";

/** Options for `readMailbox`. */
export interface MailboxOptions extends HeaderOptions {
  /** Leave every `body` empty, so that even a huge message takes little memory. Default false. */
  skipBodies?: boolean;
}

const MBOX: Separator = { candidate: /[\r\n](?=From )/, confirm: startsMboxMessage };
const NO_SEPARATOR: Separator = { candidate: /$(?!)/, confirm: () => false };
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

function withoutFinalBlankLine(body: Uint8Array): Uint8Array {
  const match = FINAL_BLANK_LINE.exec(String.fromCharCode(...body.subarray(-3)));
  return match ? body.subarray(0, body.length - (match[1] ?? match[2]).length) : body;
}
