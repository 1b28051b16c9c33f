// Lines up columns with spaces, for a fixed-pitch font. Authors added tabs to code until it lined up
// in a proportional font, so each run of tabs is one break, and neighbouring lines' breaks line up.

import type { Tabs } from "../style/appearance.js";
import type { CodeLine } from "./blocks.js";
import {
  isBlank,
  joinSpans,
  replaceInSpans,
  splitSpans,
  textOf,
  trimSpans,
  type ShownSpan,
  type Spans,
} from "./spans.js";

const POINTS_PER_CHARACTER = 5;
/** Closer stops, in points, say nothing about where a column belongs. */
const MIN_STOP = 36;
const INDENT_TAB = 4;
const TYPEWRITER_TAB = 8;
const INDENT = /^\s*/;

/** A tab between words. */
export const BREAK = /\S[^\S\t\n]*\t[^\S\n]*\S/;

/** Sibling lines with breaks. */
interface Group {
  level: number;
  tabs?: Tabs;
  lines: CodeLine[];
  cells: Cell[][];
  /** For each break, the column that the tab stops give it. */
  least: Map<number, number>;
}

/**
 * Replaces the tabs in lines that hold no LF, in place. Where the format `hasTabSize`, a tab that
 * goes to an even stop stays, and its line gets a `tabSize`.
 */
export function alignCode(lines: readonly CodeLine[], hasTabSize: boolean): void {
  const groups: Group[] = [];
  /** One for each level at most. Comments, empty lines and nested lines don't part siblings. */
  const open: Group[] = [];
  for (const line of lines) {
    while (open.length > 0 && open[open.length - 1].level > line.level) open.pop();
    let group = open.at(-1)?.level === line.level ? open.at(-1) : undefined;
    if (!group && !line.spans.some((span) => span.text.includes("\t"))) continue;

    const text = textOf(line.spans);
    if (line.format === "ascii" && !line.style?.tabs) {
      // It was typed for a fixed-pitch font.
      line.spans = expandTabs(line.spans, TYPEWRITER_TAB, text);
    } else if (BREAK.test(text)) {
      const tabs = line.style?.tabs;
      if (!group || JSON.stringify(group.tabs) !== JSON.stringify(tabs)) {
        if (group) open.pop();
        group = { level: line.level, tabs, lines: [], cells: [], least: new Map() };
        groups.push(group);
        open.push(group);
      }
      addLine(group, line, text);
    } else if (group && /^\t\t+ *--/.test(text)) {
      // It goes on with the comment that ends the line before.
      const { place } = group.cells.at(-1)!.at(-1)!;
      group.lines.push(line);
      group.cells.push([{ spans: trimSpans(line.spans), place }]);
    } else {
      line.spans = expandTabs(line.spans, INDENT_TAB, INDENT.exec(text)![0]);
      if (group && !line.comment && text.trim() !== "") open.pop();
    }
  }
  for (const group of groups) align(group, hasTabSize);
}

function addLine(group: Group, line: CodeLine, text: string): void {
  const cells: Cell[] = [];
  const parts = splitSpans(expandTabs(line.spans, INDENT_TAB, INDENT.exec(text)![0]), "\t");
  parts.forEach((part, tabs) => {
    if (isBlank(part)) return;
    const place = cells.length;
    // The spaces before a number line up its digits.
    const keepsSpaces = place === 0 || /^ *[\d.]/.test(textOf(part));
    cells.push({ spans: trimSpans(part, keepsSpaces), place });
    group.least.set(place, Math.min(group.least.get(place) ?? Infinity, stopOf(tabs, group.tabs)));
  });
  group.lines.push(line);
  group.cells.push(cells);
}

/** The column that `count` tabs reach at least. */
function stopOf(count: number, tabs?: Tabs): number {
  if (!tabs || count === 0) return 0;
  const even = tabs.every < MIN_STOP ? 0 : count * tabs.every;
  const points = tabs.listed[Math.min(count, tabs.listed.length) - 1] ?? even;
  return Math.round(points / POINTS_PER_CHARACTER);
}

function align({ lines, cells, least, tabs }: Group, hasTabSize: boolean): void {
  const starts = startsOf(cells, 1, least);
  const tabSize = least.get(1)!;
  const isOnStops = [...starts].every(([place, start]) => start === place * tabSize);
  const isNear = [...starts.values()].every((start) => start <= MAX_PADDING);
  const keepsTabs = hasTabSize && tabs?.listed.length === 0 && isOnStops && isNear;
  lines.forEach((line, at) => {
    if (keepsTabs && cells[at][0].place === 0) {
      const parts = cells[at].map((cell) => cell.spans);
      line.spans = joinSpans(parts, "\t");
      line.tabSize = tabSize;
    } else {
      line.spans = padded(cells[at], starts);
    }
  });
}

/** The spaces that a line may gain, which keeps the output linear. */
const MAX_PADDING = 200;

export interface Cell {
  spans: Spans;
  /** Cells with one place line up, and a greater place is further right. It ascends in a line. */
  place: number;
}

/**
 * The column at which each place starts, so that `gap` spaces or more come before its cells. No
 * place starts before its column in `least`.
 */
export function startsOf(
  lines: readonly Cell[][],
  gap: number,
  least = new Map<number, number>(),
): Map<number, number> {
  const pairs = lines.flatMap((cells) =>
    cells.map(({ place }, at) => ({ place, before: cells[at - 1] })),
  );
  const starts = new Map<number, number>();
  let start = -gap;
  for (const { place, before } of pairs.sort((a, b) => a.place - b.place)) {
    if (!starts.has(place)) start = Math.max(start + gap, least.get(place) ?? 0);
    if (before) start = Math.max(start, starts.get(before.place)! + widthOf(before.spans) + gap);
    starts.set(place, start);
  }
  return starts;
}

/** One line, with spaces up to the start of each cell. */
export function padded(cells: readonly Cell[], starts: ReadonlyMap<number, number>): Spans {
  const line: ShownSpan[] = [];
  let column = 0;
  let padding = 0;
  cells.forEach(({ spans, place }, at) => {
    const wanted = Math.min(starts.get(place)! - column, MAX_PADDING - padding);
    const spaces = Math.max(wanted, at > 0 ? 1 : 0);
    if (spaces > 0) line.push({ text: " ".repeat(spaces), looks: "" });
    for (const span of spans) line.push(span);
    column += spaces + widthOf(spans);
    padding += spaces;
  });
  return line;
}

/** One line, with spaces for the tabs in its opening `text`, which go to a stop `every` so often. */
function expandTabs(line: Spans, every: number, text: string): Spans {
  if (!text.includes("\t")) return line;
  let padding = 0;
  const edits = Array.from(text.matchAll(/\t/g), ({ index }) => {
    const extra = padding < MAX_PADDING ? every - 1 - ((index + padding) % every) : 0;
    padding += extra;
    return { from: index, to: index + 1, text: " ".repeat(extra + 1) };
  });
  return replaceInSpans(line, edits);
}

/** In a terminal's columns: none for an accent, and two for Chinese and Japanese. */
function widthOf(spans: Spans): number {
  const text = textOf(spans);
  // Arrows and other signs lie between the accents and the scripts of East Asia.
  if (!/[\u0300-\u20ff\u3000-\uffff]/.test(text)) return text.length;
  const narrow = text.replace(/\p{M}/gu, "").replace(/[\u3000-\u9fff\uff01-\uff60]/g, "..");
  return [...narrow].length;
}
