// Spans to a line of parts, in which the marks nest.

import { textProp } from "../../display/format-roles.js";
import type { Spans } from "../../display/layout/spans.js";
import { keptTargetOf, type Target } from "../../display/links.js";
import { footnoteNameOf, isMarkup } from "../../display/markup.js";
import type { ShownSpan } from "../../display/shown-text.js";
import { escapeText, targetSource } from "./escapes.js";
import { CODE_LOOK, DELIMITED, REPEAT_PROPERTY, TAGGED } from "./marks.js";
import { spell, type Part } from "./spell-parts.js";

/** Something that wraps a stretch of text. Marks with one key are the same. */
interface Mark {
  key: string;
  /** A link is never split. Any other mark must touch the words that it encloses. */
  isLink?: boolean;
  wrap: (parts: Part[]) => Part[];
}

/** Words, white space or a line break, with the marks that are still to be applied. */
interface Piece {
  part: Part;
  isSpace: boolean;
  marks: readonly Mark[];
}

const WEB_ADDRESS = /^[a-z][a-z\d+.-]{1,31}:[^\s<>]*$/i;
const MAIL_ADDRESS = /^[\w.+-]{1,64}@[a-z\d]+(?:[.-][a-z\d]{1,20}){1,8}$/i;

/** Headings and table cells are `isOneLine`, so their breaks are `<br>`. */
export function inlineSource(spans: Spans, isOneLine = false): string {
  const pieces: Piece[] = [];
  for (const span of spans) {
    const marks = marksOf(span);
    const markup = markupOf(span);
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
  return spell(nest(withoutBlanksAtBreaks(pieces)), isOneLine);
}

export function imageSource(alt: string, target: Target): string {
  const surroundings = { before: "[", after: "]", isInBrackets: true, isNearMath: true };
  return `![${escapeText(alt, surroundings)}]${targetSource(target)}`;
}

function markupOf(span: ShownSpan): Part | undefined {
  if (isMarkup(span, "html", "hidden", "alert")) return source(span.text);
  if (isMarkup(span, "math")) return { kind: "math", text: span.text };
  const footnote = footnoteNameOf(span);
  return footnote === undefined ? undefined : source(`[^${footnote}]`);
}

function partsOf(text: string, span: ShownSpan): Part[] {
  if (text === "") return [];
  const image = keptTargetOf(span, "Image");
  if (image) return [source(imageSource(text === image.url ? "" : text, image))];
  if (span.looks.includes(CODE_LOOK)) return [{ kind: "code", text }];
  const words = text.trim();
  const from = text.length - text.trimStart().length;
  const blanks = (spaces: string): string[] => spaces.match(/[ \t]+|[^ \t]+/g) ?? [];
  return [...blanks(text.slice(0, from)), words, ...blanks(text.slice(from + words.length))]
    .filter(Boolean)
    .map((text) => ({ kind: "text", text }));
}

/** Markdown would ignore them, or need them spelled as `&#x20;`. */
function withoutBlanksAtBreaks(pieces: Piece[]): Piece[] {
  const afterBreaks = (list: Piece[]): Piece[] => {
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
function marksOf(span: ShownSpan): Mark[] {
  const marks: Mark[] = [];
  const link = keptTargetOf(span, "Link");
  if (link) {
    const key = JSON.stringify([link, textProp(span, REPEAT_PROPERTY)]);
    marks.push({ key, isLink: true, wrap: (parts) => linked(parts, link) });
  }
  if (span.looks === "") return marks;
  for (const { mark: text, looks } of DELIMITED) {
    if (!looks.test(span.looks)) continue;
    const wrap: Mark["wrap"] = (parts) => [
      { kind: "open", text },
      ...parts,
      { kind: "close", text },
    ];
    marks.push({ key: text, wrap });
  }
  for (const [name, look] of TAGGED) {
    if (!span.looks.includes(look) || (name === "sup" && isMarkup(span, "footnote"))) continue;
    marks.push({
      key: name,
      wrap: (parts) => [source(`<${name}>`), ...parts, source(`</${name}>`)],
    });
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
  for (const part of parts) part.isInBrackets = true;
  return [source("["), ...parts, source(`]${targetSource(target)}`)];
}

function source(text: string): Part {
  return { kind: "source", text };
}

/** Runs of marks overlap freely, but Markdown nests: the mark that reaches furthest goes outside. */
function nest(pieces: readonly Piece[]): Part[] {
  const parts: Part[] = [];
  for (let from = 0, to; from < pieces.length; from = to) {
    let outer: Mark | undefined;
    to = from;
    for (const mark of pieces[from].marks) {
      const end = reach(pieces, from, mark);
      if (end > to) [outer, to] = [mark, end];
    }
    if (outer === undefined) {
      append(parts, pieces[to++].part);
      continue;
    }
    const { key } = outer;
    const inner = pieces
      .slice(from, to)
      .map((piece) => ({ ...piece, marks: piece.marks.filter((mark) => mark.key !== key) }));
    for (const part of outer.wrap(nest(inner))) parts.push(part);
  }
  return parts;
}

function reach(pieces: readonly Piece[], from: number, { key, isLink }: Mark): number {
  const linkAt = (at: number): string | undefined =>
    pieces[at]?.marks[0]?.isLink ? pieces[at].marks[0].key : undefined;
  const isBlankAt = (at: number): boolean => pieces[at].isSpace && !linkAt(at);
  const splitsLink = (at: number): boolean => !!linkAt(at) && linkAt(at) === linkAt(at - 1);
  if (!isLink && isBlankAt(from)) return from;
  let to = from;
  while (pieces[to]?.marks.some((mark) => mark.key === key)) to++;
  while (to > from && (isBlankAt(to - 1) || splitsLink(to))) to--;
  return to;
}

function append(parts: Part[], part: Part): void {
  const last = parts.at(-1);
  const isLiteral = part.kind === "text" || part.kind === "code";
  if (isLiteral && last?.kind === part.kind) last.text += part.text;
  else parts.push(part);
}
