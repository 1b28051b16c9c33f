// Text as pandoc's inline elements. An element's fields are those of its constructor in pandoc-types.

import { footnoteNameOf } from "../../display/format-roles.js";
import type { ShownSpan, Spans } from "../../display/layout/spans.js";
import { targetOf, type Target, type TargetKind } from "../../display/links.js";
import { nest, type Mark, type Piece } from "../nesting.js";

export interface Element {
  t: string;
  c?: unknown;
}

/** No id, no classes and no pairs. */
export const NO_ATTRIBUTES = ["", [], []];

/** A lone field stands for itself, and several make a list. */
export function element(t: string, ...fields: unknown[]): Element {
  return { t, c: fields.length > 1 ? fields : fields[0] };
}

const SPACE = element("Space");
const LINE_BREAK = element("LineBreak");

const LOOKS = Object.entries({
  Strong: /[ban]/,
  Emph: /[ice]/,
  Underline: /z/,
  Strikeout: /y/,
  Subscript: /d/,
  Superscript: /u/,
});

/**
 * pandoc copies whatever an image names into its output, so it gets only a picture in or below the
 * current folder. It decodes `%`, which may therefore spell only a space or a letter beyond ASCII.
 */
const EMBEDDABLE =
  /^(?!\/|.*\.\.)(?:[^:?#%\\\n]|%20|%[89a-f][\da-f])+\.(?:png|jpe?g|gif|svg|webp|bmp|tiff?)$/is;

/** A word takes 40 characters of JSON. Past this much text, a line's words share one element. */
const MAX_SPLIT_TEXT = 1_000_000;

const [LINES, WORDS] = [/\n|[^\n]+/g, /\n|[ \t]+|[^\n \t]+/g];

export class InlineWriter {
  /** By a footnote's name, the one element that stands for its label wherever that occurs. */
  labels? = new Map<string, Element>();
  private charactersLeft = MAX_SPLIT_TEXT;

  inlines(spans: Spans): Element[] {
    const pieces: Piece<Element>[] = [];
    for (const span of spans) {
      const note = this.labelFor(span);
      // pandoc raises a note's number itself.
      const marks = marksOf(note ? { ...span, looks: span.looks.replaceAll("u", "") } : span);
      for (const part of note ? [note] : this.words(span.text, span.looks.includes("f"))) {
        pieces.push({ part, isSpace: part === SPACE || part === LINE_BREAK, marks });
      }
    }
    return nest(pieces, (parts, part) => parts.push(part));
  }

  words(text: string, isCode = false): Element[] {
    const keepsLines = isCode || (this.charactersLeft -= text.length) < 0;
    // pandoc refuses a lone surrogate.
    const parts = text.toWellFormed().match(keepsLines ? LINES : WORDS) ?? [];
    return parts.map((part) => {
      if (part === "\n") return LINE_BREAK;
      if (part === " " || /^[ \t]+$/.test(part)) return SPACE;
      return isCode ? element("Code", NO_ATTRIBUTES, part) : element("Str", part);
    });
  }

  private labelFor(span: ShownSpan): Element | undefined {
    const name = footnoteNameOf(span)?.toLowerCase();
    if (name === undefined) return undefined;
    if (!this.labels?.has(name)) this.labels?.set(name, element("Str", span.text.toWellFormed()));
    return this.labels?.get(name);
  }
}

function marksOf(span: ShownSpan): Mark<Element>[] {
  const looks = LOOKS.filter(([, pattern]) => pattern.test(span.looks)).map(([key]) => {
    return { key, wrap: (content: Element[]) => [element(key, content)] };
  });
  if (!span.props) return looks;
  const [link, image] = [targetOf(span, "Link"), targetOf(span, "Image")];
  const embedded = image && EMBEDDABLE.test(image.url) ? image : undefined;
  const linked = link ?? (embedded ? undefined : image);
  return [...targetMark("Link", linked), ...looks, ...targetMark("Image", embedded)];
}

function targetMark(kind: TargetKind, target?: Target): Mark<Element>[] {
  if (!target) return [];
  const fields = [target.url, target.title ?? ""];
  const wrap = (content: Element[]): Element[] => [element(kind, NO_ATTRIBUTES, content, fields)];
  return [{ key: [kind, ...fields].join("\n"), isLink: kind === "Link", wrap }];
}
