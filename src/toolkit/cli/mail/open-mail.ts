// Telling a mail file from a Tioga document, without holding a large one in memory.

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { concatBytes } from "../../../format/bytes/byte-arrays.js";
import { toByteString } from "../../../mail/byte-strings.js";
import { isMailHeader } from "../../../mail/fields/syntax.js";
import { startsField } from "../../../mail/header-block.js";
import { formatShownBy, readMailbox } from "../../../mail/mailboxes/read-mailbox.js";
import { detectUtf16 } from "../../../mail/mime/charset.js";
import { rethrowNaming, systemPath } from "../../../node/paths.js";
import { holdsDocument, kindOfFile, kindOfSource, kindOfStart } from "../../../reader/file-kind.js";
import { isArchive } from "../../../repair/archives.js";
import { isDamagedTioga } from "../../../repair/examine-container.js";
import { prepend, readWhole, withSource } from "../input/open-source.js";

type Chunks = AsyncIterableIterator<Uint8Array>;

/** A document may be damaged. `text` and `binary` show no sign of mail in their first bytes. */
export type Content =
  | { kind: "document" | "binary"; bytes: Uint8Array }
  | { kind: "mail" | "text"; chunks: AsyncIterable<Uint8Array> };

/** Only its end shows that a pipe holds a document. Past this size it is taken to hold mail. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;
const SAMPLE_BYTES = 256 * 1024;
const FIRST_LINES_BYTES = 1024;

/** Gives what a file holds, unzipped, and closes the file afterwards. `-` is standard input. */
export async function* openMail(path: string): AsyncGenerator<Content, void> {
  if (path !== "-" && (await stat(systemPath(path)).catch(rethrowNaming(path))).isFile()) {
    const bytes = await withSource(path, {}, async (source) =>
      holdsDocument(await kindOfSource(source)) ? readWhole(source, {}) : undefined,
    );
    if (bytes) {
      yield { kind: "document", bytes };
      return;
    }
  }
  const stream = path === "-" ? process.stdin : createReadStream(systemPath(path));
  try {
    yield await identify(stream[Symbol.asyncIterator](), true);
  } finally {
    stream.destroy();
  }
}

async function identify(rest: Chunks, mayUnzip: boolean): Promise<Content> {
  const { head, isWhole } = await readHead(rest);
  const chunks = prepend(head, rest);
  if (mayUnzip && kindOfStart(head) === "gzip") {
    // An error reaches whoever reads the last stream.
    const unzipped = pipeline(Readable.from(chunks), createGunzip(), () => {});
    return identify(unzipped[Symbol.asyncIterator](), false);
  }
  if (isWhole && holdsDocument(kindOfFile(head))) return { kind: "document", bytes: head };
  if (isArchive(head)) return { kind: "binary", bytes: head };
  const found = await findMail(head.subarray(0, SAMPLE_BYTES));
  // The text of a document comes first in its file, so a cut one may start like a message.
  const isDamaged = found !== "mailbox" && isWhole && isDamagedTioga(withoutPadding(head));
  if (isDamaged) return { kind: found ? "document" : "binary", bytes: head };
  if (found) return { kind: "mail", chunks };
  const start = head.subarray(0, FIRST_LINES_BYTES);
  const isBinary = start.includes(0) && !detectUtf16(start) && !startsField(toByteString(start));
  return isBinary ? { kind: "binary", bytes: head } : { kind: "text", chunks };
}

async function readHead(chunks: Chunks): Promise<{ head: Uint8Array; isWhole: boolean }> {
  const held: Uint8Array[] = [];
  for (let size = 0; size < MAX_HELD_BYTES;) {
    const next = await chunks.next();
    if (next.done) return { head: concatBytes(held), isWhole: true };
    size += next.value.length;
    const isFirst = held.push(next.value) === 1;
    if (isFirst && (kindOfStart(next.value) === "gzip" || startsMailbox(next.value))) break;
  }
  return { head: concatBytes(held), isWhole: false };
}

function startsMailbox(bytes: Uint8Array): boolean {
  return formatShownBy(toByteString(bytes.subarray(0, FIRST_LINES_BYTES))) !== undefined;
}

async function findMail(sample: Uint8Array): Promise<"mailbox" | "message" | undefined> {
  if (startsMailbox(sample)) return "mailbox";
  for await (const { format, headers } of readMailbox(sample, { skipBodies: true })) {
    if (isMailHeader(headers.fields)) return format === "message" ? "message" : "mailbox";
  }
  return undefined;
}

/** Tapes and old disks filled a file's last block with NULs. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
}
