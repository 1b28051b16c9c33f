// The blocks of a source file: code, parted by its headings and its pictures.

import { barOf } from "../drawing.js";
import { isRunIn, rankDigit } from "../format-roles.js";
import { pictureOf } from "../picture-label.js";
import { textOf } from "../shown-text.js";
import { isTrueHeading } from "./block-kinds.js";
import type { Block, Code, CodeLine, Section } from "./blocks.js";
import { linesOf } from "./code-lines.js";
import { figureOf, remarkOf } from "./figures.js";
import { flatten, type Entry } from "./outline.js";
import { isBlank, sliceSpans, trimBlankLines, trimSpans } from "./spans.js";

export interface ListingOptions {
  isSource: boolean;
  /** It is a text file, whose tabs were typed for a fixed-pitch font. */
  isPlainText: boolean;
}

export function listingOf(top: readonly Entry[], options: ListingOptions): Block[] {
  const listing = new Listing(options);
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
  lines.splice(
    0,
    Math.max(
      0,
      lines.findIndex((line) => !isBlank(line.spans)),
    ),
  );
  for (const line of [lines[0], lines[lines.length - 1]]) line.spans = trimBlankLines(line.spans);
}

class Listing {
  private readonly top: Block[] = [];
  private readonly sections: Section[] = [];
  private lines: CodeLine[] = [];

  constructor(private readonly options: ListingOptions) {}

  /** A heading takes its children, or if it has none the siblings up to the next of its rank. */
  addAll(entries: readonly Entry[], parent?: Entry): void {
    const outer = this.sections.length;
    const digits: number[] = [];
    for (const entry of entries) {
      const isHeading = this.options.isSource && isSourceHeading(entry, parent);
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
    const { node, depth, embedded } = entry;
    const bar = node.props && barOf(node);
    if (embedded) {
      const lines = flatten(embedded).map((inner) => codeLineOf(inner, depth + inner.depth - 2));
      for (const line of lines) this.lines.push({ ...line, comment: true });
      this.addRemark(entry);
    } else if (bar) {
      this.push({ kind: "rule", bar });
      this.addRemark(entry);
    } else if (node.props && pictureOf(node)) {
      this.push({ ...figureOf(entry), level: depth - 1 });
    } else {
      this.lines.push(codeLineOf(entry, depth - 1));
    }
  }

  private addRemark(entry: Entry): void {
    const spans = remarkOf(entry);
    if (spans.length > 0) this.lines.push(codeLineOf({ ...entry, spans }, entry.depth - 1));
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
    const { isSource, isPlainText } = this.options;
    const info = isSource ? "mesa" : undefined;
    const code: Code = {
      kind: "code",
      lines,
      info,
      isSource,
      wraps: isSource,
      keepsTabs: isPlainText,
    };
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
