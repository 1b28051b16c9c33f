// Indented lines as a document.

import { resolveLimits, type Limits } from "../../../document/limits.js";
import { markUnicodeText, type TiogaDocument } from "../../../document/node.js";
import { TreeBuilder } from "../../../document/tree.js";
import { InputMeter } from "../input.js";

const TAB_STOP = 8;

/**
 * Makes a node of each line, nested under the last line that is indented less. A blank line
 * becomes an empty node beside the line that follows it.
 */
export function fromText(text: string, limits: Limits = {}): TiogaDocument {
  const meter = new InputMeter(resolveLimits(limits));
  const source = meter.cleanText(text);
  const tree = new TreeBuilder();
  const add = (text: string, depth: number, offset: number): void =>
    tree.add(meter.count({ text }, depth, offset), depth);
  const openColumns: number[] = [];
  let blankLines = 0;

  const root = meter.count({ text: "" }, 0);
  markUnicodeText(root, source);
  tree.add(root, 0);
  for (let from = 0, to; from < source.length; from = to + 1) {
    to = source.indexOf("\n", from);
    if (to < 0) to = source.length;
    let column = 0;
    for (; source[from] === " " || source[from] === "\t"; from++) {
      column += source[from] === " " ? 1 : TAB_STOP - (column % TAB_STOP);
    }
    if (from === to) {
      blankLines++;
      continue;
    }
    while ((openColumns.at(-1) ?? -1) >= column) openColumns.pop();
    const depth = openColumns.push(column);
    for (; blankLines > 0; blankLines--) add("", depth, from);
    add(source.slice(from, to), depth, from);
  }
  for (; blankLines > 0; blankLines--) add("", 1, source.length);
  return { root: tree.finish() };
}
