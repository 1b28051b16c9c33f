// The edits that replace text: a range, or every match of a pattern.

import { kindOf } from "../arguments.js";
import { quote } from "../error.js";
import type { Property, TiogaNode } from "../node.js";
import { TextBuilder } from "../text-builder.js";
import {
  badArgument,
  checkHasText,
  checkLooks,
  checkNode,
  checkRange,
  checkText,
  isInsidePair,
  store,
} from "./checks.js";
import { checkInlineMarkup, markupOf, propsAfterEdit } from "./markup.js";
import { addSpan, type Span } from "./spans.js";
import { PLAIN, Styles, type Hunk, type Style } from "./styles.js";

/**
 * Gives what replaces one match. It gets what a function passed to `String.replaceAll` gets: the
 * match, its groups, its position and the whole text.
 */
export type Replacer = (
  ...match: Parameters<Parameters<string["replace"]>[1]>
) => Span | readonly Span[];

export interface Replacement {
  from: number;
  to: number;
  content: readonly Span[];
}

/**
 * Replaces the text between two positions, in place. A bare string takes the looks and character
 * properties of the first character that it replaces; an insertion takes those of the character
 * before, or at 0 of the one after. Any other span has just what it states.
 *
 * Text typed inside an image's description becomes part of the image. Text typed next to an image,
 * or over all of it, is ordinary text. The same holds for Markdown's markup, such as raw HTML or a
 * comment, but an edit that would change the markup's syntax is refused.
 *
 * A node that changes gets new `runs` and `charProps`, with equal neighbours merged and none empty,
 * and loses a list that no longer says anything.
 *
 * @example
 * replaceRange(node, 0, 0, { text: "Note: ", looks: "b" });
 * replaceRange(node, 4, 4, { text: "here", props: [{ name: "Link", value: url }] });
 */
export function replaceRange(
  node: TiogaNode,
  from: number,
  to: number,
  ...content: (Span | readonly Span[])[]
): void {
  checkHasText(node);
  checkRange(node.text, from, to);
  rewrite(node, [{ from, to, content: content.flat() }]);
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
  // A replacer may restyle the node, so it runs before the styles are read.
  const replacements = Array.from(findMatches(text, pattern), (match): Replacement => {
    checkWholeCharacters(text, match);
    const result =
      typeof by === "string" ? substitute(by, match, text) : by(...argumentsOf(match, text));
    return { from: match.from, to: match.to, content: Array.isArray(result) ? result : [result] };
  });
  if (node.text !== text) {
    throw badArgument("The replacer changed the text that was being searched");
  }
  if (replacements.length > 0) rewrite(node, replacements);
  return replacements.length;
}

/**
 * The replacements are in order and don't overlap. Those that a user made must leave markup intact,
 * and those that restore a known state need not. Returns where each of them went.
 */
export function rewrite(
  node: TiogaNode,
  replacements: readonly Replacement[],
  isUsers = true,
): Hunk[] {
  const old = Styles.of(checkNode(node));
  const inherited = inheritance(old);
  const styles = new Styles();
  const text = new TextBuilder(node.text);
  let position = 0;
  const keep = (to: number): void => {
    text.keep(position, to);
    styles.copy(old, position, to);
  };

  let shift = 0;
  const hunks = replacements.map(({ from, to, content }): Hunk => {
    keep(from);
    const style = inherited(from, to);
    let added = "";
    for (const span of content) {
      if (typeof span !== "string") checkLooks("A span's looks", span?.looks ?? "");
      added += addSpan(styles, span, style);
    }
    checkText("The new text", added);
    text.add(added);
    position = to;
    const newFrom = from + shift;
    shift += added.length - (to - from);
    return { from, to, newFrom, newTo: to + shift };
  });
  keep(node.text.length);

  const fields = styles.fieldsFor(text.finish());
  const next = {
    text: fields.text,
    runs: fields.runs,
    charProps: fields.charProps,
    props: node.props,
  };
  if (!isUsers) store(node, next);
  // A node that comes out the same keeps even its redundant runs.
  else if (next.text === node.text && styles.equals(old)) store(node, {});
  else {
    checkInlineMarkup({ text: node.text, styles: old }, { text: next.text, styles }, hunks);
    next.props = propsAfterEdit(node, next.text, hunks);
    store(node, next);
  }
  return hunks;
}

function checkWholeCharacters(text: string, { from, to }: Match): void {
  const cut = [from, to].find((at) => isInsidePair(text, at));
  if (cut === undefined) return;
  const hint = "a RegExp with the u flag matches whole characters";
  throw badArgument(`A match parts the halves of a surrogate pair at ${cut}; ${hint}`, cut);
}

// Some character properties make their characters one object: a picture or a formula, an image,
// a piece of Markdown's markup. Text that is typed beside an object is no part of it.

const SUPERSCRIPT = "u";

export function isObject(props: readonly Property[]): boolean {
  return props.some(({ name }) => name === "Artwork" || name === "Image") || !!markupOf({ props });
}

/** Tells the style that a bare string takes when it replaces a range of one text. */
function inheritance(styles: Styles): (from: number, to: number) => Style {
  const objects = styles.props.values.map(isObject);
  return (from, to) => {
    if (objects.length === 0) return PLAIN;
    const model = from < to ? from : Math.max(from - 1, 0);
    const style = styles.at(model);
    const index = styles.props.indexAt(model);
    if (!objects[index]) return style;

    const [start, end] = [styles.props.startOf(index), styles.props.endOf(index)];
    const changesPart = to <= end && to - from < end - start && from < end && to > start;
    return changesPart ? style : besideObject(style);
  };
}

/** An object's other properties describe it too, and a footnote's label is raised to mark it. */
function besideObject({ looks, props }: Style): Style {
  const isFootnote = markupOf({ props }) === "footnote";
  return { looks: isFootnote ? looks.replace(SUPERSCRIPT, "") : looks, props: PLAIN.props };
}

// `String.replaceAll` in two halves, since an edit must know where each replacement goes.

interface Match {
  from: number;
  to: number;
  /** The matched text, then that of each group. */
  groups: readonly (string | undefined)[];
  named?: Partial<Record<string, string>>;
}

function* findMatches(text: string, pattern: string | RegExp): Generator<Match> {
  if (typeof pattern === "string") {
    const groups = [pattern];
    for (let from = text.indexOf(pattern); from >= 0;) {
      yield { from, to: from + pattern.length, groups };
      from = from < text.length ? text.indexOf(pattern, from + (pattern.length || 1)) : -1;
    }
    return;
  }
  if (kindOf(pattern) !== "RegExp") {
    throw badArgument(`The pattern is ${quote(pattern)}; it must be a string or a RegExp`);
  }
  // The RegExp is copied, so that the caller's `lastIndex` neither counts nor changes.
  const everywhere = new RegExp(pattern, pattern.global ? pattern.flags : `${pattern.flags}g`);
  for (const groups of text.matchAll(everywhere)) {
    const from = groups.index;
    yield { from, to: from + groups[0].length, groups, named: groups.groups };
  }
}

/** What `replaceAll` passes to a function. */
function argumentsOf({ from, groups, named }: Match, text: string): [string, ...unknown[]] {
  return [groups[0]!, ...groups.slice(1), from, text, ...(named ? [named] : [])];
}

const REFERENCE = /\$([$&`']|\d\d?)/g;
const REFERENCE_OR_NAME = /\$([$&`']|\d\d?|<[^>]*>)/g;

/** Fills in `$1` and its like, by the rules of ECMAScript's GetSubstitution. */
function substitute(template: string, match: Match, text: string): string {
  if (!template.includes("$")) return template;
  const { from, to, groups, named } = match;
  const numbered = (digits: string): string | undefined => {
    const index = Number(digits);
    return index >= 1 && index < groups.length ? (groups[index] ?? "") : undefined;
  };

  return template.replace(named ? REFERENCE_OR_NAME : REFERENCE, (whole, key: string) => {
    if (key === "$") return "$";
    if (key === "&") return text.slice(from, to);
    if (key === "`") return text.slice(0, from);
    if (key === "'") return text.slice(to);
    if (key.startsWith("<")) return named?.[key.slice(1, -1)] ?? "";
    // With fewer than ten groups, `$10` is the first group and a zero.
    return numbered(key) ?? numbered(key[0])?.concat(key.slice(1)) ?? whole;
  });
}
