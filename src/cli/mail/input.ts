// Telling a mail file from a Tioga document, without holding a large one in memory.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { plainView } from "../../format/bytes/byte-arrays.js";
import { hasTrailer } from "../../format/trailer.js";
import { detectUtf16 } from "../../mail/mime/charset.js";
import type { HeaderOptions } from "../../mail/header-block.js";
import { parseHeaders } from "../../mail/headers.js";
import { headerBlocksIn } from "../../mail/in-document.js";
import type { MailMessage } from "../../mail/mailboxes/message.js";
import { readMailbox } from "../../mail/mailboxes/read-mailbox.js";
import { LOOKAHEAD as SEPARATOR_LOOKAHEAD } from "../../mail/mailboxes/chunk-reader.js";
import { readFromLine, readStamp } from "../../mail/mailboxes/leaders.js";
import { isGzip } from "../../reader/damage/diagnose.js";
import { isDamagedTioga } from "../../repair/survey.js";
import { endsWithTrailer } from "../../reader/on-demand/open-document.js";
import { readDocument } from "../../reader/read-document.js";
import { readWhole, withSource } from "../input/open-source.js";

/** A message's header, with its place when it comes from a mail file. */
export type FoundMessage = Pick<MailMessage, "headers"> & Partial<Omit<MailMessage, "body">>;

/** Only its end shows that a pipe holds a document. Past this size it is taken to hold mail. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;

/** The messages in a file, or in standard input for `-`. */
export async function* readMessages(
  path: string,
  options: HeaderOptions,
): AsyncGenerator<FoundMessage, void> {
  if (path !== "-" && (await stat(path)).isFile()) {
    const document = await withSource(path, {}, async (source) =>
      (await endsWithTrailer(source)) ? readWhole(source, {}) : undefined,
    );
    if (document) return yield* inDocument(document, options);
  }
  const stream = path === "-" ? process.stdin : createReadStream(path);
  const chunks: AsyncIterableIterator<Buffer> = stream[Symbol.asyncIterator]();
  try {
    const { head, isWhole } = await readHead(chunks);
    const isOther = isGzip(head) || (isWhole && (hasTrailer(head) || isDamagedOrBinary(head)));
    // What is not a sound document gets its diagnosis from the attempt to read it as one.
    if (isOther) return yield* inDocument(head, options);
    yield* readMailbox(prepend(head, chunks), { ...options, skipBodies: true });
  } finally {
    stream.destroy();
  }
}

async function readHead(
  chunks: AsyncIterator<Buffer>,
): Promise<{ head: Buffer; isWhole: boolean }> {
  const held: Buffer[] = [];
  for (let size = 0; size < MAX_HELD_BYTES;) {
    const next = await chunks.next();
    if (next.done) return { head: Buffer.concat(held), isWhole: true };
    size += next.value.length;
    if (held.push(next.value) === 1 && startsMailbox(next.value)) break;
  }
  return { head: Buffer.concat(held), isWhole: false };
}

function startsMailbox(bytes: Buffer): boolean {
  const text = bytes.toString("latin1", 0, SEPARATOR_LOOKAHEAD);
  return (readFromLine(text) ?? readStamp(text)) !== undefined;
}

/** A message may have any bytes in its body, but has no NUL in its first field's name. */
function isDamagedOrBinary(bytes: Buffer): boolean {
  const start = bytes.toString("latin1", 0, SEPARATOR_LOOKAHEAD);
  const isBinary = start.includes("\0") && !/^[\s\xef\xbb\xbf]*[!-9;-~]+[ \t]*:/.test(start);
  return isDamagedTioga(plainView(bytes)) || (isBinary && !detectUtf16(bytes));
}

async function* prepend(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield head;
  yield* rest;
}

function* inDocument(bytes: Uint8Array, options: HeaderOptions): Generator<FoundMessage, void> {
  for (const block of headerBlocksIn(readDocument(bytes).root)) {
    yield { headers: parseHeaders(`${block}\n\n`, options) };
  }
}
