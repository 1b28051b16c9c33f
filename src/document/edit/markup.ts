// Markup is Markdown source that a document keeps as it is: raw HTML, comments, formulas, front
// matter. `toMarkdown` writes it without escapes, so an edit may change the words inside it but
// never its syntax. Otherwise a user's text could become a tag, or half a comment could show.

import { badArgument, quote, type TiogaError } from "../error.js";
import { MARKUP_PROPERTY, type Markup } from "../known-properties.js";
import { getProp, type Property, type TiogaNode } from "../node.js";
import { slice, type Hunk, type StyledText } from "./styles.js";

/** The kind of markup that a node or a stretch of text is, if any. */
export function markupOf(owner: { props?: readonly Property[] }): Markup | undefined {
  const kind = getProp(owner, MARKUP_PROPERTY);
  // `address` only says something about a link.
  return typeof kind === "string" && kind !== "address" ? (kind as Markup) : undefined;
}

type Range = [from: number, to: number];

/** The range of the markup, image or script that has characters on both sides of `at`. */
export function markupAround(styled: StyledText, at: number): Range | undefined {
  const script = scriptsIn(styled).find(([from, to]) => from < at && at < to);
  if (script) return script;
  const { props } = styled.styles;
  const index = props.indexAt(at);
  const owner = { props: props.values[index] };
  const isWhole = markupOf(owner) ?? getProp(owner, "Image") !== undefined;
  return isWhole && at > props.startOf(index)
    ? [props.startOf(index), props.endOf(index)]
    : undefined;
}

/**
 * The scripts and style sheets within a paragraph, with their tags. Only the tags are markup, but a
 * browser runs the text between them. One that is never closed has no end.
 */
function scriptsIn({ text, styles: { props } }: StyledText): Range[] {
  const scripts: Range[] = [];
  let open: string | undefined;
  props.values.forEach((list, index) => {
    if (markupOf({ props: list }) !== "html") return;
    const [from, to] = [props.startOf(index), props.endOf(index)];
    for (const [, slash, name] of text.slice(from, to).matchAll(/<(\/?)(script|style)\b/gi)) {
      if (!open && !slash) scripts.push([from, Infinity]);
      if (!slash) open ??= name.toLowerCase();
      else if (open === name.toLowerCase()) [open, scripts.at(-1)![1]] = [undefined, to];
    }
  });
  return scripts;
}

export function markupRefusal(edit: string, markup: string, at: number): TiogaError {
  const advice = `replace all of it, or remove its ${MARKUP_PROPERTY} or Image property to make it text`;
  return badArgument(
    `${edit} would change the syntax of the markup ${quote(markup)}; ${advice}`,
    at,
  );
}

/** Refuses `hunks` unless each piece of markup is gone whole, or has the syntax that it had. */
export function checkInlineMarkup(old: StyledText, next: StyledText, hunks: Hunk[]): void {
  const scripts = new Set(scriptsIn(old).map((range) => sourceOf(old, range)));
  const changed = scriptsIn(next).find((range) => !scripts.has(sourceOf(next, range)));
  if (scripts.size > 0 && changed) {
    throw markupRefusal("The new text", next.text.slice(...changed), hunks[0].from);
  }

  const [list, newList] = [old.styles.props, next.styles.props];
  let at = 0;
  list.values.forEach((props, index) => {
    const kind = markupOf({ props });
    if (!kind) return;
    const [start, end] = [list.startOf(index), list.endOf(index)];
    while (hunks[at]?.to <= start) at++;
    const first = hunks[at];
    if (!first || first.from >= end || (first.from <= start && first.to >= end)) return;
    while (hunks[at + 1]?.from < end) at++;
    const last = hunks[at];

    const [newStart, newEnd] = [first.newFrom + start - first.from, last.newTo + end - last.to];
    const [before, after] = [old.text.slice(start, end), next.text.slice(newStart, newEnd)];
    const newIndex = newList.indexAt(newStart);
    const isOnePiece =
      markupOf({ props: newList.values[newIndex] }) === kind && newList.endOf(newIndex) >= newEnd;
    const isInside = first.from >= start && last.to <= end;
    if (isInside && isOnePiece && syntaxOf(kind, before) === syntaxOf(kind, after)) return;
    throw markupRefusal("The new text", before, Math.max(start, first.from));
  });
}

/** Looks and links count too, since Markdown spells them inside the script. */
function sourceOf(styled: StyledText, [from, to]: Range): string {
  return JSON.stringify(slice(styled, from, Math.min(to, styled.text.length)));
}

/**
 * The same for a node that is a block of markup. If all of it is replaced it becomes ordinary text,
 * so this returns the node's new properties.
 */
export function propsAfterEdit(node: TiogaNode, text: string, hunks: Hunk[]): TiogaNode["props"] {
  const kind = markupOf(node);
  if (!kind) return node.props;
  if (hunks.some(({ from, to }) => to - from === node.text.length)) {
    return node.props!.filter(({ name }) => name !== MARKUP_PROPERTY);
  }
  if (syntaxOf(kind, node.text) === syntaxOf(kind, text)) return node.props;
  throw markupRefusal("The new text", node.text, hunks[0].from);
}

const COMMENT_SYNTAX = /^<!--|-->$|[<>\r\n]|--|.$/gs;
const MATH_SYNTAX = /^.|\n\s*\n|\$\$|[$<>[\]`*\r\n]|[\s\\](?=\$)|(?<=\$)\s|.$/gs;
const HTML_SYNTAX =
  /<!--.*?(?:-->|$)|<(?:[^>"']+|"[^"]*"|'[^']*'|["'])*>?(?:[ \t]*(?=\n|$))?|&#?\w+;|\n\s*\n|[\r\n]/gs;
const QUOTED = /"[^"]*"|'[^']*'/g;
/** In an attribute's value. The group is a scheme, such as `https:`, which is not free. */
const FREE_IN_VALUE = /^(.\s*[\w+.-]+:)|[\p{L}\p{M}\p{N} .,/#?_-]/gu;
/** On a line of front matter, between the two fences. */
const FREE_IN_YAML = /[\p{L}\p{M}\p{N} ]|(?<=[\p{L}\p{N}])[.,-]/gu;

/** What is left of markup without the words that may safely change. */
function syntaxOf(kind: Markup, text: string): string {
  const only = (syntax: RegExp): string => (text.match(syntax) ?? []).join("\0");
  if (kind === "footnote") return text.replace(/(?<=.)[\p{L}\p{N}-](?=.)/gu, "");
  if (kind === "html") return text.replace(QUOTED, (value) => value.replace(FREE_IN_VALUE, "$1"));
  if (kind === "hidden" && text.startsWith("<!--")) return only(COMMENT_SYNTAX);
  if (kind === "math" || (kind === "block" && text.startsWith("$$"))) return only(MATH_SYNTAX);
  if (kind === "front matter") {
    return text.replace(/(?<=\n).*(?=\n)/g, (line) => line.replace(FREE_IN_YAML, ""));
  }
  // No part of a script, an alert or a link's definition is free.
  if (kind !== "block" || !/^\s*</.test(text) || /<(?:script|style)/i.test(text)) return text;
  const parts = Array.from(text.matchAll(HTML_SYNTAX), ({ 0: part, index }) => {
    // A tag that ends its line may be all that makes the block raw.
    const endsLine = (text[index + part.length] ?? "\n") === "\n";
    return `${syntaxOf(part.startsWith("<!--") ? "hidden" : "html", part)}${endsLine}`;
  });
  return parts.join("\0");
}

const WHOLE: Partial<Record<Markup, RegExp>> = {
  hidden: /<!--(?:-?>|.*?-->)|^!?\[\]\(.*\)$/gs,
  html: /<(?:[^>"']|"[^"]*"|'[^']*')*>|^<[!?].*>$/gs,
  math: /^\$.+\$$/gs,
};

/** Whether markup can stand in a line of Markdown. A slice of a node may hold just a part of it. */
export function isWholeMarkup(kind: Markup, text: string): boolean {
  return !WHOLE[kind] || (!/\n\s*\n/.test(text) && text.replace(WHOLE[kind], "") === "");
}
