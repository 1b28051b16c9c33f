// Opening a file or a log, to read it on demand.

import { checkInteger } from "../document/arguments.js";
import { limitExceeded, resolveLimits, STREAMING_LIMITS } from "../document/limits.js";
import type { Range, TiogaNode } from "../document/node.js";
import { ownFields, type Batches } from "../document/streaming/entries.js";
import { checkSignal } from "../document/streaming/signals.js";
import { walk } from "../document/tree.js";
import { openLog } from "../log/on-demand/log-file.js";
import { kindOfSource } from "../reader/file-kind.js";
import {
  OpenFile,
  type DocumentFile,
  type Opening,
  type PartSizes,
} from "../reader/on-demand/document-file.js";
import { openPagedFile } from "../reader/on-demand/paged-file.js";
import type { Selection } from "../reader/on-demand/selection.js";
import { guarded, toSource, type DocumentInput, type GuardedSource } from "../reader/sources.js";
import { causeInSource } from "../repair/diagnose.js";
import { readWithoutTrailer, type ReadOptions } from "./read-document.js";

/** Options of {@link openDocument}. */
export interface OpenOptions extends ReadOptions {
  /** Recent pages of 64 KiB to keep, at the least; up to twice as many are. Default 16. */
  cachePages?: number | undefined;
  /** Closes the source. The opening, and every read after it, then rejects with its reason. */
  signal?: AbortSignal | undefined;
}

/**
 * Opens a file of any size by reading its trailer and symbol table, or a log by reading its tail.
 * The rest is read, and verified, on demand; plain text is read whole. The document owns the
 * source, and closes it also when opening fails.
 *
 * A log is read a segment at a time, so `maxBytes` bounds one segment. One that is not whole is
 * refused here, unless `unfinished` is set. What is appended after the opening is not seen.
 */
export async function openDocument(
  input: DocumentInput,
  options: OpenOptions = {},
): Promise<DocumentFile> {
  const given = toSource(input);
  let source: GuardedSource | undefined;
  try {
    const { maxBytes } = resolveLimits(options, STREAMING_LIMITS);
    const signal = checkSignal(options.signal);
    const cachePages = checkInteger("cachePages", options.cachePages ?? 16, 1);
    const size = checkInteger("The source's size", given.size, 0);
    source = guarded(given, "the document", signal);
    const findCause = (fault: unknown): Promise<unknown> => causeInSource(fault, source!, options);
    const opening = { source, limits: options, cachePages, signal, findCause };

    const kind = await kindOfSource(source);
    if (kind === "log") return await openLog(opening, options);
    if (size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
    if (kind !== "tioga") {
      const { bytes, root } = await readWithoutTrailer(source, options);
      await source.close();
      source = guarded(toSource(bytes), "the document", signal);
      return new PlainFile({ ...opening, source }, bytes, root);
    }
    return await openPagedFile(opening).catch(async (fault: unknown) => {
      throw await findCause(fault);
    });
  } catch (error) {
    await (source ?? given).close?.();
    throw error;
  }
}

/* eslint-disable @typescript-eslint/require-await -- all is in memory, behind an async interface */

/** A text file, which has been read whole, as an open document. */
class PlainFile extends OpenFile {
  readonly dialect = "plain";
  readonly parts: PartSizes;

  constructor(
    opening: Opening,
    private readonly content: Uint8Array,
    private readonly root: TiogaNode,
  ) {
    super(opening);
    this.parts = { data: content.length, comments: 0, control: 0, props: 0, symbolTable: 0 };
  }

  override async *text(): AsyncGenerator<string, void, undefined> {
    this.opening.source.checkOpen();
    for (const { text } of this.root.children ?? []) yield text;
  }

  protected async *batches(selection: Selection): Batches {
    // There are two at most: the root, and the text.
    const entries = [...walk(this.root)];
    const next = (): TiogaNode => structuredClone(ownFields(entries.shift()!.node));
    yield selection.batch({ nextDepth: () => entries[0]?.depth ?? -1, next, skip: next });
  }

  protected pieces(_part: string, { from, to }: Range): Uint8Array[] {
    return [this.content.slice(from, to)];
  }
}
