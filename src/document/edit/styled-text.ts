import { checkNode } from "./checks.js";
import {
  append,
  charPropsOf,
  piecesOf,
  PLAIN,
  runsOf,
  sortedLooks,
  textOf,
  type Piece,
  type Style,
} from "./pieces.js";
import { quote, TiogaError } from "../error.js";
import type { CharPropsRun, Property, Run, TiogaNode } from "../node.js";

const NODE_FIELDS = ["format", "comment", "runs", "charProps", "children"];

/** Text with looks: a bare string, `{ text, looks }`, one of a node's `spans`, or a whole node. */
export type Span =
  | string
  | {
      /** The characters. */
      text: string;
      /** Such as `"bi"`. */
      looks?: string;
      /** Beside `looks`, even `""`, the character properties. Else they are a node's own. */
      props?: readonly Property[];
      /** A node's looks. `looks` wins over them. */
      runs?: Run[];
      /** A node's character properties. */
      charProps?: CharPropsRun[];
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
  const pieces = joinSpans(all, PLAIN);
  const text = textOf(pieces);
  // `{ ...node, ...styledText(node, "!") }` must not be left with the node's old lengths.
  const had = (field: "runs" | "charProps"): boolean =>
    all.some((span) => typeof span !== "string" && span[field]?.length);
  const { length } = text;
  const runs = runsOf(pieces) ?? (had("runs") && [{ length, looks: "" }]);
  const charProps = charPropsOf(pieces) ?? (had("charProps") && [{ length, props: [] }]);
  return { text, ...(runs && { runs }), ...(charProps && { charProps }) };
}

/** Bare strings get the style `inherited`. */
export function joinSpans(spans: readonly Span[], inherited: Style): Piece[] {
  const pieces: Piece[] = [];
  for (const span of spans) {
    if (typeof span === "string") append(pieces, span, inherited);
    else for (const piece of piecesOfSpan(span)) append(pieces, piece.text, piece);
  }
  return pieces;
}

function piecesOfSpan(span: Exclude<Span, string>): Piece[] {
  if (typeof span?.text !== "string") {
    const message = `A span is ${quote(span)}; it must be a string or { text, looks }`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const { text, looks, props, runs, charProps } = span;
  if (runs || charProps) checkNode({ text, runs, charProps });
  const pieces = piecesOf({ text, runs, charProps });
  if (looks === undefined) return pieces;
  // A node with looks spread over it, `{ ...node, looks }`, still has properties of its own.
  const isNode = NODE_FIELDS.some((field) => field in span);
  return pieces.map((piece) => ({
    text: piece.text,
    looks: sortedLooks(looks),
    props: isNode ? piece.props : (props ?? PLAIN.props),
  }));
}
