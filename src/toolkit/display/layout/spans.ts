// Spans, which are shown text with its looks, and the ways to cut, join and trim them.

import type { Property, Range } from "../../../document/node.js";
import type { TextStyle } from "../style/appearance.js";

/** Characters as they are shown, with their looks. */
export interface ShownSpan {
  text: string;
  looks: string;
  /** The character properties, or at least those that change what is shown. */
  props?: readonly Property[];
  /** What their `Postfix`, or the document's own rules for their looks, change. */
  style?: TextStyle;
  /** The name that these characters declare, which is their `id` on a page. */
  anchor?: string;
  /** Where a site links them to. Unlike a `Link` property, it is trusted. */
  url?: string;
}

/** A stretch of shown text. No span is empty. */
export type Spans = readonly ShownSpan[];

/** Text with no looks. */
export function plain(text: string): Spans {
  return text === "" ? [] : [{ text, looks: "" }];
}

export function textOf(spans: Spans): string {
  let text = "";
  for (const span of spans) text += span.text;
  return text;
}

/** `from` and `to` count UTF-16 units of the shown text. */
export function sliceSpans(spans: Spans, from: number, to = Infinity): Spans {
  const takeUpTo = cursorOn(spans);
  takeUpTo(from, []);
  // A list that grew by `push` keeps room for 16 more.
  return takeUpTo(to, []).slice();
}

/** A copy with another text, made several times quicker than by spreading. */
function withText(span: ShownSpan, text: string, mark: Partial<ShownSpan> = span): ShownSpan {
  const { looks, props, style } = span;
  return { text, looks, props, style, anchor: span.anchor ?? mark.anchor, url: mark.url };
}

/** Gives the characters of each range its other fields. The ranges ascend, and don't overlap. */
export function markSpans(spans: Spans, marks: readonly (Range & Partial<ShownSpan>)[]): Spans {
  return rewrite(spans, marks, (part, mark) => part.map((span) => withText(span, span.text, mark)));
}

/** Where the matches of a global pattern lie in a text. */
export function rangesOf(text: string, pattern: RegExp): Range[] {
  const matches = [...text.matchAll(pattern)];
  return matches.map(({ 0: found, index }) => ({ from: index, to: index + found.length }));
}

export type LinkedRange = Range & { url: string };
export type Edit = Range & { text?: string };

/** Puts each edit's text, or else the `usual` one, in its range. The ranges ascend. */
export function replaceInSpans(spans: Spans, edits: readonly Edit[], usual = ""): Spans {
  return rewrite(spans, edits, (_, { text = usual }) => plain(text));
}

function rewrite<R extends Range>(
  spans: Spans,
  ranges: readonly R[],
  change: (part: Spans, range: R) => Spans,
): Spans {
  if (ranges.length === 0) return spans;
  const takeUpTo = cursorOn(spans);
  const result: ShownSpan[] = [];
  for (const range of ranges) {
    takeUpTo(range.from, result);
    for (const span of change(takeUpTo(range.to, []), range)) result.push(span);
  }
  return takeUpTo(Infinity, result).slice();
}

/** Each call adds to `part` what lies between the last call's `end` and its own. */
function cursorOn(spans: Spans): (end: number, part: ShownSpan[]) => ShownSpan[] {
  let [next, start, at] = [0, 0, 0];
  return (end, part) => {
    while (at < end && next < spans.length) {
      const span = spans[next];
      const text = span.text.slice(at - start, end - start);
      part.push(text.length === span.text.length ? span : withText(span, text));
      at += text.length;
      if (at === start + span.text.length) [next, start] = [next + 1, at];
    }
    return part;
  };
}

export function splitSpans(spans: Spans, separator: "\n" | "\t"): Spans[] {
  if (!spans.some((span) => span.text.includes(separator))) return [spans];
  const parts: Spans[] = [];
  const part: ShownSpan[] = [];
  for (const span of spans) {
    span.text.split(separator).forEach((text, at) => {
      if (at > 0) parts.push(part.splice(0));
      if (text !== "") part.push(withText(span, text));
    });
  }
  parts.push(part.slice());
  return parts;
}

export function joinSpans(parts: readonly Spans[], separator: string): Spans {
  return parts.flatMap((part, at) => (at === 0 ? part : [...plain(separator), ...part]));
}

/**
 * Drops the spaces, tabs and line ends at both ends, but with `keepsIndentation` not those that
 * indent the first line of text. A wide space, as in Japanese, was typed to be seen, and stays.
 */
export function trimSpans(spans: Spans, keepsIndentation = false): Spans {
  const text = textOf(spans);
  let [from, to] = [0, text.length];
  while (to > 0 && " \t\n".includes(text[to - 1])) to--;
  while (from < to && " \t\n".includes(text[from])) from++;
  if (keepsIndentation) from = text.lastIndexOf("\n", from) + 1;
  return to - from === text.length ? spans : sliceSpans(spans, from, to);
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
  return text.replace(/\s\s+|[^\S ]/g, " ").trim();
}

export function withLook(spans: Spans, look: string): Spans {
  return spans.map((span) => ({ ...span, looks: span.looks + look }));
}

/** A comment is in italics, as Cedar showed it. */
export function withCommentLook({ spans, comment }: { spans: Spans; comment: boolean }): Spans {
  return comment ? withLook(spans, "i") : spans;
}
