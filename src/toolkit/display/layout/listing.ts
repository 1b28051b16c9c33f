// Listings: the blocks of a source file, parted by its headings and pictures, and their lines of code.

import { isMarkup, isPicture, isRunIn, rankDigit } from "../format-roles.js";
import { pictureOf } from "../pictures.js";
import { plainTextOf } from "../plain-looks.js";
import { asMesaComment } from "../source/source-code.js";
import { isTrueHeading } from "./block-kinds.js";
import type { Block, Code, CodeLine, Section } from "./blocks.js";
import { alignCode } from "./columns.js";
import { indentLines, type Entry } from "./outline.js";
import { isBlank, plain, sliceSpans, splitSpans, textOf, trimSpans, type Spans } from "./spans.js";

/** Takes all the entries, in order. A text file `keepsTabs`, which were typed for a fixed pitch. */
export function listingOf(entries: Entry[], isSource: boolean, keepsTabs: boolean): Block[] {
  const top: Block[] = [];
  const open: { heading: Entry; section: Section }[] = [];
  const codes: Code[] = [];
  const blocks = (): Block[] => open.at(-1)?.section.blocks ?? top;
  const addLine = (entry: Entry, spans: Spans): void => {
    if (blocks().at(-1)?.kind !== "code") {
      if (isBlank(spans)) return;
      const info = isSource ? "mesa" : undefined;
      codes.push({ kind: "code", lines: [], info, isSource, wraps: isSource, keepsTabs });
      blocks().push(codes[codes.length - 1]);
    }
    codes[codes.length - 1].lines.push(codeLineOf(entry, entry.depth - 1, spans));
  };

  for (const entry of entries) {
    const isHeading = isSource && isSourceHeading(entry);
    while (open.length > 0 && !isUnder(open[open.length - 1].heading, entry, isHeading)) open.pop();
    if (isHeading) {
      // A heading is one line of comment, so that a copy of the page still compiles.
      const [first, ...rest] = linesOf(trimSpans(entry.spans), true);
      const heading = trimSpans(sliceSpans(first, /^-*/.exec(textOf(first))![0].length));
      const rank = open.length + 1;
      const section: Section = { kind: "section", heading, rank, style: entry.style, blocks: [] };
      blocks().push(section);
      open.push({ heading: entry, section });
      for (const spans of rest) addLine(entry, spans);
    } else if (isPicture(entry.node)) {
      const { block, remark } = pictureOf(entry, entry.depth - 1);
      blocks().push(block);
      addLine(entry, remark);
    } else {
      addLine(entry, entry.spans);
    }
  }
  codes.forEach(trimCode);
  return top;
}

/** A heading takes its children, or if it has none the siblings up to the next of its rank. */
function isUnder(heading: Entry, entry: Entry, isHeading: boolean): boolean {
  if (entry.depth !== heading.depth) return entry.depth > heading.depth;
  if (heading.children.length > 0) return false;
  return !isHeading || (rankDigit(entry.node) ?? 1) > (rankDigit(heading.node) ?? 1);
}

/** One that is no comment is code that was given the format to stand out. */
function isSourceHeading(entry: Entry): boolean {
  const { role, comment, node, text, parent } = entry;
  if (role !== "heading" || !comment || isRunIn(node) || isPicture(node)) return false;
  // A comment under a module's first line did not inherit its format by mistake.
  const heading = parent?.comment ? parent : undefined;
  return (
    /^\s*(?:-- *)?(?:(?!--).)*[\p{L}\d]/u.test(text.trim().slice(0, 200)) &&
    isTrueHeading(entry, heading)
  );
}

export function codeLineOf(entry: Entry, level: number, spans = entry.spans): CodeLine {
  return { spans, comment: entry.comment, level, style: entry.style, format: entry.node.format };
}

/** Drops the blank lines at both ends. */
export function trimCode({ lines }: Code): void {
  lines.length = lines.findLastIndex((line) => !isBlank(line.spans)) + 1 || 1;
  const first = lines.findIndex((line) => !isBlank(line.spans));
  if (first > 0) lines.splice(0, first);
  for (const line of [lines[0], lines[lines.length - 1]]) line.spans = trimSpans(line.spans, true);
}

/** For a format with looks and tab stops. No line holds LF, and in source comments have their `--`. */
export function styledLines({ lines, isSource = false, keepsTabs }: Code): CodeLine[] {
  const all = splitLines(lines, isSource);
  if (!keepsTabs) alignCode(all, true);
  return all;
}

/** For a format with no looks. It can't show italics, so all comments get their `--`. */
export function codeText({ lines, isSource, keepsTabs }: Code): string {
  for (const line of lines) line.spans = line.spans.filter((span) => !isMarkup(span, "hidden"));
  const all = splitLines(lines, true);
  for (const line of all) line.spans = plain(plainTextOf(line.spans, line.comment || !isSource));
  if (!keepsTabs) alignCode(all, false);
  return all.map(({ spans, level }) => indentLines(textOf(spans), level)).join("\n");
}

function splitLines(lines: readonly CodeLine[], marksComments: boolean): CodeLine[] {
  const all: CodeLine[] = [];
  for (const { spans: whole, comment, level, style, format } of lines) {
    for (const spans of linesOf(whole, comment && marksComments)) {
      all.push({ spans, comment, level, style, format });
    }
  }
  return all;
}

export function linesOf(spans: Spans, asComment: boolean): Spans[] {
  const lines = splitSpans(spans, "\n");
  if (!asComment) return lines;
  return lines.length === 1 ? asMesaComment(spans) : lines.flatMap(asMesaComment);
}
