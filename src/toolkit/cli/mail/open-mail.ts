// Telling what a file that may be mail holds, without keeping a large one in memory.

import { finished } from "node:stream/promises";
import { createGunzip, type Gunzip } from "node:zlib";
import { findMail, looksBinary, startsMailbox } from "../../../mail/mailboxes/read-mailbox.js";
import { holdsDocument, kindOfFile, kindOfStart } from "../../../reader/file-kind.js";
import { isArchive } from "../../../repair/archives.js";
import { isDamagedTioga } from "../../../repair/check.js";
import { statusOf } from "../find-files.js";
import { openStream, peek, withInput } from "../input.js";
import type { InputOptions } from "../options.js";

/** A document may be damaged. `text` and `binary` show no sign of mail in their first bytes. */
export type Content =
  | { kind: "document" | "binary"; bytes: Uint8Array }
  | { kind: "mail" | "text"; chunks: AsyncIterable<Uint8Array> };

/** Only its end shows that a pipe holds a document. Past this size it is taken to hold mail. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;

/** Gives what a file holds, unzipped, and closes the file afterwards. `-` is standard input. */
export async function* openMail(
  path: string,
  options: InputOptions,
): AsyncGenerator<Content, void, void> {
  if (path !== "-" && statusOf(path)?.isFile()) {
    const whole = await withInput(path, options, async (input) =>
      holdsDocument(input.kind) ? input.readWhole() : undefined,
    );
    if (whole) return yield { kind: "document", bytes: whole[0] };
  }
  const stream = openStream(path, options);
  try {
    yield await identify(stream, true);
  } finally {
    stream.destroy();
  }
}

async function identify(stream: AsyncIterable<Uint8Array>, mayUnzip: boolean): Promise<Content> {
  const { start, isWhole, chunks } = await peek(
    stream,
    ({ first, length }) =>
      length >= MAX_HELD_BYTES || kindOfStart(first) === "gzip" || startsMailbox(first),
  );
  if (mayUnzip && kindOfStart(start) === "gzip") return identify(unzipped(chunks), false);
  if (isWhole && holdsDocument(kindOfFile(start))) return { kind: "document", bytes: start };
  if (isArchive(start)) return { kind: "binary", bytes: start };
  const found = await findMail(start);
  // The text of a document comes first in its file, so a cut one may start like a message.
  const isDamaged = found !== "mailbox" && isWhole && isDamagedTioga(withoutPadding(start));
  if (isDamaged) return { kind: found ? "document" : "binary", bytes: start };
  if (found) return { kind: "mail", chunks };
  return looksBinary(start) ? { kind: "binary", bytes: start } : { kind: "text", chunks };
}

/** Reads on past the NULs that a tape puts between two gzip files, where zlib would stop silently. */
async function* unzipped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let gunzip: Gunzip | undefined;
  let ended: Promise<void> | undefined;
  for await (let chunk of chunks) {
    for (;;) {
      if (!gunzip) {
        const start = chunk.findIndex((byte) => byte !== 0);
        if (start < 0) break;
        chunk = chunk.subarray(start);
        gunzip = createGunzip().on("data", (piece: Uint8Array) => pieces.push(piece));
        ended = finished(gunzip, { writable: false }).catch(badGzip);
      }
      const before = gunzip.bytesWritten;
      await Promise.race([new Promise((resolve) => gunzip!.write(chunk, resolve)), ended]);
      chunk = chunk.subarray(gunzip.bytesWritten - before);
      if (chunk.length === 0) break;
      await ended;
      gunzip = undefined;
    }
    yield* pieces.splice(0);
  }
  gunzip?.end();
  await ended;
  yield* pieces;
}

function badGzip(cause: Error): never {
  throw new Error(`The gzip data is cut short or damaged: ${cause.message}`, { cause });
}

/** Tapes and old disks filled a file's last block with NULs. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
}
