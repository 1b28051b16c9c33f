import { replaceInSpans, splitSpans, type Spans } from "../layout/spans.js";
import { textOf } from "../shown-text.js";

const MARK = { text: "-- ", looks: "" };

/**
 * One line of a comment node as Mesa comments, with its looks. Mesa ends a comment at the next `--`
 * as well as at the line's end, so dashes within the text must not let the rest out as code.
 */
export function asMesaComment(line: Spans): Spans[] {
  const text = textOf(line);
  if (needsOnlyMark(text)) return [[MARK, ...line]];
  const body = text.trim();
  if (body === "") return [[]];
  const start = text.length - text.trimStart().length;
  const isMarked = body.startsWith("--");
  const edits = isMarked ? [] : [{ from: start, to: start, text: "-- " }];
  if (!body.includes("--")) return [replaceInSpans(line, edits)];

  // The indentation is repeated only while it is short, which keeps the output linear.
  const nextLine = `\n${text.slice(0, Math.min(start, 32))}--`;
  for (const { 0: found, 1: dashes, index } of body.matchAll(/ ?(-{2,})/g)) {
    const [from, to] = [start + index, start + index + found.length];
    if (index > 0 && dashes.length === 2) {
      if (index + found.length < body.length) edits.push({ from, to, text: nextLine });
      continue;
    }
    // In a rule of dashes, each four close the comment and open it again.
    const extra = (dashes.length - (index === 0 ? 2 : 0)) % 4;
    if (extra >= 2) edits.push({ from: to, to, text: "-".repeat(4 - extra) });
  }
  return splitSpans(replaceInSpans(line, edits), "\n");
}

/** The same for lines of plain text. */
export function asCommentText(text: string): string {
  if (text === "" || needsOnlyMark(text)) return text && MARK.text + text;
  const lines = splitSpans([{ text, looks: "" }], "\n");
  return lines.flatMap(asMesaComment).map(textOf).join("\n");
}

function needsOnlyMark(text: string): boolean {
  return /^\S/.test(text) && !text.includes("--") && !text.includes("\n");
}
