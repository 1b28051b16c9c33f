// Mesa source code: how to tell it from prose, and how its comment nodes get back their `--`.

import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { walkUnchecked, type NodeEntry } from "../../../document/tree.js";
import { roleOf, textProp } from "../format-roles.js";
import { plain, replaceInSpans, splitSpans, textOf, type Spans } from "../layout/spans.js";
import { isLiteral, type DisplayOptions } from "../shown-text.js";

const DIRECTORY = /^\s*DIRECTORY\s*(?:$|\w+\s*(?:[,;:]|USING\b|FROM\b))/;
const MODULE = /^\s*\w+\s*:\s*(?:CEDAR\s+)?(?:DEFINITIONS|PROGRAM|MONITOR|CONFIGURATION)\b/;

/** The tree must be valid. */
export function isSourceDocument({ root }: TiogaDocument, options: DisplayOptions): boolean {
  return isSourceCode(root, walkUnchecked(root), options);
}

/** Judges a document by its nodes in order. A stream can offer only those up to its first statement. */
export function isSourceCode(
  root: TiogaNode,
  entries: Iterable<NodeEntry>,
  { source }: DisplayOptions,
): boolean {
  if (source !== undefined) return source;
  let seemsSource: boolean | undefined;
  let isInOpening = true;
  for (const { node } of entries) {
    if (!/\S/.test(node.text)) continue;
    seemsSource ??= hasCodeStyle(root) || namesMesaFile(node);
    // Some manuals are in the style of source code.
    if (roleOf(node) === "title") seemsSource = false;
    if (isInOpening && isStatement(node)) {
      const text = node.text.slice(0, 200);
      if (!isLiteral(root) && (DIRECTORY.test(text) || MODULE.test(text))) return true;
      isInOpening = false;
    }
    if (!isInOpening && !seemsSource) break;
  }
  return seemsSource ?? false;
}

/** Whether it has text and is no comment. */
export function isStatement({ text, comment }: TiogaNode): boolean {
  return !comment && /\S/.test(text);
}

function hasCodeStyle(root: TiogaNode): boolean {
  return /cedarcode/i.test(textProp(root, "Prefix") ?? "");
}

/** By custom a source file opens with a comment that gives its name, and may name no style. */
function namesMesaFile(node: TiogaNode): boolean {
  const name = /^\s*(-- *)?(?:file: *)?[\w.-]+\.(?:mesa|config)\b/i.exec(node.text.slice(0, 120));
  return name !== null && (node.comment === true || name[1] !== undefined);
}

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
  const lines = splitSpans(plain(text), "\n");
  return lines.flatMap(asMesaComment).map(textOf).join("\n");
}

function needsOnlyMark(text: string): boolean {
  return /^\S/.test(text) && !text.includes("--") && !text.includes("\n");
}
