// Spans, which are pieces of text with their looks: reading them from nodes, and joining them.

import { copyProps, type Property, type TiogaNode } from "../node.js";
import { checkNode, checkRange } from "./checks.js";
import { Styles } from "./styles.js";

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
  const { looks, props } = Styles.of(checkNode(node));
  const all: NodeSpan[] = [];
  for (let from = 0, run = 0, propsRun = 0; from < node.text.length;) {
    const to = Math.min(looks.endOf(run), props.endOf(propsRun));
    const text = node.text.slice(from, to);
    all.push({
      from,
      to,
      text,
      looks: looks.values[run],
      props: copyProps(props.values[propsRun]),
    });
    if (to === looks.endOf(run)) run++;
    if (to === props.endOf(propsRun)) propsRun++;
    from = to;
  }
  return all;
}

/**
 * A new node of the characters between two positions, with their looks and character properties
 * and nothing else. {@link replaceRange} takes it, to paste a copy or to undo an edit.
 */
export function sliceNode(node: TiogaNode, from: number, to: number): TiogaNode {
  const whole = Styles.of(checkNode(node));
  checkRange(node.text, from, to);
  const styles = new Styles();
  styles.copy(whole, from, to);
  return styles.fieldsFor(node.text.slice(from, to));
}
