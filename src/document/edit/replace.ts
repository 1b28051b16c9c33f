import { quote } from "../error.js";
import type { TiogaNode } from "../node.js";
import { joinSpans, type Span } from "./styled-text.js";
import {
  badArgument,
  checkHasText,
  checkLooks,
  checkProperty,
  checkRange,
  checkText,
  isInsidePair,
} from "./checks.js";
import { findMatches, substitute, type Match } from "./matches.js";
import type { Piece, Style } from "./pieces.js";
import { Rewriter } from "./rewriter.js";

/**
 * Gives what replaces one match. It gets what a function passed to `String.replaceAll` gets: the
 * match, its groups, its position and the whole text.
 */
export type Replacer = (
  ...match: Parameters<Parameters<string["replace"]>[1]>
) => Span | readonly Span[];

interface Change {
  from: number;
  to: number;
  content: readonly Span[];
}

/**
 * Replaces the text between two positions, in place. A bare string takes the looks and character
 * properties of the first character that it replaces; an insertion takes those of the character
 * before, or at 0 of the one after. Any other span has just what it states.
 *
 * @example
 * replaceRange(node, 0, 0, { text: "Note: ", looks: "b" });
 */
export function replaceRange(
  node: TiogaNode,
  from: number,
  to: number,
  ...content: (Span | readonly Span[])[]
): void {
  checkHasText(node);
  checkRange(node.text, from, to);
  apply(node, [{ from, to, content: content.flat() }]);
}

/**
 * Replaces every match in one node's text, in place, and returns how many there were. A pattern
 * needs no `g` flag, and `$1` and the like work as in `String.replaceAll`. New text gets its looks
 * as in {@link replaceRange}.
 *
 * @example
 * for (const { node } of walk(root)) replaceText(node, /colou?r/, "hue");
 */
export function replaceText(
  node: TiogaNode,
  pattern: string | RegExp,
  by: string | Replacer,
): number {
  checkHasText(node);
  if (typeof by !== "string" && typeof by !== "function") {
    throw badArgument(`The replacement is ${quote(by)}; it must be a string or a function`);
  }
  const { text } = node;
  const matches = findMatches(text, pattern);
  if (matches.length === 0) return 0;
  for (const match of matches) checkWholeCharacters(text, match);

  const changes = matches.map((match): Change => {
    const content = typeof by === "string" ? substitute(by, match, text) : by(...match.args);
    return { from: match.from, to: match.to, content: [content].flat() };
  });
  if (node.text !== text) {
    throw badArgument("The replacer changed the text that was being searched");
  }
  apply(node, changes);
  return changes.length;
}

/** The changes are in order and don't overlap. */
function apply(node: TiogaNode, changes: readonly Change[]): void {
  const rewriter = new Rewriter(node);
  for (const { from, to, content } of changes) {
    rewriter.keep(from);
    rewriter.replace(to, (inherited) => checkedPieces(content, inherited));
  }
  rewriter.finish();
}

function checkedPieces(content: readonly Span[], inherited: Style): Piece[] {
  for (const span of content) {
    if (typeof span === "string" || span?.looks === undefined) continue;
    checkLooks("A span's looks", span.looks);
    if (!Array.isArray(span.props ?? [])) {
      throw badArgument(`A span's props are ${quote(span.props)}; they must be an array`);
    }
    span.props?.forEach(checkProperty);
  }
  const pieces = joinSpans(content, inherited);
  for (const { text } of pieces) checkText("The new text", text);
  return pieces;
}

function checkWholeCharacters(text: string, { from, to }: Match): void {
  const cut = [from, to].find((at) => isInsidePair(text, at));
  if (cut === undefined) return;
  const hint = "a RegExp with the u flag matches whole characters";
  throw badArgument(`A match parts the halves of a surrogate pair at ${cut}; ${hint}`, cut);
}
