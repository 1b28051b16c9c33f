import type { Passage } from "../../display/layout/blocks.js";
import type { Spans } from "../../display/layout/spans.js";
import { targetOf, type Target } from "../../display/links.js";
import type { ShownSpan } from "../../display/shown-text.js";
import { element, NO_ATTRIBUTES, type Json } from "./elements.js";

/** Something that wraps text. Neighbours with equal keys share it; "" means that a span has none. */
interface Mark {
  keyOf(span: ShownSpan): string;
  wrap(content: Json[], first: ShownSpan): Json;
}

type Piece = ShownSpan & { note?: Json };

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

/** A word takes 40 characters of JSON. Past this much text, a line's words share one element. */
const MAX_SPLIT_TEXT = 1_000_000;

export class InlineWriter {
  private charactersLeft = MAX_SPLIT_TEXT;

  constructor(private readonly noteFor: (span: ShownSpan) => Json | undefined) {}

  /** Comments are in italics, as Cedar showed them. */
  passage({ spans, comment }: Passage): Json[] {
    return this.inlines(
      comment ? spans.map((span) => ({ ...span, looks: `${span.looks}i` })) : spans,
    );
  }

  inlines(spans: Spans): Json[] {
    const shown = spans.map((span): Piece => {
      const note = span.props && this.noteFor(span);
      // pandoc raises a note's number itself.
      return note ? { text: span.text, looks: span.looks.replaceAll("u", ""), note } : span;
    });
    return this.marked(shown, MARKS);
  }

  words(text: string, isCode = false): Json[] {
    const keepsLines = isCode || (this.charactersLeft -= text.length) < 0;
    const parts = text.match(keepsLines ? /\n|[^\n]+/g : /\n|[ \t]+|[^\n \t]+/g) ?? [];
    return parts.map((part) => {
      if (part === "\n") return LINE_BREAK;
      if (/^[ \t]+$/.test(part)) return SPACE;
      return isCode ? element("Code", NO_ATTRIBUTES, part) : element("Str", part);
    });
  }

  private marked(pieces: readonly Piece[], marks: readonly Mark[]): Json[] {
    const next = marks.findIndex((mark) => pieces.some((piece) => mark.keyOf(piece) !== ""));
    if (next < 0) {
      return pieces.flatMap(
        ({ text, looks, note }) => note ?? this.words(text, looks.includes("f")),
      );
    }
    const [mark, ...inner] = marks.slice(next);
    const groups: { key: string; pieces: Piece[] }[] = [];
    for (const piece of pieces) {
      const key = mark.keyOf(piece);
      if (groups.at(-1)?.key !== key) groups.push({ key, pieces: [] });
      groups.at(-1)!.pieces.push(piece);
    }
    return groups.flatMap(({ key, pieces }) => {
      const content = this.marked(pieces, inner);
      return key === "" ? content : spaceOutside(content, (words) => mark.wrap(words, pieces[0]));
    });
  }
}

/** pandoc's writers expect it: Markdown's marks, for one, must touch their words. */
function spaceOutside(content: Json[], wrap: (words: Json[]) => Json): Json[] {
  const isWord = (inline: Json): boolean => inline !== SPACE && inline !== LINE_BREAK;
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
