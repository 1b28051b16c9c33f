// Authors added tabs to code until its columns lined up in a proportional font. In a fixed-pitch one
// the same tabs are ragged, so each run of them is one break, and neighbours' breaks line up.

import { textOf } from "../../shown-text.js";
import type { Tabs } from "../../style/appearance.js";
import type { CodeLine } from "../blocks.js";
import { isBlank, joinSpans, splitSpans, trimEnd, trimSpans } from "../spans.js";
import { expandTabs, MAX_PADDING, padded, startsOf, type Cell } from "./columns.js";

const POINTS_PER_CHARACTER = 5;
/** Closer stops, in points, say nothing about where a column belongs. */
const MIN_STOP = 36;
const INDENT_TAB = 4;
const TYPEWRITER_TAB = 8;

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
    if (line.isTypewritten) {
      line.spans = expandTabs(line.spans, TYPEWRITER_TAB);
    } else if (BREAK.test(text)) {
      const tabs = line.style?.tabs;
      if (!group || !areSame(group.tabs, tabs)) {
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
      line.spans = expandTabs(line.spans, INDENT_TAB, indentLength(text));
      if (group && !line.comment && text.trim() !== "") open.pop();
    }
  }
  for (const group of groups) align(group, hasTabSize);
}

function addLine(group: Group, line: CodeLine, text: string): void {
  const cells: Cell[] = [];
  const parts = splitSpans(expandTabs(line.spans, INDENT_TAB, indentLength(text)), "\t");
  parts.forEach((part, tabs) => {
    if (isBlank(part)) return;
    const place = cells.length;
    // The spaces before a number line up its digits.
    const keepsSpaces = place === 0 || /^ *[\d.]/.test(textOf(part));
    cells.push({ spans: keepsSpaces ? trimEnd(part) : trimSpans(part), place });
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
      line.spans = joinSpans(
        cells[at].map((cell) => cell.spans),
        "\t",
      );
      line.tabSize = tabSize;
    } else {
      line.spans = padded(cells[at], starts);
    }
  });
}

function areSame(some?: Tabs, others?: Tabs): boolean {
  return some === others || JSON.stringify(some) === JSON.stringify(others);
}

function indentLength(text: string): number {
  return text.length - text.trimStart().length;
}
