import type { TiogaDocument } from "../../../document/node.js";
import type { NodeEntries } from "../../../document/streaming/entries.js";
import { walk } from "../../../document/tree.js";
import { openDocument } from "../../../io/open-document.js";
import { readNodes } from "../../../io/read-nodes.js";
import { kindOfSource } from "../../../reader/file-kind.js";
import { toReadOptions, type InputOptions } from "../options.js";
import { readChunks, readWhole, withSource } from "./open-source.js";
import { isWorthStreaming, MAX_SEARCHED_WHOLE_BYTES, parseDocument } from "./parse-document.js";

/** `nodes` may come with their children or without. */
type Use<Result> = (nodes: NodeEntries, dialect: TiogaDocument["dialect"]) => Promise<Result>;

/**
 * Calls `use` with the nodes of a file of any size, reading a large one only as far as it goes. A
 * log is read from its front, so that the nodes before a cut come before the error.
 */
export function withNodes<Result>(
  path: string,
  options: InputOptions,
  use: Use<Result>,
): Promise<Result> {
  const readOptions = toReadOptions(options, path);
  const useLog = (chunks: AsyncIterable<Uint8Array>): Promise<Result> =>
    use(readNodes(chunks, readOptions), "tioga2");
  return withSource(
    path,
    options,
    async (source) => {
      if ((await kindOfSource(source)) === "log") return useLog(readChunks(source));
      if (await isWorthStreaming(source, MAX_SEARCHED_WHOLE_BYTES)) {
        const file = await openDocument(source, readOptions);
        return use(file.nodes(), file.dialect);
      }
      const { root, dialect } = await parseDocument(
        await readWhole(source, options),
        path,
        options,
      );
      return use(walk(root), dialect);
    },
    useLog,
  );
}
