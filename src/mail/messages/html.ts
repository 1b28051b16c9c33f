// A body's HTML as plain text, and its plain text as HTML.

import {
  compile,
  type DomNode,
  type HtmlToTextOptions,
  type SelectorDefinition,
} from "html-to-text";
import type { Report } from "../problem.js";

/** The library recurses, and its parser takes quadratic time on tags that are never closed. */
const MAX_DEPTH = 256;
/** Each level of quotes or lists copies all the text inside it. */
const MAX_INDENTS = 32;
/** What the library puts in the place of anything deeper. The text cannot hold it otherwise. */
const CUT_MARK = "\0";
const TAG = /<(\/?)([a-z][^\s/<>]*)(?![^\s/<>])[^<>]*>/gi;
/** Elements that hold no others. */
const LEAF = /^(?:br|hr|img|input|link|meta|col|area|wbr|style|script|title)$/;
/** Elements that the next of their kind closes, and for a row, also the last cell. */
const SELF_CLOSING = /^(?:p|li|d[dt]|t[dhr]|option)$/;
const INDENTED = /^(?:blockquote|[ou]l)$/;
const BLOCK = /^(?:p|div|li|d[dt]|t[dhr]|h\d|blockquote|table|center)$/;
/** Browsers start a line for these too, but the library does not. */
const MORE_BLOCKS = [
  ..."address caption center dd details dl dt fieldset figcaption figure legend".split(" "),
  ...["option", "summary", "tr", 'span[style*="display:block"]', 'span[style*="display: block"]'],
];
const ENTITIES: Record<string, string> = {
  "&": "amp",
  "<": "lt",
  ">": "gt",
  '"': "quot",
  "'": "#39",
};

const OPTIONS: HtmlToTextOptions = {
  wordwrap: false,
  limits: { maxDepth: 2 * MAX_DEPTH, ellipsis: CUT_MARK, maxInputLength: Infinity },
  // Mailers put text after </body>, which browsers show.
  baseElements: { selectors: [] },
  selectors: [
    { selector: "a", options: { hideLinkHrefIfSameAsText: true } },
    { selector: "title", format: "skip" },
    { selector: "img", format: "description" },
    { selector: "sup", format: "exponent" },
    { selector: "sub", format: "inlineSurround", options: { prefix: "_", suffix: "" } },
    // A price that is struck out must not run into the one that replaces it.
    ...formatted(["del", "s", "strike"], "inlineSurround", { prefix: "~", suffix: "~" }),
    ...formatted(MORE_BLOCKS, "block", { leadingLineBreaks: 1, trailingLineBreaks: 1 }),
    ...formatted(["td", "th"], "cell"),
    ...formatted(["h1", "h2", "h3", "h4", "h5", "h6"], "paragraph"),
  ],
  formatters: {
    // Mail uses tables for layout, so a row is a line. Tabs part its cells where they are columns.
    cell(cell, walk, builder) {
      if (isLaterColumn(cell)) builder.addLiteral("\t");
      else builder.addInline(" ");
      walk(cell.children, builder);
    },
    // Without a mark, 10 to the power of 3 would read as 103.
    exponent({ children }, walk, builder) {
      if (/^\s*[-+−]?\d/.test(children[0]?.data ?? "")) builder.addInline("^");
      walk(children, builder);
    },
    description: ({ attribs }, _, builder) =>
      builder.addInline((attribs as { alt?: string }).alt ?? ""),
  },
};

function formatted(selectors: string[], format: string, options = {}): SelectorDefinition[] {
  return selectors.map((selector) => ({ selector, format, options }));
}

/** Whether a cell holds no block, and follows another cell in its row. */
function isLaterColumn(cell: DomNode & { prev?: DomNode | null }): boolean {
  let before: typeof cell | null | undefined = cell.prev;
  while (before && before.name !== "td" && before.name !== "th") before = before.prev;
  return !!before && !cell.children.some(({ name = "" }) => BLOCK.test(name));
}

let convert: ((html: string) => string) | undefined;

/** The words that a reader would see, in lines and paragraphs, with each link's address. */
export function textOfHtml(html: string, report: Report): string {
  // The library takes as long to start as the rest of a message takes to read.
  if (!/[<&\0]/.test(html)) return html.replace(/[ \t\r\n\f\u200b]+/g, " ").trim();
  convert ??= compile(OPTIONS);
  const text = convert(withoutDeepTags(html.replaceAll(CUT_MARK, ""), report))
    .replace(/(?<!\t)\t+$/gm, "")
    .replace(/^\n+/, "")
    .trimEnd();
  if (!text.includes(CUT_MARK)) return text;
  report("DEEP_HTML", "HTML is nested too deeply, so the text lacks what stands at […]", "");
  return text.replaceAll(CUT_MARK, "[…]");
}

/** Text that shows as it is written, and cannot be taken for markup. */
export function htmlOfText(text: string): string {
  if (text.trim() === "") return "";
  return `<pre>${text.replace(/[&<>"']/g, (char) => `&${ENTITIES[char]};`)}</pre>`;
}

/** Joins the parts of a body. A comment that one part leaves open would hide those after it. */
export function joinHtml(parts: string[]): string {
  const closed = (html: string, index: number): string =>
    index < parts.length - 1 && html.lastIndexOf("<!--") > html.lastIndexOf("-->")
      ? `${html}-->`
      : html;
  return parts.map(closed).join("\n");
}

/** Drops the tags past the greatest depth, as browsers do, and keeps their words. */
function withoutDeepTags(html: string, report: Report): string {
  const open: string[] = [];
  let firstDropped: string | undefined;
  const shallow = html.replace(TAG, (tag, slash: string, written: string) => {
    const name = written.toLowerCase();
    if (LEAF.test(name)) return tag;
    if (slash) {
      if (open.includes(name)) open.length = open.lastIndexOf(name);
      return tag;
    }
    if (name === "tr" && open.at(-1) === "td") open.pop();
    if (name === open.at(-1) && SELF_CLOSING.test(name)) open.pop();
    const indents = INDENTED.test(name) ? open.filter((each) => INDENTED.test(each)).length : 0;
    if (open.length < MAX_DEPTH && indents < MAX_INDENTS) {
      open.push(name);
      return tag;
    }
    firstDropped ??= tag;
    return BLOCK.test(name) ? "<br>" : "";
  });
  const message = "HTML is nested too deeply, so the text lacks some of its layout and links";
  if (firstDropped) report("DEEP_HTML", message, firstDropped);
  return shallow;
}
