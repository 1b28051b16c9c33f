// Spans, which are pieces of text with their looks: reading them from nodes, and joining them.

import { checkInteger } from "../arguments.js";
import { badArgument, wrongValue } from "../error.js";
import { copyProps, type CharPropsRun, type Property, type Run, type TiogaNode } from "../node.js";
import { nameNode, nodeAt, parsePath, type NodePath } from "../path.js";
import { checkNode, checkProperties, checkRange } from "./checks.js";
import { sameValue } from "./equality.js";
import { PLAIN, readStyles, slice, sortedLooks, Styles, type Style } from "./styles.js";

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
  const { looks, props } = readStyles(node).styles;
  const all: NodeSpan[] = [];
  for (let from = 0, run = 0, propsRun = 0; from < node.text.length;) {
    const to = Math.min(looks.endOf(run), props.endOf(propsRun));
    const text = node.text.slice(from, to);
    const own = copyProps(props.values[propsRun]);
    all.push({ from, to, text, looks: looks.values[run], props: own });
    if (to === looks.endOf(run)) run++;
    if (to === props.endOf(propsRun)) propsRun++;
    from = to;
  }
  return all;
}

/**
 * A new node of the characters between two positions, with their looks and character properties
 * and nothing else. {@link replaceRange} takes it, to paste a copy.
 */
export function sliceNode(node: TiogaNode, from: number, to: number): TiogaNode {
  const whole = readStyles(node);
  checkRange(node.text, from, to);
  return slice(whole, from, to);
}

/** A span that has any of these is a node, whose `props` are its own and not its characters'. */
const NODE_FIELDS = ["format", "comment", "runs", "charProps", "data", "children"];

/** Text with looks: a bare string, `{ text, looks, props }`, one of a node's `spans`, or a whole node. */
export type Span =
  | string
  | {
      /** The characters. */
      text: string;
      /** Such as `"bi"`. */
      looks?: string | undefined;
      /**
       * The character properties. Beside a field that only a node has, such as `format` or `runs`,
       * they are the node's own, and are left behind.
       */
      props?: readonly Property[] | undefined;
      /** A node's looks. `looks` wins over them. */
      runs?: Run[] | undefined;
      /** A node's character properties. */
      charProps?: CharPropsRun[] | undefined;
    };

/**
 * Joins spans into a node's `text`, `runs` and `charProps`, doing the counting. A bare string has
 * no looks. Neighbours with the same looks merge, and text with no looks at all gets no runs.
 *
 * @example
 * const node = { format: "body", ...styledText("A ", { text: "bold", looks: "b" }, " word") };
 */
export function styledText(
  ...spans: (Span | readonly Span[])[]
): Pick<TiogaNode, "text" | "runs" | "charProps"> {
  const all = spans.flat();
  const styles = new Styles();
  const fields = styles.fieldsFor(all.map((span) => addSpan(styles, span, PLAIN)).join(""));
  // `{ ...node, ...styledText(node, "!") }` must not be left with the node's old lengths.
  const had = (field: "runs" | "charProps"): boolean =>
    all.some((span) => typeof span !== "string" && span[field]?.length);
  const { length } = fields.text;
  if (!fields.runs && had("runs")) fields.runs = [{ length, looks: "" }];
  if (!fields.charProps && had("charProps")) fields.charProps = [{ length, props: [] }];
  return fields;
}

/** Adds a span's styles, which for a bare string are `inherited`, and returns its text. */
export function addSpan(styles: Styles, span: Span, inherited: Style): string {
  if (typeof span === "string") {
    styles.add(span.length, inherited);
    return span;
  }
  if (typeof span?.text !== "string") {
    throw wrongValue("A span", span, "a string or { text, looks }");
  }
  const { text, looks, props, runs, charProps } = span;
  if (NODE_FIELDS.some((field) => field in span)) {
    const node = checkNode({ text, runs, charProps });
    styles.addNode(
      looks === undefined ? node : { ...node, runs: [{ length: text.length, looks }] },
    );
  } else {
    if (props !== undefined) checkProperties(props);
    styles.add(text.length, { looks: sortedLooks(looks), props: props ?? PLAIN.props });
  }
  return text;
}

/** A place between two characters of a tree. */
export interface Position {
  /** The node that holds it. */
  path: NodePath;
  /** UTF-16 units into the node's text. Default: its start for `from`, its end for `to`. */
  offset?: number | undefined;
}

/**
 * The text from one position to another in document order, comments included, with LF between
 * nodes. The positions default to the two ends of the tree.
 */
export function textBetween(root: TiogaNode, from: Position = { path: "" }, to?: Position): string {
  const [path, end] = [locate(root, from), to && locate(root, to)];
  // The node at `path`, after all its ancestors.
  const nodes = [root];
  for (const index of path) nodes.push(nodes.at(-1)!.children![index]);
  const texts: string[] = [];
  for (let start = from.offset ?? 0; nodes.length > 0; start = 0) {
    const { text } = nodes.at(-1)!;
    const isEnd = sameValue(path, end);
    const stop = (isEnd ? to?.offset : undefined) ?? text.length;
    texts.push(text.slice(start, stop));
    if (isEnd && start <= stop) return texts.join("\n");

    // The next node is the first child, or else the next sibling of the nearest node that has one.
    let index = 0;
    while (nodes.length > 0 && !nodes.at(-1)!.children?.[index]) {
      nodes.pop();
      index = path.pop()! + 1;
    }
    if (nodes.length > 0) nodes.push(nodes.at(-1)!.children![index]);
    path.push(index);
  }
  if (end) throw badArgument("The range ends before it starts");
  return texts.join("\n");
}

/** Checks a position, and returns a copy of its path. */
function locate(root: TiogaNode, position: Position): number[] {
  const path = [...parsePath(position.path)];
  const { length } = nodeAt(root, path).text;
  const offset = checkInteger("The offset", position.offset ?? 0, 0);
  if (offset <= length) return path;
  throw badArgument(`The offset is ${offset}, but ${nameNode(path)} has ${length} characters`);
}
