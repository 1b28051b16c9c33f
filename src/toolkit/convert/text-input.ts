import { quote, TiogaError } from "../../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { TreeBuilder } from "../../document/tree.js";
import { checkTree } from "../../document/validity.js";

/** Builds a document from text that people wrote, holding it to the limits. */
export class TextInput {
  /** Well-formed, with LF line ends and no byte-order mark. */
  readonly text: string;
  readonly root: TiogaNode = { text: "" };
  private readonly limits: Required<Limits>;
  private readonly tree = new TreeBuilder();
  private nodes = 0;

  constructor(text: string, limits: Limits = {}) {
    if (typeof text !== "string") {
      throw new TiogaError("BAD_ARGUMENT", `The text is ${quote(text)}; it must be a string`);
    }
    this.limits = resolveLimits(limits);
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
