// Text as HTML: its looks and links as elements, and its styles as attributes. A style's values are
// numbers and fixed names, so they need no escaping.

import { isFormula } from "../../display/format-roles.js";
import type { ShownSpan, Spans } from "../../display/layout/spans.js";
import { targetOf } from "../../display/links.js";
import type { NodeStyle, TextStyle } from "../../display/style/appearance.js";
import { escapeHtml, hexColor } from "../../interpress/markup.js";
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
  const own = attributes(isCode ? "code" : "text", style, []);
  if (own !== "") tags.push(tag("span", own));
  return [...tags, ...unreplacedTags(looks, style)];
}

function tag(name: string, attributes = ""): Tag {
  return { open: `<${name}${attributes}>`, close: `</${name}>` };
}

/** One that is falsy is left out. */
type Declaration = string | false | 0 | undefined;

/** The `class` and `style` of an element, with their leading spaces. `kind` says what suits it. */
export function attributes(
  kind: "text" | "code" | "line of code" | "item" | "block",
  style: NodeStyle | undefined,
  names: (string | false)[],
  own: Declaration[] = [],
): string {
  if (!style && own.length === 0) return classes(...names);
  const declarations = style ? [...own, ...paint(style), ...shape(kind, style)] : own;
  const css = declarations.filter(Boolean).join(";");
  const all = classes(...names, style?.background !== undefined && "painted");
  return css === "" ? all : `${all} style="${css}"`;
}

/** A block's class gives its `--size` and its `--inset`. A list makes its item's tab and indents. */
function shape(kind: Parameters<typeof attributes>[0], style: NodeStyle): Declaration[] {
  const { box, leftIndent, align, lastLineAlign, indents, tabs } = style;
  const margin = leftIndent && `margin-left:calc(var(--inset,0px) + min(${leftIndent}em,25%))`;
  const border = box && `border:${box.thickness}px solid;padding-inline:${box.bearoff}em`;
  if (kind === "line of code") return [margin];
  if (kind === "code") return [border];
  if (kind === "text") return [border, ...font(style, "1em")];
  const [first, rest] = [indents?.first, indents?.rest].map((ems) => `min(${ems}em,40%)`);
  const stop = tabs && Math.max(Math.round(tabs.listed[0] ?? tabs.every), 5) / 10;
  return [
    border,
    ...font(style, "var(--size,1em)"),
    align && `text-align:${align}`,
    lastLineAlign && `text-align-last:${lastLineAlign}`,
    margin,
    kind === "block" && indents && `padding-left:${rest};text-indent:calc(${first} - ${rest})`,
    kind === "block" && stop && `tab-size:min(${stop}em,25vw)`,
  ];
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

function font({ family, scale, shift, letterSpacing }: NodeStyle, size: string): Declaration[] {
  return [
    family && `font-family:var(--${family})`,
    scale !== undefined && `font-size:calc(${size}*${scale})`,
    shift !== undefined && `vertical-align:${shift}em`,
    letterSpacing !== undefined && `letter-spacing:${letterSpacing}em`,
  ];
}

/** The theme gives the lightness. From orange to azure, hues look brighter, and so need another. */
function shade(hue: number | "ink"): string {
  if (hue === "ink") return "var(--ink)";
  return `hsl(${hue} 100% var(${hue > 20 && hue < 210 ? "--bright-tint" : "--tint"}))`;
}

function backgroundOf(channels: readonly number[]): string {
  const [red, green, blue] = channels.map((channel) => (channel / 255) ** 2.2);
  // Black and white have the same contrast against a luminance of 0.179.
  const text = 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? "#000" : "#fff";
  return `background-color:${hexColor(channels)};color:${text}`;
}
