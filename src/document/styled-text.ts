import { quote, TiogaError } from "./error.js";
import type { Run, TiogaNode } from "./node.js";

/** Text with looks. A bare string has none. */
export type Span =
  | string
  | {
      /** The characters. */
      text: string;
      /** Such as `"bi"`. */
      looks?: string;
    };

/**
 * Joins spans into a node's `text` and `runs`, doing the counting. Neighbours with the same looks
 * merge, and text with no looks at all gets no runs.
 *
 * @example
 * const node = { format: "body", ...styledText("A ", { text: "bold", looks: "b" }, " word") };
 */
export function styledText(...spans: (Span | readonly Span[])[]): Pick<TiogaNode, "text" | "runs"> {
  let text = "";
  const runs: Run[] = [];
  for (const span of spans.flat()) {
    const piece = typeof span === "string" ? { text: span } : span;
    if (typeof piece?.text !== "string") {
      const message = `A span is ${quote(span)}; it must be a string or { text, looks }`;
      throw new TiogaError("BAD_ARGUMENT", message);
    }
    if (piece.text === "") continue;
    const looks = [...new Set(piece.looks)].sort().join("");
    const last = runs.at(-1);
    if (last?.looks === looks) last.length += piece.text.length;
    else runs.push({ length: piece.text.length, looks });
    text += piece.text;
  }
  return runs.some((run) => run.looks !== "") ? { text, runs } : { text };
}
