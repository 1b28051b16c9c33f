import { quote } from "../error.js";
import type { TiogaNode } from "../node.js";
import { TextBuilder } from "../text-builder.js";
import {
  badArgument,
  checkHasText,
  checkLooks,
  checkNode,
  checkProperty,
  checkRange,
  checkText,
  isInsidePair,
} from "./checks.js";
import { argumentsOf, findMatches, substitute, type Match } from "./matches.js";
import { inheritance } from "./objects.js";
import { store } from "./store.js";
import { addSpan, type Span } from "./styled-text.js";
import { Styles } from "./styles.js";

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
 * An image, a picture or a piece of markup is one object: a string joins it only by changing a
 * part of it, and not beside it or in its place.
 *
 * Character properties need `looks` beside them, even `""`. `{ text, props }` alone is a node, and
 * a node's own properties are not pasted.
 *
 * A node that changes gets new `runs` and `charProps`, with equal neighbours merged and none empty,
 * and loses a list that no longer says anything.
 *
 * @example
 * replaceRange(node, 0, 0, { text: "Note: ", looks: "b" });
 * replaceRange(node, 4, 4, { text: "here", looks: "", props: [{ name: "Link", value: url }] });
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
 * as in {@link replaceRange}, so all of a string, `$1` included, has those of the match's first
 * character. A match may cross runs, but not nodes. The time taken is linear in the node.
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
  let count = 0;
  for (const match of findMatches(text, pattern)) {
    checkWholeCharacters(text, match);
    count++;
  }
  if (count === 0) return 0;

  // A replacer may restyle the node, so it has run before the styles are read.
  const results =
    typeof by === "string"
      ? []
      : Array.from(findMatches(text, pattern), (match) => by(...argumentsOf(match, text)));
  if (node.text !== text) {
    throw badArgument("The replacer changed the text that was being searched");
  }
  function* changes(): Generator<Change> {
    let index = 0;
    for (const match of findMatches(text, pattern)) {
      const result = typeof by === "string" ? substitute(by, match, text) : results[index++];
      const content = Array.isArray(result) ? result : [result as Span];
      yield { from: match.from, to: match.to, content };
    }
  }
  apply(node, changes());
  return count;
}

/** The changes are in order and don't overlap. */
function apply(node: TiogaNode, changes: Iterable<Change>): void {
  const old = Styles.of(checkNode(node));
  const inherited = inheritance(old);
  const styles = new Styles();
  const text = new TextBuilder(node.text);
  let position = 0;
  const keep = (to: number): void => {
    text.keep(position, to);
    styles.copy(old, position, to);
  };

  for (const { from, to, content } of changes) {
    keep(from);
    const style = inherited(from, to);
    let added = "";
    for (const span of content) added += addSpan(styles, checkSpan(span), style);
    checkText("The new text", added);
    text.add(added);
    position = to;
  }
  keep(node.text.length);

  const fields = styles.fieldsFor(text.finish());
  // A node that comes out the same keeps even its redundant runs.
  const isSame = fields.text === node.text && styles.equals(old);
  store(node, isSame ? {} : { text: fields.text, runs: fields.runs, charProps: fields.charProps });
}

function checkSpan(span: Span): Span {
  if (typeof span === "string" || span?.looks === undefined) return span;
  checkLooks("A span's looks", span.looks);
  if (!Array.isArray(span.props ?? [])) {
    throw badArgument(`A span's props are ${quote(span.props)}; they must be an array`);
  }
  span.props?.forEach(checkProperty);
  return span;
}

function checkWholeCharacters(text: string, { from, to }: Match): void {
  const cut = [from, to].find((at) => isInsidePair(text, at));
  if (cut === undefined) return;
  const hint = "a RegExp with the u flag matches whole characters";
  throw badArgument(`A match parts the halves of a surrogate pair at ${cut}; ${hint}`, cut);
}
