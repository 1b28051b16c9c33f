// Text as Markdown: its looks and links become marks around a line of parts, which is then spelled.

import { isWholeMarkup, markupOf } from "../../../document/edit/markup.js";
import { footnoteNameOf, isMarkup } from "../../display/format-roles.js";
import { textOf, type ShownSpan, type Spans } from "../../display/layout/spans.js";
import { keptTargetOf, type Target } from "../../display/links.js";
import { nest, type Mark, type Piece } from "../nesting.js";
import { CODE_LOOK, DELIMITED, TAGGED } from "./github-syntax.js";
import { spell, targetSource, type Part } from "./spelling.js";

const WEB_ADDRESS = /^[a-z][a-z\d+.-]{1,31}:[^\s<>]*$/i;
const MAIL_ADDRESS = /^[\w.+-]{1,64}@[a-z\d]+(?:[.-][a-z\d]{1,20}){1,8}$/i;

/** Line ends, and the lines between them. */
const LINES = /\n|[^\n]+/g;
/** The same, but the white space at each end of a line is apart, since marks must stay within it. */
const STRETCHES = /\n|[ \t]+|[^\S \t\n]+|\S(?:[^\n]*\S)?/g;

/** Headings and table cells are `isOneLine`, so their breaks are `<br>`. */
export function inlineSource(spans: Spans, isOneLine = false): string {
  const pieces: Piece<Part>[] = [];
  // At either end of a line, Markdown would ignore blanks, or need them spelled as `&#x20;`.
  const trimEnd = (): void => {
    while (isBlank(pieces.at(-1))) pieces.pop();
  };
  for (const span of spans) {
    const marks = marksOf(span);
    for (const part of partsOf(span)) {
      const isSpace = part.kind === "break" || (part.kind === "text" && part.text.trim() === "");
      if (part.kind === "break") trimEnd();
      const isAtStart = (pieces.at(-1)?.part.kind ?? "break") === "break";
      pieces.push({ part, isSpace, marks });
      if (isAtStart) trimEnd();
    }
  }
  trimEnd();
  const tags = spans.filter((span) => isMarkup(span, "html"));
  return spell(nest(pieces, append), isOneLine) + endOfScript(tags);
}

function isBlank(piece?: Piece<Part>): boolean {
  return !!piece?.isSpace && /^[ \t]/.test(piece.part.text) && !piece.marks[0]?.isLink;
}

/** The end tag of a script or style that raw HTML leaves open, where later text would be run. */
export function endOfScript(html: Spans): string {
  if (html.length === 0) return "";
  let open: string | undefined;
  for (const [, slash, name] of textOf(html).matchAll(/<(\/?)(script|style)(?![^\s/>])/gi)) {
    if (!slash) open ??= name.toLowerCase();
    else if (open === name.toLowerCase()) open = undefined;
  }
  return open ? `</${open}>` : "";
}

function partsOf(span: ShownSpan): Part[] {
  const kind = markupOf(span);
  // A slice may hold half of a tag, which is then text, or half of a comment, which is left out.
  if (kind && isWholeMarkup(kind, span.text)) {
    if (kind === "html" || kind === "hidden" || kind === "alert") return [source(span.text)];
    if (kind === "math") return [{ kind, text: span.text }];
    const footnote = footnoteNameOf(span);
    if (footnote !== undefined) return [source(`[^${footnote}]`)];
  } else if (kind === "hidden") return [];
  const image = keptTargetOf(span, "Image");
  const isCode = span.looks.includes(CODE_LOOK);
  const parts: Part[] = [];
  for (const text of span.text.match(image || isCode ? LINES : STRETCHES) ?? []) {
    if (text === "\n") parts.push({ kind: "break", text });
    else if (!image) parts.push({ kind: isCode ? "code" : "text", text });
    else parts.push(...bracketed("![", text === image.url ? [] : [{ kind: "text", text }], image));
  }
  return parts;
}

/** A link comes first. */
function marksOf(span: ShownSpan): Mark<Part>[] {
  const marks: Mark<Part>[] = [];
  const link = keptTargetOf(span, "Link");
  if (link) {
    const key = JSON.stringify(link);
    marks.push({ key, isLink: true, wrap: (parts) => linked(parts, link) });
  }
  if (span.looks === "") return marks;
  const enclose = (open: Part, close: Part): void => {
    // Spelling changes a part, so each use gets its own.
    marks.push({ key: open.text, wrap: (parts) => [{ ...open }, ...parts, { ...close }] });
  };
  for (const { mark: text, looks } of DELIMITED) {
    if (looks.test(span.looks)) enclose({ kind: "open", text }, { kind: "close", text });
  }
  for (const [name, look] of TAGGED) {
    const isLabel = name === "sup" && isMarkup(span, "footnote");
    if (span.looks.includes(look) && !isLabel) enclose(source(`<${name}>`), source(`</${name}>`));
  }
  return marks;
}

function linked(parts: Part[], target: Target): Part[] {
  const [{ kind, text }] = parts;
  const isAddress =
    (text === target.url && WEB_ADDRESS.test(text)) ||
    (`mailto:${text}` === target.url && MAIL_ADDRESS.test(text));
  if (isAddress && kind === "text" && parts.length === 1 && !target.title) {
    return [source(`<${text}>`)];
  }
  return bracketed("[", parts, target);
}

function bracketed(opening: "[" | "![", parts: Part[], target: Target): Part[] {
  for (const part of parts) part.isInBrackets = true;
  return [source(opening), ...parts, source(`]${targetSource(target)}`)];
}

function source(text: string): Part {
  return { kind: "source", text };
}

function append(parts: Part[], part: Part): void {
  const last = parts.at(-1);
  const isLiteral = part.kind === "text" || part.kind === "code";
  if (isLiteral && last?.kind === part.kind) last.text += part.text;
  else parts.push(part);
}
