// The edits that replace text: a range, or every match of a pattern.

import { kindOf } from "../arguments.js";
import { badArgument, wrongValue } from "../error.js";
import { getProp, type Property, type Range, type TiogaNode } from "../node.js";
import { TextBuilder } from "../text-builder.js";
import { checkHasText, checkLooks, checkRange, checkText, isInsidePair, store } from "./checks.js";
import { checkInlineMarkup, markupOf, propsAfterEdit } from "./markup.js";
import { addSpan, type Span } from "./spans.js";
import { PLAIN, readStyles, Styles, type Hunk, type Style, type StyledText } from "./styles.js";

/**
 * Gives what replaces one match. It gets what a function passed to `String.replaceAll` gets: the
 * match, its groups, its position and the whole text.
 */
export type Replacer = (
  ...match: Parameters<Parameters<string["replace"]>[1]>
) => Span | readonly Span[];

/** A range of a text, and what takes its place. */
export interface Replacement extends Range {
  content: Span | readonly Span[];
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
    throw wrongValue("The replacement", by, "a string or a function");
  }
  const { text } = node;
  const search = everywhere(pattern);
  const filledIn = typeof by === "string" && by.includes("$") ? fillIn(by, text, search) : [];
  const replacements: Replacement[] = [];
  // A replacer may restyle the node, so it runs before the styles are read.
  text.replaceAll(search, (matched, ...rest: unknown[]) => {
    const from = rest.find((argument) => typeof argument === "number")!;
    const to = from + matched.length;
    checkWholeCharacters(text, from, to);
    const content =
      typeof by === "string" ? (filledIn[replacements.length] ?? by) : by(matched, ...rest);
    replacements.push({ from, to, content });
    return "";
  });
  if (node.text !== text) {
    throw badArgument("The replacer changed the text that was being searched");
  }
  if (replacements.length > 0) rewrite(node, replacements);
  return replacements.length;
}

/** Copies a RegExp, so that the caller's `lastIndex` neither counts nor changes. */
function everywhere(pattern: string | RegExp): string | RegExp {
  if (typeof pattern === "string") return pattern;
  if (kindOf(pattern) !== "RegExp") {
    throw wrongValue("The pattern", pattern, "a string or a RegExp");
  }
  return new RegExp(pattern, pattern.global ? pattern.flags : `${pattern.flags}g`);
}

/** The template for each match, as `replaceAll` fills it in between marks that no text has. */
function fillIn(template: string, text: string, pattern: string | RegExp): string[] {
  const mark = `\0${Math.random()}\x01`;
  const parts = text.replaceAll(pattern, mark + template + mark).split(mark);
  return parts.filter((_, at) => at % 2 === 1);
}

function checkWholeCharacters(text: string, from: number, to: number): void {
  const cut = [from, to].find((at) => isInsidePair(text, at));
  if (cut === undefined) return;
  const hint = "a RegExp with the u flag matches whole characters";
  throw badArgument(`A match parts the halves of a surrogate pair at ${cut}; ${hint}`, cut);
}

/** Makes a user's replacements, which must leave markup intact, and returns where each went. */
export function rewrite(node: TiogaNode, replacements: readonly Replacement[]): Hunk[] {
  const old = readStyles(node);
  const next = replaced(old, replacements);
  const { text, styles, hunks } = next;
  // A node that comes out the same keeps even its redundant runs.
  if (text === old.text && styles.equals(old.styles)) store(node, {});
  else {
    checkInlineMarkup(old, next, hunks);
    followAddresses(old, next, hunks);
    const { runs, charProps } = styles.fieldsFor(text);
    store(node, { text, runs, charProps, props: propsAfterEdit(node, text, hunks) });
  }
  return hunks;
}

/** What a text becomes after replacements, which are in order and don't overlap. */
export function replaced(
  old: StyledText,
  replacements: readonly Replacement[],
): StyledText & { hunks: Hunk[] } {
  const inherited = inheritance(old.styles);
  const styles = new Styles();
  const text = new TextBuilder(old.text);
  let position = 0;
  const keep = (to: number): void => {
    text.keep(position, to);
    styles.copy(old.styles, position, to);
  };

  let shift = 0;
  const hunks = replacements.map(({ from, to, content }): Hunk => {
    keep(from);
    const style = inherited(from, to);
    let added = "";
    for (const span of (Array.isArray(content) ? content : [content]) as Span[]) {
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
  keep(old.text.length);
  return { text: text.finish(), styles, hunks };
}

/** Where a link's text is its own address, a change of the text changes the address too. */
function followAddresses(old: StyledText, { text, styles }: StyledText, hunks: Hunk[]): void {
  const [list, newList] = [old.styles.props, styles.props];
  for (const { from, to, newFrom, newTo } of hunks) {
    const index = list.indexAt(from);
    const link = getProp({ props: list.values[index] }, "Link");
    // Text that is typed beside an address is no part of it.
    if (link === undefined || (from === to && from === list.startOf(index))) continue;
    if (link !== addressIn(old.text.slice(list.startOf(index), list.endOf(index)))) continue;

    const isEndCut = newFrom === newTo && from > list.startOf(index);
    const at = newList.indexAt(isEndCut ? newFrom - 1 : newFrom);
    if (getProp({ props: newList.values[at] }, "Link") !== link) continue;
    const value = addressIn(text.slice(newList.startOf(at), newList.endOf(at))) ?? link;
    newList.values[at] = newList.values[at].map((it) =>
      it.name === "Link" ? { ...it, value } : it,
    );
  }
}

/** The address that a text spells, if it is one. */
function addressIn(text: string): string | undefined {
  if (/^(?:https?|ftp):\/\/\S+$/i.test(text)) return text;
  if (/^www\.\S+$/i.test(text)) return `http://${text}`;
  return /^[^\s@:]+@\S+$/.test(text) ? `mailto:${text}` : undefined;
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
