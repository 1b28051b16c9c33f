// appendDocument: opening a log on disk, under its lock, to add nodes at its end.

import { randomInt } from "node:crypto";
import fs, { type FileHandle } from "node:fs/promises";
import { checkOptions } from "../../document/arguments.js";
import { badArgument, TiogaError } from "../../document/error.js";
import type { TiogaNode } from "../../document/node.js";
import { asyncDispose, checkSignal } from "../../document/streaming/signals.js";
import { checkTree } from "../../document/validity.js";
import { DocumentWriter, type DocumentWriterOptions } from "../../io/document-writer.js";
import { readLogState } from "../../log/on-demand/log-source.js";
import type { LogState } from "../../log/log-encoder.js";
import { resolveLog, type LogOptions } from "../../log/log-output.js";
import type { ByteSource } from "../../reader/sources.js";
import { atExit } from "../at-exit.js";
import { followLinks } from "../destination.js";
import { fileSink } from "../file-sink.js";
import { sourceOf } from "../file-source.js";
import { takeLock, type Lock } from "../lock.js";
import { naming, pathString, randomName, sibling, statOf, systemPath } from "../paths.js";
import { ignoreNoSync, syncFolderOf } from "../replacement.js";
import { AppendSink } from "./append-sink.js";
import { checkIsFile, checkIsLog, notAFile } from "./log-file.js";

/** Options of {@link appendDocument}. */
export interface AppendOptions {
  /** The root of a new log, with any children. A log that has one keeps it. Default `{ text: "" }`. */
  root?: TiogaNode | undefined;
  /**
   * Whether each segment is on the disk before the next is written. Without it, what was flushed
   * survives a crash of the program, but a power cut may damage any of the log. Default `true`.
   */
  fsync?: boolean | undefined;
  /**
   * What to do if another appender, or a {@link fileSink}, has the file's lock. That of a killed
   * process lasts for 10 seconds. Default `"fail"`, which throws `LOCKED`.
   */
  lock?: "fail" | "wait" | undefined;
  /** Gives up the opening, and later aborts the writer. What is under way rejects with its reason. */
  signal?: AbortSignal | undefined;
  /** When segments end. */
  log?: true | LogOptions | undefined;
  /** Told when an end that a crash has torn is cut off, and in which file it has been saved. */
  onWarning?: ((message: string) => void) | undefined;
}

/**
 * Makes a log or adds to one, with new nodes under its root. What a finished `flush` covered
 * survives a kill, a power cut, a full disk and `abort`. The writer closes the log, with every node
 * that it was given, when its `await using` scope ends or the process exits.
 *
 * It examines only the file's tail, and repairs only what a crash can leave there: one incomplete
 * segment, or NULs. It moves those bytes to a file beside the log. For any other damage, and for a
 * file that is not a log, it rejects and changes nothing.
 *
 * The writer fails with `LOCKED` if it loses the lock, and with `SOURCE_CHANGED` if a program that
 * takes no lock cuts, extends or removes the file.
 */
export async function appendDocument(
  path: string | URL,
  options: AppendOptions = {},
): Promise<DocumentWriter> {
  const name = pathString(path);
  checkOptions(options);
  const { root, lock: ifTaken = "fail", log = true, fsync = true, signal, onWarning } = options;
  if (!resolveLog(log, "tioga2")) {
    throw badArgument("log is false, but only a log can be appended to");
  }
  let lock: Lock | undefined;
  let file: FileHandle | undefined;
  try {
    const stats = statOf(name);
    if (stats) checkIsFile(stats, name);
    else if (root !== undefined) checkTree(root);
    const target = followLinks(name);
    if (typeof target === "number") throw notAFile(name);
    lock = await takeLock(target, name, { lock: ifTaken, signal: checkSignal(signal) });
    file = await fs.open(systemPath(target), fs.constants.O_RDWR | fs.constants.O_CREAT);
    const { size, mode } = await file.stat();
    const source = sourceOf(file, name, size);
    const resume = await examine(source, name);
    const end = resume?.jumps.at(-1)?.end ?? 0;
    const sink = new AppendSink(file, lock, name, size, fsync);
    if (end < size) {
      const torn = await source.read(end, size - end);
      const copy = sibling(target, "", `.${randomName()}.torn`);
      const out = await fileSink(copy, { mode, fsync, signal });
      await out.write(torn);
      await out.close();
      sink.cutAt(end);
      const what = `The last ${size - end} bytes of ${name} were not a whole segment`;
      onWarning?.(`${what}, and were moved to ${copy}`);
    }
    // The writer before may have died short of syncing its last segment, or the file's name.
    if (fsync) await file.datasync().catch(ignoreNoSync);
    if (fsync) await syncFolderOf(target);
    signal?.throwIfAborted();
    // A log that is never flushed by the clock has repeatable bytes, and so it has no id.
    const logId = log !== true && log.flushMs === Infinity ? 0 : randomInt(2 ** 32);
    return new Appender(sink, name, { root, log, signal, resume, logId });
  } catch (error) {
    await file?.close().catch(() => {});
    lock?.release();
    throw naming(name, error);
  }
}

async function examine(source: ByteSource, name: string): Promise<LogState | undefined> {
  await checkIsLog(source, name);
  return readLogState(source).catch((error: unknown) => {
    if (!(error instanceof TiogaError) || error.code === "BAD_VERSION") throw error;
    const message = `${name} is damaged, and was left as it is. \`tioga recover\` makes a log that can be appended to. ${error.message}`;
    throw new TiogaError(error.code, message, { offset: error.offset, cause: error });
  });
}

/** A log's writer that loses no node when the program ends, or leaves a scope, without `close`. */
class Appender extends DocumentWriter {
  constructor(sink: AppendSink, name: string, options: DocumentWriterOptions) {
    super(sink, options);
    this.queue.onOutcomeKnown = atExit(() => this.closeAtExit(sink, name));
  }

  override async [asyncDispose](): Promise<void> {
    if (this.queue.isOpen && !this.queue.isOutcomeKnown) await this.close();
    else await super[asyncDispose]();
  }

  /** No promise settles any more, so this does the queue's work, and reports a failure itself. */
  private closeAtExit(sink: AppendSink, name: string): void {
    try {
      this.queue.throwIfFailed();
      void this.close().catch(() => {});
      for (const segment of this.queue.pendingBlocks) sink.writeNow(segment);
    } catch (error) {
      console.error(`The last nodes of ${name} were not written: ${String(error)}`);
      process.exitCode ||= 1;
    }
  }
}
