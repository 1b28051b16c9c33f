// The lines of a block of code, as an exporter writes them.

import { indentLines } from "../indent.js";
import { plainTextOf } from "../plain-looks.js";
import { textOf } from "../shown-text.js";
import { asMesaComment } from "../source/mesa-comments.js";
import type { Code, CodeLine } from "./blocks.js";
import { splitSpans, type Spans } from "./spans.js";
import { alignCode } from "./tabs/code-tabs.js";

/** For a format with looks and tab stops. No line holds LF, and in source comments have their `--`. */
export function styledLines({ lines, isSource, keepsTabs }: Code): CodeLine[] {
  const all: CodeLine[] = [];
  for (const line of lines) {
    for (const spans of linesOf(line.spans, line.comment && isSource)) {
      all.push(withSpans(line, spans));
    }
  }
  if (!keepsTabs) alignCode(all, true);
  return all;
}

/** For a format with no looks. It can't show italics, so all comments get their `--`. */
export function codeText({ lines, isSource, keepsTabs }: Code): string {
  const all: CodeLine[] = [];
  for (const line of lines) {
    for (const spans of linesOf(line.spans, line.comment)) {
      const text = plainTextOf(spans, line.comment || !isSource);
      all.push(withSpans(line, text === "" ? [] : [{ text, looks: "" }]));
    }
  }
  if (!keepsTabs) alignCode(all, false);
  return all.map(({ spans, level }) => indentLines(textOf(spans), level)).join("\n");
}

export function linesOf(spans: Spans, asComment: boolean): Spans[] {
  const lines = splitSpans(spans, "\n");
  if (!asComment) return lines;
  return lines.length === 1 ? asMesaComment(spans) : lines.flatMap(asMesaComment);
}

/** Several times quicker than spreading. */
function withSpans({ comment, level, style, isTypewritten }: CodeLine, spans: Spans): CodeLine {
  return { spans, comment, level, style, isTypewritten };
}
