// Finding the columns of a table that was typed with as many tabs, or spaces, as it took to reach
// each one. A value under the wrong heading is worse than no table, so a guess must be safe.

import type { Tabs } from "../style/appearance.js";
import { padded, startsOf, type Cell } from "./columns.js";
import {
  isBlank,
  rangesOf,
  replaceInSpans,
  splitSpans,
  textOf,
  trimSpans,
  type Spans,
} from "./spans.js";

/** More cells in a line make no table. */
export const MAX_COLUMNS = 100;

/** The part of the full rows' cells that must line up for some tab stops to be believed. */
const MIN_FIT = 0.7;

/** Spaces that stand for a tab. Two after a sentence don't, nor two in a line that has no tab. */
const GAP = /(?<=\S) {3,}|(?<=[^\s.,:;?!]) {2}/g;
const WIDE_GAP = /(?<=\S) {3,}/g;

export interface TabbedLine {
  /** Without LF. */
  spans: Spans;
  /** Where a style says. */
  tabs?: Tabs;
}

interface Grid {
  /** A line has only its cells that are not blank. The first may start with spaces. */
  lines: Cell[][];
  /** How many there are, and each cell's place is one. When in doubt, places only give an order. */
  columns?: number;
}

interface Line {
  cells: Spans[];
  /** How many tabs come before each cell. */
  tabCounts: number[];
  /** The estimated widths of the parts between its tabs, in points. */
  widths: number[];
  tabs?: Tabs;
  /** The column of the first cell, unless the line is short: 1 if it is tabbed in, or else 0. */
  first: number;
}

export function gridOf(tabbed: readonly TabbedLine[]): Grid {
  const lines = tabbed.map(lineOf);
  const indent = lines.reduce(
    (least, { tabCounts }) => (tabCounts.length > 1 ? Math.min(least, tabCounts[0]) : least),
    Infinity,
  );
  for (const line of lines) line.first = line.tabCounts[0] > indent ? 1 : 0;
  const columns = lines.reduce((most, line) => Math.max(most, lengthOf(line)), 1);
  if (columns > MAX_COLUMNS) return { lines: lines.map((line) => asDrawn(line, LIKELY_TABS[0])) };

  const placed = lines.map((line) => inOrder(line, columns));
  if (placed.every((cells) => cells !== undefined)) return { lines: placed, columns };

  const full = lines.filter((line) => lengthOf(line) === columns);
  const fits = bestFits(full, columns);
  const guesses = fits
    .filter(({ score }) => score >= MIN_FIT)
    .map((fit) => lines.map((line, at) => placed[at] ?? guess(line, fit, at === 0)))
    .filter((all) => all.every((cells) => cells !== undefined));
  const placesOf = (all: Cell[][]): string => String(all.flat().map(({ place }) => place));
  if (new Set(guesses.map(placesOf)).size === 1) return { lines: guesses[0], columns };

  // The full rows still line up, and the others go where Cedar most likely drew them.
  const [fit] = fits;
  const inColumns = (cells: Cell[]): Cell[] =>
    cells.map(({ spans, place }) => ({ spans, place: fit.columns[place] }));
  return {
    lines: lines.map((line, at) => (placed[at] ? inColumns(placed[at]) : asDrawn(line, fit.tabs))),
  };
}

/** Gives the lines of a `grid` spaces in place of their tabs, for a fixed-pitch font. */
export function lineUp(lines: readonly TabbedLine[], grid: Grid = gridOf(lines)): void {
  const starts = startsOf(grid.lines, 2);
  lines.forEach((line, at) => (line.spans = padded(grid.lines[at], starts)));
}

function lineOf({ spans, tabs }: TabbedLine): Line {
  const parts = splitSpans(spans, "\t");
  // A filtered list keeps room for 16 more, and a copy does not.
  const tabCounts = [...parts.keys()].filter((at) => !isBlank(parts[at])).slice();
  const cells = tabCounts.map((at) => trimSpans(parts[at], at === 0));
  const widths = parts.map((part) => textWidth(textOf(part)));
  return { cells, tabCounts, widths, tabs, first: 0 };
}

function lengthOf({ first, cells }: Line): number {
  return first + cells.length;
}

/** The cells of a line that has one for each column, or can be split so. Also of a subheading. */
function inOrder(line: Line, columns: number): Cell[] | undefined {
  const { first, cells } = line;
  const isAlone = lengthOf(line) <= 1;
  const missing = columns - lengthOf(line);
  const all = missing > 0 ? splitAtSpaces(cells, missing, isAlone ? WIDE_GAP : GAP) : cells;
  if (!isAlone && first + all.length < columns) return undefined;
  return all.map((spans, at) => ({ spans, place: first + at }));
}

/** Cuts at the `count` widest runs of spaces, unless there are too few or the choice is unclear. */
function splitAtSpaces(cells: Spans[], count: number, gap: RegExp): Spans[] {
  const gaps = cells.map((cell) => rangesOf(textOf(cell), gap));
  const widths = gaps.flat().map(({ from, to }) => to - from);
  const [narrowest, next = 0] = widths.sort((a, b) => b - a).slice(count - 1);
  if (widths.length < count || narrowest < 2 * next) return cells;
  return cells.flatMap((cell, at) => {
    const wide = gaps[at].filter(({ from, to }) => to - from >= narrowest);
    return splitSpans(replaceInSpans(cell, wide, "\t"), "\t");
  });
}

/** Where some tab stops put the columns. */
interface Fit {
  tabs: Tabs;
  /** In points. */
  columns: number[];
  /** The part of the cells that start exactly there. */
  score: number;
}

/** The tab stops under which the full rows line up best. Few documents say which they had. */
function bestFits(full: readonly Line[], count: number): Fit[] {
  const fitOf = (tabs: Tabs): Fit => {
    const rows = full.map((line) => (line.first ? [0] : []).concat(startsIn(line, tabs)));
    const columns = Array.from({ length: count }, (_, at) => median(rows.map((row) => row[at])));
    const hits = rows.flatMap((row) => row.filter((x, at) => at > 0 && x === columns[at]));
    return { tabs, columns, score: hits.length / (rows.length * (count - 1)) };
  };
  const stated = full[0].tabs && fitOf(full[0].tabs);
  if (stated && stated.score >= MIN_FIT) return [stated];
  const fits = LIKELY_TABS.map(fitOf);
  const best = Math.max(...fits.map((fit) => fit.score));
  return fits.filter((fit) => fit.score === best);
}

/**
 * A short line's cells in their columns, unless one is between two columns, or reaches into an
 * empty one. Only a cell of the header may stand over several.
 */
function guess(line: Line, { tabs, columns }: Fit, isHeader: boolean): Cell[] | undefined {
  const starts = startsIn(line, tabs);
  const places = starts.map((start) => nearestColumn(start, columns));
  const isClear = places.every((place, at) => {
    if (at === 0) return place >= 0;
    const next = places[at - 1] + 1;
    const end = starts[at - 1] + line.widths[line.tabCounts[at - 1]];
    return place === next || (place > next && (end <= columns[next] || isHeader));
  });
  return isClear ? line.cells.map((spans, at) => ({ spans, place: places[at] })) : undefined;
}

function asDrawn(line: Line, tabs: Tabs): Cell[] {
  return startsIn(line, tabs).map((place, at) => ({ spans: line.cells[at], place }));
}

function median(numbers: number[]): number {
  return numbers.sort((a, b) => a - b)[numbers.length >> 1];
}

// The rest estimates where Cedar drew tabbed text. Every length is in points.

/** The distances between stops that a document's format may have had. */
const LIKELY_STOPS = [20, 16, 24, 28, 32, 36, 40, 48, 60, 72, 120, 160];
const LIKELY_TABS = LIKELY_STOPS.map((every): Tabs => ({ listed: [], every }));

const SPACE = 2.5;

/** In a proportional font at 10 points. */
function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (" iljtfrI.,:;'!|()[]-/".includes(character)) width += 2.8;
    else if ("mwMW%@".includes(character)) width += 8;
    else width += character >= "A" && character <= "Z" ? 6.7 : 4.9;
  }
  return width;
}

/** Where each cell of a line starts, under these tab stops. */
function startsIn({ tabCounts, widths }: Line, { listed, every }: Tabs): number[] {
  let end = 0;
  const starts = widths.map((width, tabs) => {
    const stop = listed[tabs - 1] ?? Math.ceil((end + SPACE) / every) * every;
    const start = tabs === 0 ? 0 : Math.max(stop, end + SPACE);
    end = start + width;
    return start;
  });
  return tabCounts.map((count) => starts[count]);
}

/** The index of the column that `position` is clearly nearest to, or NaN. */
function nearestColumn(position: number, columns: readonly number[]): number {
  const right = columns.findIndex((column) => column >= position);
  if (right <= 0) return right === 0 ? 0 : columns.length - 1;
  const part = (position - columns[right - 1]) / (columns[right] - columns[right - 1]);
  if (part < 1 / 3) return right - 1;
  return part > 2 / 3 ? right : NaN;
}
