import type { Passage } from "../../display/layout/blocks.js";
import type { Spans } from "../../display/layout/spans.js";
import { targetOf, type Target } from "../../display/links.js";
import type { ShownSpan } from "../../display/shown-text.js";
import { element, NO_ATTRIBUTES, type Element } from "./elements.js";

/** Something that wraps text. Neighbours with equal keys share it; "" means that a span has none. */
interface Mark {
  keyOf(span: ShownSpan): string;
  wrap(content: Element[], first: ShownSpan): Element;
}

const SPACE = element("Space");
const LINE_BREAK = element("LineBreak");

/** Outermost first. */
const MARKS: Mark[] = [
  target("Link"),
  look("Strong", /[ban]/),
  look("Emph", /[ice]/),
  look("Underline", /z/),
  look("Strikeout", /y/),
  look("Subscript", /d/),
  look("Superscript", /u/),
  target("Image"),
];

export function inlinesOf(spans: Spans, marks: readonly Mark[] = MARKS): Element[] {
  const next = marks.findIndex((mark) => spans.some((span) => mark.keyOf(span) !== ""));
  if (next < 0) return spans.flatMap(({ text, looks }) => wordsOf(text, looks.includes("f")));
  const [mark, ...inner] = marks.slice(next);
  const groups: { key: string; spans: ShownSpan[] }[] = [];
  for (const span of spans) {
    const key = mark.keyOf(span);
    if (groups.at(-1)?.key !== key) groups.push({ key, spans: [] });
    groups.at(-1)!.spans.push(span);
  }
  return groups.flatMap(({ key, spans }) => {
    const content = inlinesOf(spans, inner);
    return key === "" ? content : spaceOutside(content, (words) => mark.wrap(words, spans[0]));
  });
}

/** Comments are in italics, as Cedar showed them. */
export function withComment({ spans, comment }: Passage): Spans {
  return comment ? spans.map((span) => ({ ...span, looks: `${span.looks}i` })) : spans;
}

export function wordsOf(text: string, isCode = false): Element[] {
  const parts = text.match(isCode ? /\n|[^\n]+/g : /\n|[ \t]+|[^\n \t]+/g) ?? [];
  return parts.map((part) => {
    if (part === "\n") return LINE_BREAK;
    if (/^[ \t]+$/.test(part)) return SPACE;
    return isCode ? element("Code", NO_ATTRIBUTES, part) : element("Str", part);
  });
}

/** pandoc's writers expect it: Markdown's marks, for one, must touch their words. */
function spaceOutside(content: Element[], wrap: (words: Element[]) => Element): Element[] {
  const isWord = (inline: Element): boolean => inline !== SPACE && inline !== LINE_BREAK;
  const [from, to] = [content.findIndex(isWord), content.findLastIndex(isWord) + 1];
  if (from < 0) return content;
  return [...content.slice(0, from), wrap(content.slice(from, to)), ...content.slice(to)];
}

function look(name: string, looks: RegExp): Mark {
  return {
    keyOf: (span) => (looks.test(span.looks) ? name : ""),
    wrap: (content) => element(name, content),
  };
}

function target(kind: "Link" | "Image"): Mark {
  const fields = ({ url, title = "" }: Target): string[] => [url, title];
  return {
    keyOf(span) {
      const found = span.props && targetOf(span, kind);
      return found ? fields(found).join("\n") : "";
    },
    wrap: (content, first) => element(kind, NO_ATTRIBUTES, content, fields(targetOf(first, kind)!)),
  };
}
