import type { Property, TiogaNode } from "../node.js";
import { copyProps } from "../property.js";
import { checkNode } from "./checks.js";
import { piecesOf } from "./pieces.js";

/** A stretch of a node's text in which every character has the same looks and properties. */
export interface NodeSpan {
  /** Where it starts, in UTF-16 units of the node's text. */
  from: number;
  /** Where the next one starts. */
  to: number;
  /** The characters. */
  text: string;
  /** In ascending order, such as `"bi"`. */
  looks: string;
  /** The character properties. */
  props: Property[];
}

/**
 * A node's text, cut wherever its looks or its character properties change and nowhere else. No
 * span is empty, so an empty node has none. Changing a span does not change the node.
 */
export function spans(node: TiogaNode): NodeSpan[] {
  checkNode(node);
  let to = 0;
  return piecesOf(node).map(({ text, looks, props }) => {
    const from = to;
    to += text.length;
    return { from, to, text, looks, props: copyProps(props) };
  });
}
