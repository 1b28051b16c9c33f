// Text as HTML: its looks and links as elements, and its styles as attributes. A style's values are
// numbers and fixed names, so they need no escaping.

import { isFormula } from "../../display/format-roles.js";
import type { ShownSpan, Spans } from "../../display/layout/spans.js";
import { targetOf } from "../../display/links.js";
import type { NodeStyle, TextStyle } from "../../display/style/appearance.js";
import { escapeHtml, hexColor } from "../../interpress/svg-surface.js";
import { classes } from "./escape.js";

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
  const own = isCode
    ? attributes(style, [], [...paint(style), boxOf(style)])
    : textAttributes(style);
  if (own !== "") tags.push(tag("span", own));
  return [...tags, ...unreplacedTags(looks, style)];
}

function tag(name: string, attributes = ""): Tag {
  return { open: `<${name}${attributes}>`, close: `</${name}>` };
}

type Name = string | false;
type Declaration = string | false | undefined;

/** The `class` and `style` of a stretch of text, a row or a label, with their leading spaces. */
export function textAttributes(style: NodeStyle | undefined, ...names: Name[]): string {
  if (!style) return classes(...names);
  return attributes(style, names, [...paint(style), boxOf(style), ...font(style, "1em")]);
}

/** For a paragraph or a heading, whose class gives its `--size` and its `--inset`. */
export function blockAttributes(style: NodeStyle | undefined, ...names: Name[]): string {
  if (!style) return classes(...names);
  const text = [...paint(style), boxOf(style), ...font(style, "var(--size,1em)")];
  return attributes(style, names, [...text, ...place(style)]);
}

/** For an item's text. The list makes its tab and its hanging indent. */
export function itemAttributes(style: NodeStyle | undefined, ...names: Name[]): string {
  return blockAttributes(style && { ...style, indents: undefined, tabs: undefined }, ...names);
}

export function codeLineAttributes(
  style: NodeStyle | undefined,
  name: string,
  css: string,
): string {
  if (style) return attributes(style, [name], [css, ...paint(style), marginOf(style)]);
  return css === "" ? ` class="${name}"` : ` class="${name}" style="${css}"`;
}

function attributes(style: NodeStyle, names: Name[], declarations: Declaration[]): string {
  const all = classes(...names, style.background !== undefined && "painted");
  const css = declarations.filter(Boolean).join(";");
  return css === "" ? all : `${all} style="${css}"`;
}

/** What leaves the characters' widths alone, and so suits code too. */
function paint(style: NodeStyle): Declaration[] {
  const { hue, background, bold, italic, underlineHue, strikeoutHue } = style;
  const lines = [style.underline && "underline", style.strikeout && "line-through"].filter(Boolean);
  return [
    background ? backgroundOf(background) : hue !== undefined && `color:${shade(hue)}`,
    bold !== undefined && `font-weight:${bold ? "bold" : "normal"}`,
    italic !== undefined && `font-style:${italic ? "italic" : "normal"}`,
    underlineHue !== undefined && `--underline:${shade(underlineHue)}`,
    strikeoutHue !== undefined && `--strikeout:${shade(strikeoutHue)}`,
    lines.length > 0 &&
      `text-decoration:${lines.join(" ")} var(--${style.underline ? "underline" : "strikeout"},currentcolor)`,
  ];
}

function boxOf({ box }: NodeStyle): Declaration {
  return box && `border:${box.thickness}px solid;padding-inline:${box.bearoff}em`;
}

function font({ family, scale, shift, letterSpacing }: NodeStyle, size: string): Declaration[] {
  return [
    family && `font-family:var(--${family})`,
    scale !== undefined && `font-size:calc(${size}*${scale})`,
    shift !== undefined && `vertical-align:${shift}em`,
    letterSpacing !== undefined && `letter-spacing:${letterSpacing}em`,
  ];
}

function marginOf({ leftIndent }: NodeStyle): Declaration {
  return (
    leftIndent !== undefined && `margin-left:calc(var(--inset,0px) + min(${leftIndent}em,25%))`
  );
}

function place(style: NodeStyle): Declaration[] {
  const { align, lastLineAlign, indents, tabs } = style;
  const [first, rest] = [indents?.first, indents?.rest].map((ems) => `min(${ems}em,40%)`);
  const stop = tabs && (tabs.listed[0] ?? tabs.every);
  return [
    align && `text-align:${align}`,
    lastLineAlign && `text-align-last:${lastLineAlign}`,
    marginOf(style),
    indents && `padding-left:${rest};text-indent:calc(${first} - ${rest})`,
    stop !== undefined && `tab-size:min(${Math.max(Math.round(stop), 5) / 10}em,25vw)`,
  ];
}

/** The theme gives the lightness, as the eye measures it, so that any hue can be read on its paper. */
function shade(hue: number | "ink"): string {
  return hue === "ink" ? "var(--ink)" : `lch(from hsl(${hue} 100% 50%) var(--tint) h)`;
}

function backgroundOf(channels: readonly number[]): string {
  const [red, green, blue] = channels.map((channel) => (channel / 255) ** 2.2);
  // Black and white have the same contrast against a luminance of 0.179.
  const text = 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? "#000" : "#fff";
  return `background-color:${hexColor(channels)};color:${text}`;
}
