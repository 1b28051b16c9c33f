// Paths here start with an extra 0 for the root, so that the root is found like any other node.

import { noSuchNode } from "../../document/path.js";
import { badSymbolTable, type IndexEntry, type Landmarks } from "../../format/symbol-table.js";
import type { Container } from "../container.js";
import type { NodeDecoder } from "../node-decoder.js";
import type { PagedDecoder } from "./paged-decoder.js";

/** How far a scan has come toward its target. */
interface Progress {
  /** How many of the target's ancestors are open. */
  matched: number;
  /** The index of the next child of the innermost of them. */
  nextChild: number;
}

/** Stops in front of a node. It scans ops from the nearest index entry or the root, and no text. */
export async function seekNode(
  stream: PagedDecoder,
  container: Container,
  landmarks: Landmarks | undefined,
  path: readonly number[],
): Promise<void> {
  const target = [0, ...path];
  const progress = (landmarks && jumpToward(target, stream.decoder, container, landmarks)) ?? {
    matched: 0,
    nextChild: 0,
  };
  if (!(await stream.run((decoder) => scanTo(target, decoder, progress)))) throw noSuchNode(path);
}

/** Stops in front of the target. False once it is clear that there is none. */
function scanTo(target: readonly number[], decoder: NodeDecoder, progress: Progress): boolean {
  for (;;) {
    const depth = decoder.nextDepth();
    if (depth < progress.matched) return false;
    const isOnPath = depth === progress.matched && progress.nextChild === target[depth];
    if (isOnPath && depth === target.length - 1) return true;
    decoder.skip();
    if (isOnPath) {
      progress.matched++;
      progress.nextChild = 0;
    } else if (depth === progress.matched) {
      progress.nextChild++;
    }
  }
}

/** Moves the decoder to the last index entry that is not past the target. */
function jumpToward(
  target: readonly number[],
  decoder: NodeDecoder,
  container: Container,
  { tables, index }: Landmarks,
): Progress | undefined {
  const path = [0];
  /** The length of what `path` and `target` have in common. */
  let common = 1;
  let best: IndexEntry | undefined;
  for (const entry of index) {
    const [control, data, sharedBelowRoot, ...steps] = entry;
    const shared = sharedBelowRoot + 1;
    if (
      shared > path.length ||
      container.control.from + control >= container.control.to ||
      data > container.data.to
    ) {
      throw badSymbolTable("an index entry points outside the tree", container.symbolTable!.from);
    }
    if (shared <= common) {
      let same = 0;
      while (same < steps.length && steps[same] === target[shared + same]) same++;
      if (same < steps.length && steps[same] > (target[shared + same] ?? -1)) break;
      common = shared + same;
    }
    path.length = shared;
    for (const step of steps) path.push(step);
    best = entry;
  }
  if (!best) return undefined;

  const depth = path.length - 1;
  decoder.ops.jump(container.control.from + best[0], depth, tables);
  decoder.data.skip(best[1]);
  const matched = Math.min(common, depth);
  return { matched, nextChild: path[matched] + (depth > matched ? 1 : 0) };
}
