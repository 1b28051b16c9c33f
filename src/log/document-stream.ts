import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { entriesOf, readerOf, type NodeEntries } from "../document/streaming/entry-reader.js";
import { checkSignal, onAbort } from "../document/streaming/signals.js";
import type { Sink } from "../writer/sink.js";
import { writeNodes, type WriteNodesOptions } from "./write-nodes.js";

/**
 * The bytes that {@link writeNodes} would write, as a web stream. It takes no entry until it is
 * read, and then keeps a block or two ahead: `blockSize` is 64 KiB here, and `queueBlocks` 1.
 * Cancelling it ends the entries' iterator, and any failure errors it.
 */
export function documentStream(
  entries: NodeEntries,
  options: WriteNodesOptions = {},
): ReadableStream<Uint8Array<ArrayBuffer>> {
  checkOptions(options);
  const signal = checkSignal(options.signal);
  const source = entriesOf(readerOf(entries));
  const stop = new AbortController();
  let output: ReadableStreamDefaultController<Uint8Array>;
  let onDemand: (() => void) | undefined;
  let writing: Promise<void> | undefined;

  const sink: Sink = {
    write: (block) =>
      new Promise((resolve) => {
        onDemand = resolve;
        output.enqueue(block);
      }),
    close: () => output.close(),
  };
  const write = async (): Promise<void> => {
    try {
      await writeNodes(sink, source, {
        log: options.log,
        blockSize: options.blockSize ?? 64 * 1024,
        queueBlocks: options.queueBlocks ?? 1,
        signal: stop.signal,
        get dialect() {
          return options.dialect;
        },
        get props() {
          return options.props;
        },
      });
    } catch (error) {
      output.error(error);
    } finally {
      stopWatching();
    }
  };
  /** Also when nothing has been read, since it is the write that ends the iterator. */
  const giveUp = (reason: unknown): Promise<void> => {
    stop.abort(reason);
    return (writing ??= write());
  };

  const stream = new ReadableStream<Uint8Array<ArrayBuffer>>(
    {
      start: (controller) => void (output = controller),
      pull() {
        onDemand?.();
        writing ??= write();
      },
      cancel: (cause) => giveUp(new TiogaError("ABORTED", "The stream was cancelled", { cause })),
    },
    { highWaterMark: 0 },
  );
  const stopWatching = onAbort(signal, (reason) => void giveUp(reason));
  return stream;
}
