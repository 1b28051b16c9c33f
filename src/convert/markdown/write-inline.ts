import type { Association, PhrasingContent } from "mdast";
import { isMarkup } from "../../display/markup.js";
import type { ShownSpan } from "../../display/shown-text.js";
import type { Spans } from "../../display/layout/spans.js";
import { keptTargetOf } from "../../display/links.js";
import { CODE_LOOK, DELIMITED, TAGGED } from "./marks.js";

/** Something that wraps a stretch of text. Marks with one key are the same. */
interface Mark {
  key: string;
  /** Markdown's delimiters must touch the words that they enclose. */
  shedsSpace?: boolean;
  wrap: (children: PhrasingContent[]) => PhrasingContent[];
}

/** Words, white space or a line break, with the marks that are still to be applied. */
interface Piece {
  content: PhrasingContent;
  isSpace: boolean;
  marks: Mark[];
}

/** Headings and table cells are one line of Markdown, so their breaks are `<br>`. */
export function toPhrasing(spans: Spans, breaks: "break" | "html" = "break"): PhrasingContent[] {
  const pieces: Piece[] = [];
  for (const span of spans) {
    const marks = marksOf(span);
    const markup = markupOf(span);
    if (markup) {
      pieces.push({ content: markup, isSpace: false, marks });
      continue;
    }
    span.text.split("\n").forEach((line, index) => {
      if (index > 0) {
        const content: PhrasingContent =
          breaks === "html" ? { type: "html", value: "<br>" } : { type: "break" };
        pieces.push({ content, isSpace: true, marks });
      }
      for (const content of contentsOf(line, span)) {
        pieces.push({ content, isSpace: isSpace(content), marks });
      }
    });
  }
  return nest(withoutSpaceAtBreaks(pieces));
}

function markupOf(span: ShownSpan): PhrasingContent | undefined {
  if (isMarkup(span, "html", "hidden")) return { type: "html", value: span.text };
  const footnote = footnoteOf(span);
  return footnote && { type: "footnoteReference", ...footnote };
}

export function footnoteOf(span: ShownSpan): Association | undefined {
  const label = isMarkup(span, "footnote") && /^\[(\S+)\]$/.exec(span.text)?.[1];
  return label ? { label, identifier: label } : undefined;
}

function contentsOf(text: string, span: ShownSpan): PhrasingContent[] {
  if (text === "") return [];
  const image = keptTargetOf(span, "Image");
  if (image) return [{ type: "image", ...image, alt: text === image.url ? "" : text }];
  if (span.looks.includes(CODE_LOOK)) return [{ type: "inlineCode", value: text }];
  const words = text.trim();
  const from = text.length - text.trimStart().length;
  return [text.slice(0, from), words, text.slice(from + words.length)]
    .filter(Boolean)
    .map((value) => ({ type: "text", value }));
}

function isSpace(content: PhrasingContent): boolean {
  return content.type === "text" && content.value.trim() === "";
}

/** Markdown would ignore it, or need it spelled as `&#x20;`. */
function withoutSpaceAtBreaks(pieces: Piece[]): Piece[] {
  const afterBreaks = (list: Piece[]): Piece[] => {
    let atLineStart = true;
    return list.filter((piece) => {
      if (isSpace(piece.content)) return !atLineStart;
      atLineStart = piece.isSpace;
      return true;
    });
  };
  return afterBreaks(afterBreaks(pieces).reverse()).reverse();
}

function marksOf(span: ShownSpan): Mark[] {
  const marks: Mark[] = [];
  const link = keptTargetOf(span, "Link");
  if (link) {
    const key = JSON.stringify(link);
    marks.push({ key, wrap: (children) => [{ type: "link", ...link, children }] });
  }
  for (const { type, looks } of DELIMITED) {
    if (!looks.test(span.looks)) continue;
    marks.push({ key: type, shedsSpace: true, wrap: (children) => [{ type, children }] });
  }
  for (const [name, look] of TAGGED) {
    if (!span.looks.includes(look) || footnoteOf(span)) continue;
    const tag = (value: string): PhrasingContent => ({ type: "html", value });
    const wrap: Mark["wrap"] = (children) => [tag(`<${name}>`), ...children, tag(`</${name}>`)];
    marks.push({ key: name, shedsSpace: true, wrap });
  }
  return marks;
}

/** Runs of marks overlap freely, but Markdown nests: the mark that reaches furthest goes outside. */
function nest(pieces: readonly Piece[]): PhrasingContent[] {
  const contents: PhrasingContent[] = [];
  for (let from = 0, to; from < pieces.length; from = to) {
    let outer: Mark | undefined;
    to = from;
    for (const mark of pieces[from].marks) {
      const end = reach(pieces, from, mark);
      if (end > to) [outer, to] = [mark, end];
    }
    if (outer === undefined) {
      append(contents, pieces[to++].content);
      continue;
    }
    const { key } = outer;
    const inner = pieces
      .slice(from, to)
      .map((piece) => ({ ...piece, marks: piece.marks.filter((mark) => mark.key !== key) }));
    for (const content of outer.wrap(nest(inner))) contents.push(content);
  }
  return contents;
}

function reach(pieces: readonly Piece[], from: number, { key, shedsSpace }: Mark): number {
  if (shedsSpace && pieces[from].isSpace) return from;
  let to = from;
  while (pieces[to]?.marks.some((mark) => mark.key === key)) to++;
  while (shedsSpace && pieces[to - 1].isSpace) to--;
  return to;
}

function append(contents: PhrasingContent[], content: PhrasingContent): void {
  const last = contents.at(-1);
  const isLiteral = content.type === "text" || content.type === "inlineCode";
  if (isLiteral && last?.type === content.type) last.value += content.value;
  else contents.push({ ...content });
}
