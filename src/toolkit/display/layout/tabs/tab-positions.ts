// An estimate of where Cedar drew tabbed text. Every length is in points.

import type { Tabs } from "../../style/appearance.js";

/** Even stops that a document's format may have had. */
export const LIKELY_TABS: Tabs[] = [20, 16, 24, 28, 32, 36, 40, 48, 60, 72, 120, 160].map(
  (every) => ({ listed: [], every }),
);

const SPACE = 2.5;

/** In a proportional font at 10 points. */
export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (" iljtfrI.,:;'!|()[]-/".includes(character)) width += 2.8;
    else if ("mwMW%@".includes(character)) width += 8;
    else width += character >= "A" && character <= "Z" ? 6.7 : 4.9;
  }
  return width;
}

/** Where each part of a line starts, when tabs part them and these are their `widths`. */
export function positionsOf(widths: readonly number[], { listed, every }: Tabs): number[] {
  let end = 0;
  return widths.map((width, tabs) => {
    const stop = listed[tabs - 1] ?? Math.ceil((end + SPACE) / every) * every;
    const start = tabs === 0 ? 0 : Math.max(stop, end + SPACE);
    end = start + width;
    return start;
  });
}

/** The index of the column that `position` is clearly nearest to, or NaN. */
export function nearestColumn(position: number, columns: readonly number[]): number {
  const right = columns.findIndex((column) => column >= position);
  if (right <= 0) return right === 0 ? 0 : columns.length - 1;
  const part = (position - columns[right - 1]) / (columns[right] - columns[right - 1]);
  if (part < 1 / 3) return right - 1;
  return part > 2 / 3 ? right : NaN;
}
