import { isFormula } from "../../display/formula.js";
import type { Spans } from "../../display/layout/spans.js";
import { targetOf } from "../../display/links.js";
import type { ShownSpan } from "../../display/shown-text.js";
import type { TextStyle } from "../../display/style/appearance.js";
import { codeTextAttributes, textAttributes } from "./css.js";
import { escapeHtml } from "./escape.js";

/** The looks that each element shows, outermost first, and the part of a style that replaces it. */
const ELEMENTS: [looks: RegExp, tag: Tag, replacedBy?: keyof TextStyle][] = [
  [/v/, tag("span", ' class="reverse"'), "background"],
  [/[ban]/, tag("strong"), "bold"],
  [/[ic]/, tag("i"), "italic"],
  [/e/, tag("em"), "italic"],
  [/z/, tag("u"), "underline"],
  [/y/, tag("s"), "strikeout"],
  [/o/, tag("span", ' class="sans"'), "family"],
  [/q/, tag("span", ' class="logo"'), "family"],
  [/[lx]/, tag("span", ' class="larger"'), "scale"],
  [/[ks]/, tag("small"), "scale"],
  [/f/, tag("code"), "family"],
  [/d/, tag("sub")],
  [/u/, tag("sup")],
];

interface Tag {
  open: string;
  close: string;
}

const NO_TAGS: readonly Tag[] = [];

/** A document uses few sets of looks. */
const tagsByLooks = new Map([["", NO_TAGS]]);
const MAX_SETS = 1000;

/** Neighbours share the elements that they have in common. Code keeps one font and one size. */
export function inlineHtml(spans: Spans, isCode = false): string {
  let html = "";
  let open = NO_TAGS;
  for (const span of spans) {
    const isMarked = span.props ?? span.anchor ?? span.url ?? span.style;
    const tags = isMarked ? allTags(span, isCode) : lookTags(span.looks);
    html += transition(open, tags) + escapeHtml(span.text);
    open = tags;
  }
  return html + transition(open, NO_TAGS);
}

function transition(from: readonly Tag[], to: readonly Tag[]): string {
  let shared = 0;
  while (shared < from.length && from[shared].open === to[shared]?.open) shared++;
  let html = "";
  for (let at = from.length - 1; at >= shared; at--) html += from[at].close;
  for (let at = shared; at < to.length; at++) html += to[at].open;
  return html;
}

function lookTags(looks: string): readonly Tag[] {
  let tags = tagsByLooks.get(looks);
  if (!tags) {
    tags = unreplacedTags(looks, {});
    if (tagsByLooks.size < MAX_SETS) tagsByLooks.set(looks, tags);
  }
  return tags;
}

function unreplacedTags(looks: string, style: TextStyle): Tag[] {
  return ELEMENTS.filter(
    ([pattern, , part]) => pattern.test(looks) && !(part && part in style),
  ).map(([, element]) => element);
}

function allTags(span: ShownSpan, isCode: boolean): Tag[] {
  const { anchor, url, style, looks } = span;
  const tags: Tag[] = [];
  // The page loads nothing, so an image is a link to it.
  const image = targetOf(span, "Image");
  const link = targetOf(span, "Link") ?? image;
  if (anchor) {
    tags.push(tag("a", ` id="${anchor}" class="declared" href="#${anchor}"`));
  } else if (link) {
    const title = link.title === undefined ? "" : ` title="${escapeHtml(link.title)}"`;
    tags.push(tag("a", ` href="${escapeHtml(link.url)}"${title}`));
  } else if (url !== undefined) {
    tags.push(tag("a", ` class="ref" href="${escapeHtml(url)}"`));
  }
  if (image) tags.push(tag("span", ' class="image"'));
  if (isFormula(span)) {
    tags.push(tag("span", ` class="formula" title="A formula that is not drawn"`));
  }
  if (!style) return [...tags, ...lookTags(looks)];
  const attributes = isCode ? codeTextAttributes(style) : textAttributes(style);
  if (attributes !== "") tags.push(tag("span", attributes));
  return [...tags, ...unreplacedTags(looks, style)];
}

function tag(name: string, attributes = ""): Tag {
  return { open: `<${name}${attributes}>`, close: `</${name}>` };
}
