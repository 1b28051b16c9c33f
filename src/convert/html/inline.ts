import type { ShownSpan } from "../../display/shown-text.js";
import type { Spans } from "../../display/layout/spans.js";
import { targetOf } from "../../display/links.js";
import { textProp } from "../../display/format-roles.js";
import { escapeHtml } from "./escape.js";

/** The looks that each element shows, outermost first. */
const ELEMENTS: [looks: RegExp, name: string, className?: string][] = [
  [/[ban]/, "strong"],
  [/[ic]/, "i"],
  [/e/, "em"],
  [/z/, "u"],
  [/y/, "s"],
  [/o/, "span", "sans"],
  [/q/, "span", "logo"],
  [/[lx]/, "span", "larger"],
  [/[ks]/, "small"],
  [/f/, "code"],
  [/d/, "sub"],
  [/u/, "sup"],
];

interface Tag {
  open: string;
  close: string;
}

/** Neighbours share the elements that they have in common. */
export function inlineHtml(spans: Spans): string {
  let html = "";
  let open: Tag[] = [];
  const change = (tags: Tag[]): void => {
    let shared = 0;
    while (shared < open.length && open[shared].open === tags[shared]?.open) shared++;
    for (const tag of open.slice(shared).reverse()) html += tag.close;
    for (const tag of tags.slice(shared)) html += tag.open;
    open = tags;
  };
  for (const span of spans) {
    const isMarked = span.props ?? span.anchor ?? span.url;
    change(isMarked ? [...propertyTags(span), ...lookTags(span)] : lookTags(span));
    html += escapeHtml(span.text);
  }
  change([]);
  return html;
}

function lookTags({ looks }: ShownSpan): Tag[] {
  if (looks === "") return [];
  return ELEMENTS.filter(([pattern]) => pattern.test(looks)).map(([, name, className]) =>
    tag(name, className && ` class="${className}"`),
  );
}

function propertyTags(span: ShownSpan): Tag[] {
  const tags: Tag[] = [];
  if (span.anchor) tags.push(tag("span", ` id="${span.anchor}"`));
  // The page loads nothing, so an image is a link to it.
  const image = targetOf(span, "Image");
  const link = targetOf(span, "Link") ?? image;
  if (link) {
    const title = link.title === undefined ? "" : ` title="${escapeHtml(link.title)}"`;
    tags.push(tag("a", ` href="${escapeHtml(link.url)}"${title}`));
  } else if (span.url !== undefined) {
    tags.push(tag("a", ` class="ref" href="${escapeHtml(span.url)}"`));
  }
  if (image) tags.push(tag("span", ' class="image"'));

  const style = textProp(span, "Postfix") ?? "";
  if (style.includes("outlineBoxThickness")) tags.push(tag("span", ' class="boxed"'));
  const hue = hueOf(style);
  if (hue !== undefined) tags.push(tag("span", ` class="tinted" style="--hue:${hue}"`));
  return tags;
}

/** Cedar gives hue, saturation and brightness. Only the hue suits both a light and a dark page. */
function hueOf(style: string): number | undefined {
  const words = style.trim().split(/\s+/);
  const at = words.lastIndexOf("textColor");
  if (at < 3) return undefined;
  const [hue, saturation, brightness] = words.slice(at - 3, at).map(Number);
  const isColour = hue >= 0 && hue <= 1 && saturation > 0.2 && brightness > 0.2;
  return isColour ? Math.round(hue * 360) : undefined;
}

function tag(name: string, attributes = ""): Tag {
  return { open: `<${name}${attributes}>`, close: `</${name}>` };
}
