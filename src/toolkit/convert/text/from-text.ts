// Text that people wrote, as input: indented lines as a document, and what Markdown's reader shares.

import { quote, TiogaError } from "../../../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../../../document/limits.js";
import { markUnicodeText, type TiogaDocument, type TiogaNode } from "../../../document/node.js";
import { TreeBuilder } from "../../../document/tree.js";
import { checkTree } from "../../../document/validity.js";

const TAB_STOP = 8;

/**
 * Makes a node of each line, nested under the last line that is indented less. A blank line
 * becomes an empty node beside the line that follows it.
 */
export function fromText(text: string, limits?: Limits): TiogaDocument {
  const input = new TextInput(text, limits);
  const source = input.text;
  markUnicodeText(input.root, source);
  const openColumns: number[] = [];
  let blankLines = 0;
  const addBlankLines = (depth: number, offset: number): void => {
    for (; blankLines > 0; blankLines--) input.add({ text: "" }, depth, offset);
  };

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
    while (openColumns.length > 0 && openColumns[openColumns.length - 1] >= column) {
      openColumns.pop();
    }
    const depth = openColumns.push(column);
    addBlankLines(depth, from);
    input.add({ text: source.slice(from, to) }, depth, from);
  }
  addBlankLines(1, source.length);
  return input.finish();
}

/** Builds a document from text that people wrote, holding it to the limits. */
export class TextInput {
  /** Well-formed, with LF line ends and no byte-order mark. */
  readonly text: string;
  readonly root: TiogaNode = { text: "" };
  readonly limits: Required<Limits>;
  private readonly tree = new TreeBuilder();
  private nodes = 0;

  constructor(text: string, limits: Limits = {}, defaults?: Required<Limits>) {
    if (typeof text !== "string") {
      throw new TiogaError("BAD_ARGUMENT", `The text is ${quote(text)}; it must be a string`);
    }
    this.limits = resolveLimits(limits, defaults);
    this.checkSize(text, "maxBytes");
    this.text = text
      .replace(/^\ufeff/, "")
      .replace(/\r\n?/g, "\n")
      .toWellFormed();
    this.add(this.root, 0);
  }

  finish(): TiogaDocument {
    const root = this.tree.finish();
    checkTree(root);
    return { root };
  }

  /** Nodes come in document order. `offset` is where the node starts in `text`. */
  add(node: TiogaNode, depth: number, offset?: number): void {
    const { maxDepth, maxNodes } = this.limits;
    if (depth > maxDepth) throw limitExceeded("maxDepth", maxDepth, offset);
    if (++this.nodes > maxNodes) throw limitExceeded("maxNodes", maxNodes, offset);
    this.checkSize(node.text, "maxValueBytes", offset);
    this.tree.add(node, depth);
  }

  private checkSize(text: string, name: "maxBytes" | "maxValueBytes", offset?: number): void {
    const limit = this.limits[name];
    // A UTF-16 unit takes one to three bytes, so most texts need no counting.
    if (text.length * 3 <= limit) return;
    if (text.length > limit || new TextEncoder().encode(text).length > limit) {
      throw limitExceeded(name, limit, offset);
    }
  }
}
