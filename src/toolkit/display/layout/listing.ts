// Listings: the blocks of a source file, parted by its headings and pictures, and their lines of code.

import { isMarkup, isRunIn, rankDigit } from "../format-roles.js";
import { barOf, figureOf, pictureOf, remarkOf } from "../pictures.js";
import { plainTextOf } from "../plain-looks.js";
import { asMesaComment } from "../source/source-code.js";
import { isTrueHeading } from "./block-kinds.js";
import type { Block, Code, CodeLine, Section } from "./blocks.js";
import { alignCode } from "./columns.js";
import { indentLines, type Entry } from "./outline.js";
import {
  isBlank,
  sliceSpans,
  splitSpans,
  textOf,
  trimBlankLines,
  trimSpans,
  type Spans,
} from "./spans.js";

/** The tabs of a text file, which `isPlainText`, were typed for a fixed-pitch font. */
export function listingOf(top: readonly Entry[], isSource: boolean, isPlainText: boolean): Block[] {
  const listing = new Listing(isSource, isPlainText);
  listing.addAll(top);
  return listing.finish();
}

export function codeLineOf({ node, spans, comment, style }: Entry, level: number): CodeLine {
  return { spans, comment, level, style, isTypewritten: isTypewritten(node, style) };
}

/** Text in the format `ascii` was typed in a fixed-pitch font, with a stop every 8 characters. */
export function isTypewritten({ format }: Entry["node"], style: Entry["style"]): boolean {
  return format === "ascii" && !style?.tabs;
}

/** Drops the blank lines at both ends. */
export function trimCode({ lines }: Code): void {
  lines.length = lines.findLastIndex((line) => !isBlank(line.spans)) + 1 || 1;
  const first = lines.findIndex((line) => !isBlank(line.spans));
  if (first > 0) lines.splice(0, first);
  for (const line of [lines[0], lines[lines.length - 1]]) line.spans = trimBlankLines(line.spans);
}

class Listing {
  private readonly top: Block[] = [];
  private readonly sections: Section[] = [];
  private lines: CodeLine[] = [];

  constructor(
    private readonly isSource: boolean,
    private readonly isPlainText: boolean,
  ) {}

  /** A heading takes its children, or if it has none the siblings up to the next of its rank. */
  addAll(entries: readonly Entry[], parent?: Entry): void {
    const outer = this.sections.length;
    const digits: number[] = [];
    for (const entry of entries) {
      const isHeading = this.isSource && isSourceHeading(entry, parent);
      if (isHeading) {
        const digit = rankDigit(entry.node) ?? 1;
        while ((digits.at(-1) ?? 0) >= digit) digits.pop();
        this.closeSections(outer + digits.length);
        if (entry.children.length === 0) digits.push(digit);
        this.openSection(entry);
      } else {
        this.add(entry);
      }
      if (entry.children.length === 0) continue;
      this.addAll(entry.children, entry);
      this.closeSections(outer + digits.length);
    }
    this.closeSections(outer);
  }

  finish(): Block[] {
    this.endCode();
    return this.top;
  }

  private add(entry: Entry): void {
    const { node, depth } = entry;
    const bar = node.props && barOf(node);
    if (bar) {
      this.push({ kind: "rule", bar });
      const spans = remarkOf(entry);
      if (spans.length > 0) this.lines.push(codeLineOf({ ...entry, spans }, depth - 1));
    } else if (node.props && pictureOf(node)) {
      this.push({ ...figureOf(entry), level: depth - 1 });
    } else {
      this.lines.push(codeLineOf(entry, depth - 1));
    }
  }

  /** A heading is one line of comment, so that a copy of the page still compiles. */
  private openSection(entry: Entry): void {
    const [first, ...rest] = linesOf(trimSpans(entry.spans), true);
    const heading = trimSpans(sliceSpans(first, /^-*/.exec(textOf(first))![0].length));
    const rank = this.sections.length + 1;
    const section: Section = { kind: "section", heading, rank, style: entry.style, blocks: [] };
    this.push(section);
    this.sections.push(section);
    for (const spans of rest) this.lines.push(codeLineOf({ ...entry, spans }, entry.depth - 1));
  }

  private closeSections(count: number): void {
    if (this.sections.length <= count) return;
    this.endCode();
    this.sections.length = count;
  }

  private push(block: Block): void {
    this.endCode();
    (this.sections.at(-1)?.blocks ?? this.top).push(block);
  }

  private endCode(): void {
    const { lines } = this;
    this.lines = [];
    if (lines.every((line) => isBlank(line.spans))) return;
    const { isSource, isPlainText } = this;
    const code: Code = { kind: "code", lines, isSource, wraps: isSource, keepsTabs: isPlainText };
    if (isSource) code.info = "mesa";
    trimCode(code);
    this.push(code);
  }
}

/** One that is no comment is code that was given the format to stand out. */
function isSourceHeading(entry: Entry, parent?: Entry): boolean {
  const { role, comment, node, text } = entry;
  if (role !== "heading" || !comment || isRunIn(node) || pictureOf(node)) return false;
  // A comment under a module's first line did not inherit its format by mistake.
  const heading = parent?.comment ? parent : undefined;
  return (
    /^\s*(?:-- *)?(?:(?!--).)*[\p{L}\d]/u.test(text.trim().slice(0, 200)) &&
    isTrueHeading(entry, heading)
  );
}

/** For a format with looks and tab stops. No line holds LF, and in source comments have their `--`. */
export function styledLines({ lines, isSource, keepsTabs }: Code): CodeLine[] {
  const all: CodeLine[] = [];
  for (const line of lines) {
    for (const spans of linesOf(line.spans, line.comment && isSource === true)) {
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
    const shown = line.spans.filter((span) => !isMarkup(span, "hidden"));
    for (const spans of linesOf(shown, line.comment)) {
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
