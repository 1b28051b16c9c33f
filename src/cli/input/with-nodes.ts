import { walk, type NodeEntry } from "../../document/walk.js";
import { openDocument } from "../../log/open-document.js";
import { readWhole, withSource } from "./open-source.js";
import { isWorthStreaming, MAX_SEARCHED_WHOLE_BYTES, parseDocument } from "./parse-document.js";
import { toReadOptions, type InputOptions } from "../options.js";

/** A file's nodes in document order. They may come with their children or without. */
export type Nodes = Iterable<NodeEntry> | AsyncIterable<NodeEntry>;

/** Calls `use` with the nodes of a file of any size, reading a large one only as far as it goes. */
export function withNodes<Result>(
  path: string,
  options: InputOptions,
  use: (nodes: Nodes) => Promise<Result>,
): Promise<Result> {
  return withSource(path, options, async (source) => {
    if (await isWorthStreaming(source, MAX_SEARCHED_WHOLE_BYTES)) {
      return use((await openDocument(source, toReadOptions(options))).nodes());
    }
    return use(walk((await parseDocument(await readWhole(source, options), path, options)).root));
  });
}
