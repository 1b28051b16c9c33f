import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import { batchedEntries } from "../../document/streaming/entries.js";
import { checkSignal, onAbort } from "../../document/streaming/signals.js";
import type { NodeEntry } from "../../document/tree.js";
import { SegmentDecoder } from "../../log/reading/segment-decoder.js";
import type { Batches } from "../../reader/on-demand/document-file.js";
import { Subtree } from "../../reader/subtree.js";
import { naming, pathString } from "../paths.js";
import { Follower } from "./follower.js";

/** Options of {@link followNodes}. The limits count one segment. */
export interface FollowOptions extends Limits {
  /** Ends the following. The loop then rejects with its reason. */
  signal?: AbortSignal | undefined;
}

/**
 * Gives the entries of a log and then those that are appended, each once, until `signal` aborts or
 * the loop is left. It goes on past a closing segment, a writer's crash and the next one's repair.
 * It looks at the file 20 times a second, and keeps the process alive.
 *
 * The file must exist, and may be empty. One that is not a log is `BAD_ARGUMENT`. A log that is
 * removed, replaced or cut back under it is `SOURCE_CHANGED`. Damage that sound segments follow is
 * thrown as any reader would, after the nodes before it.
 */
export function followNodes(
  path: string | URL,
  options: FollowOptions = {},
): AsyncIterable<NodeEntry> {
  const name = pathString(path);
  const follower = new Follower(name, resolveLimits(options).maxBytes);
  const decoder = new SegmentDecoder(resolveLimits(options, STREAMING_LIMITS));
  const signal = checkSignal(options.signal);
  const stopWatching = onAbort(signal, () => void follower.close());
  return batchedEntries(batches(), signal, () => {
    stopWatching();
    return follower.close();
  });

  async function* batches(): Batches {
    const nodes = new Subtree();
    try {
      for await (const segment of follower.segments()) {
        decoder.start(segment);
        for (let batch; (batch = nodes.nextBatch(decoder)).length > 0;) yield batch;
      }
    } catch (error) {
      // Whatever closing the file has made fail is no fault of the log.
      if (!follower.isClosed) throw naming(name, error);
    }
    signal?.throwIfAborted();
  }
}
