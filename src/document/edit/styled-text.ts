import { quote } from "../error.js";
import type { CharPropsRun, Property, Run, TiogaNode } from "../node.js";
import { badArgument, checkNode } from "./checks.js";
import { PLAIN, sortedLooks, Styles, type Style } from "./styles.js";

const NODE_FIELDS = ["format", "comment", "runs", "charProps", "children"];

/** Text with looks: a bare string, `{ text, looks }`, one of a node's `spans`, or a whole node. */
export type Span =
  | string
  | {
      /** The characters. */
      text: string;
      /** Such as `"bi"`. */
      looks?: string | undefined;
      /**
       * The character properties, **only beside `looks`**, even `""`. Without it the span is taken
       * for a node, whose own properties are left behind.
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
    throw badArgument(`A span is ${quote(span)}; it must be a string or { text, looks }`);
  }
  const { text, looks, props, runs, charProps } = span;
  const node = runs || charProps ? checkNode({ text, runs, charProps }) : { text };
  if (looks === undefined) styles.addNode(node);
  // A node with looks spread over it, `{ ...node, looks }`, still has properties of its own.
  else if (NODE_FIELDS.some((field) => field in span)) {
    styles.addNode({ ...node, runs: [{ length: text.length, looks }] });
  } else styles.add(text.length, { looks: sortedLooks(looks), props: props ?? PLAIN.props });
  return text;
}
