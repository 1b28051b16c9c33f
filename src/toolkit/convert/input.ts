// What the readers of other formats share: they hold their input, and its nodes, to the limits.

import { wrongValue } from "../../document/error.js";
import { limitExceeded, type Limits } from "../../document/limits.js";
import type { Property, TiogaNode } from "../../document/node.js";
import { encodeUtf8, MAX_BYTES_PER_UNIT } from "../../format/characters/unicode.js";

/** Serves one document. An `offset` is where in the input a refusal should point. */
export class InputMeter {
  private nodes = 0;

  constructor(readonly limits: Required<Limits>) {}

  check(name: keyof Limits, amount: number, offset?: number): void {
    if (amount > this.limits[name]) throw limitExceeded(name, this.limits[name], offset);
  }

  /** Counts a node, without its children, and returns it. */
  count(node: TiogaNode, depth: number, offset?: number): TiogaNode {
    this.check("maxDepth", depth, offset);
    this.check("maxNodes", ++this.nodes, offset);
    this.checkSize("maxValueBytes", node.text, offset);
    if (node.props) this.checkValues(node.props, offset);
    node.charProps?.forEach(({ props }) => this.checkValues(props, offset));
    return node;
  }

  /** Text that people wrote, made well-formed, with LF line ends and no byte-order mark. */
  cleanText(text: string): string {
    if (typeof text !== "string") throw wrongValue("The text", text, "a string");
    this.checkSize("maxBytes", text);
    const unmarked = text.replace(/^\ufeff/, "");
    return unmarked.replace(/\r\n?/g, "\n").toWellFormed();
  }

  private checkValues(props: readonly Property[], offset?: number): void {
    for (const { value } of props) this.checkSize("maxValueBytes", value, offset);
  }

  private checkSize(name: keyof Limits, value: string | Uint8Array, offset?: number): void {
    // Most texts are too short to need their bytes counted.
    if (value.length * MAX_BYTES_PER_UNIT <= this.limits[name]) return;
    this.check(name, value.length, offset);
    if (typeof value === "string") this.check(name, encodeUtf8(value).length, offset);
  }
}
