// The check of damage/line-ends.ts, for a file that is read a page at a time.

import type { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import { CR, LF } from "../../format/bytes/byte-arrays.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import { classicNewline } from "../../format/classic-newline.js";
import type { ByteSource } from "../byte-source.js";
import type { Container } from "../container.js";
import { couldBeCr, crChangedToLf, lineEndsBehind } from "../damage/line-ends.js";
import { readRange } from "../sources.js";
import { PagedDecoder } from "./paged-decoder.js";
import type { PageCache } from "./page-cache.js";

/** A damaged file up to this size is read whole, to find the cause as `readDocument` would. */
const MAX_DIAGNOSED_BYTES = 16 * 1024 * 1024;

/**
 * Throws if each CR of a classic file became LF. Call it when the nodes have all been read, or
 * have ended in `fault`. A sound file is nearly always cleared by its first text.
 */
export async function checkPagedLineEnds(
  source: ByteSource,
  container: Container,
  pages: PageCache,
  limits: Required<Limits>,
  fault?: TiogaError,
): Promise<void> {
  if (fault) await blameLineEnds(fault, source, limits);
  if (container.dialect !== "classic" || (fault && !isDamage(fault))) return;
  const newPass = (): PagedDecoder => new PagedDecoder(container, pages, limits);
  const newlineAt = await undeclaredLf(newPass(), container, pages).catch((error: unknown) => {
    if (!fault) throw error;
  });
  if (newlineAt === undefined || (await hasCr(source))) return;
  const offset = fault ? newlineAt : await firstDoubtfulOp(newPass());
  if (offset !== undefined) throw crChangedToLf(offset, fault);
}

/** Throws if the change of each CR to LF explains a fault in a file of ordinary size. */
export async function blameLineEnds(
  fault: TiogaError,
  source: ByteSource,
  limits: Required<Limits>,
): Promise<void> {
  if (!isDamage(fault) || source.size > MAX_DIAGNOSED_BYTES || (await hasCr(source))) return;
  const bytes = await readRange(source, { from: 0, to: source.size });
  const cause = lineEndsBehind(fault, bytes, limits);
  if (cause) throw cause;
}

function isDamage({ code }: TiogaError): boolean {
  return code.startsWith("BAD_");
}

/** The offset of the first text's newline, if that is LF where the root calls for CR. */
async function undeclaredLf(
  stream: PagedDecoder,
  container: Container,
  pages: PageCache,
): Promise<number | undefined> {
  const cursor = await stream.run((decoder) => {
    const { ops } = decoder;
    while (decoder.nextDepth() >= 0) {
      decoder.skip();
      if (ops.depth === 0 && classicNewline({ text: "", props: ops.props }) !== CR) break;
      if (decoder.textPart()) return decoder.textPart();
    }
    return undefined;
  });
  if (!cursor) return undefined;
  const part = cursor.part === container.data ? "data" : "comments";
  const at = cursor.offset - 1 - cursor.part.from;
  const page = await pages.page(part, Math.floor(at / PAGE_SIZE));
  return page[at % PAGE_SIZE] === LF ? cursor.offset - 1 : undefined;
}

/** From the end, since among the ops a CR is common. */
async function hasCr(source: ByteSource): Promise<boolean> {
  for (let to = source.size; to > 0; to -= PAGE_SIZE) {
    const bytes = await readRange(source, { from: Math.max(to - PAGE_SIZE, 0), to });
    if (bytes.includes(CR)) return true;
  }
  return false;
}

function firstDoubtfulOp(stream: PagedDecoder): Promise<number | undefined> {
  const { ops } = stream.decoder;
  let doubtful: number | undefined;
  ops.listener = (offset) => {
    if (couldBeCr(ops.cursor.bytes[offset - ops.cursor.offsetOf(0)], ops)) doubtful ??= offset;
  };
  return stream.run((decoder) => {
    while (doubtful === undefined && decoder.nextDepth() >= 0) decoder.skip();
    return doubtful;
  });
}
