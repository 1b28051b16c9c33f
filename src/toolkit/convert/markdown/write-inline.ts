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

/** Headings and table cells are `isOneLine`, so their breaks are `<br>`. */
export function inlineSource(spans: Spans, isOneLine = false): string {
  const pieces: Piece<Part>[] = [];
  for (const span of spans) {
    const marks = marksOf(span);
    const kind = markupOf(span);
    // A slice may hold half of a tag, which is then text, or half of a comment, which is left out.
    const isWhole = kind && isWholeMarkup(kind, span.text);
    if (kind === "hidden" && !isWhole) continue;
    const markup = isWhole && markupPart(span);
    if (markup) {
      pieces.push({ part: markup, isSpace: false, marks });
      continue;
    }
    span.text.split("\n").forEach((line, index) => {
      if (index > 0) pieces.push({ part: { kind: "break", text: "\n" }, isSpace: true, marks });
      for (const part of partsOf(line, span)) {
        pieces.push({ part, isSpace: part.kind === "text" && part.text.trim() === "", marks });
      }
    });
  }
  const tags = spans.filter((span) => isMarkup(span, "html"));
  return spell(nest(withoutBlanksAtBreaks(pieces), append), isOneLine) + endOfScript(tags);
}

/** The end tag of a script or style that raw HTML leaves open, where later text would be run. */
export function endOfScript(html: Spans): string {
  let open: string | undefined;
  for (const [, slash, name] of textOf(html).matchAll(/<(\/?)(script|style)(?![^\s/>])/gi)) {
    if (!slash) open ??= name.toLowerCase();
    else if (open === name.toLowerCase()) open = undefined;
  }
  return open ? `</${open}>` : "";
}

function markupPart(span: ShownSpan): Part | undefined {
  if (isMarkup(span, "html", "hidden", "alert")) return source(span.text);
  if (isMarkup(span, "math")) return { kind: "math", text: span.text };
  const footnote = footnoteNameOf(span);
  return footnote === undefined ? undefined : source(`[^${footnote}]`);
}

function partsOf(text: string, span: ShownSpan): Part[] {
  if (text === "") return [];
  const image = keptTargetOf(span, "Image");
  if (image) return bracketed("![", text === image.url ? [] : [{ kind: "text", text }], image);
  if (span.looks.includes(CODE_LOOK)) return [{ kind: "code", text }];
  const words = text.trim();
  const from = text.length - text.trimStart().length;
  const blanks = (spaces: string): string[] => spaces.match(/[ \t]+|[^ \t]+/g) ?? [];
  return [...blanks(text.slice(0, from)), words, ...blanks(text.slice(from + words.length))]
    .filter(Boolean)
    .map((text) => ({ kind: "text", text }));
}

/** Markdown would ignore them, or need them spelled as `&#x20;`. */
function withoutBlanksAtBreaks(pieces: Piece<Part>[]): Piece<Part>[] {
  const afterBreaks = (list: Piece<Part>[]): Piece<Part>[] => {
    let atLineStart = true;
    return list.filter(({ part, isSpace, marks }) => {
      if (isSpace && /^[ \t]/.test(part.text) && !marks[0]?.isLink) return !atLineStart;
      atLineStart = part.kind === "break";
      return true;
    });
  };
  return afterBreaks(afterBreaks(pieces).reverse()).reverse();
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
