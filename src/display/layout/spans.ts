import { textOf, type ShownSpan } from "../shown-text.js";

/** A stretch of shown text. No span is empty. */
export type Spans = readonly ShownSpan[];

/** `from` and `to` count UTF-16 units of the shown text. */
export function sliceSpans(spans: Spans, from: number, to = Infinity): Spans {
  const slice: ShownSpan[] = [];
  let start = 0;
  for (const span of spans) {
    const text = span.text.slice(Math.max(from - start, 0), Math.max(to - start, 0));
    if (text !== "") slice.push(text === span.text ? span : { ...span, text });
    start += span.text.length;
  }
  return slice;
}

export function splitSpans(spans: Spans, separator: "\n" | "\t"): Spans[] {
  const parts: ShownSpan[][] = [[]];
  for (const span of spans) {
    span.text.split(separator).forEach((text, index) => {
      if (index > 0) parts.push([]);
      if (text !== "") parts[parts.length - 1].push({ ...span, text });
    });
  }
  return parts;
}

export function joinSpans(parts: readonly Spans[], separator: string): Spans {
  const between = { text: separator, looks: "" };
  return parts.flatMap((part, index) => (index === 0 ? part : [between, ...part]));
}

export function trimSpans(spans: Spans): Spans {
  const text = textOf(spans);
  return sliceSpans(spans, text.length - text.trimStart().length, text.trimEnd().length);
}

/** Drops the blank lines at both ends, but not the first line's indentation. */
export function trimBlankLines(spans: Spans): Spans {
  const text = textOf(spans);
  const from = text.lastIndexOf("\n", text.length - text.trimStart().length) + 1;
  return sliceSpans(spans, from, text.trimEnd().length);
}

export function isBlank(spans: Spans): boolean {
  return spans.every((span) => span.text.trim() === "");
}

/** Whether there is visible text, and all of it has one of `looks`. */
export function allHave(spans: Spans, looks: RegExp): boolean {
  const visible = spans.filter((span) => span.text.trim() !== "");
  return visible.length > 0 && visible.every((span) => looks.test(span.looks));
}

/** The text on one line, with single spaces. */
export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}
