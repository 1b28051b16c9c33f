// Where a term occurs in the whole index.

import type { WordEntry } from "./files.js";
import { COLUMNS, unpackPostings, type Place } from "./places.js";

/** The place of a term's first word. */
export interface Hit extends Place {
  /** Where a phrase ends. */
  lastLine?: number;
}

/** By page. */
export type Hits = Map<number, Hit[]>;

/** Those of any of some words. */
export function hitsOf(entries: readonly WordEntry[], keep?: (place: Place) => boolean): Hits {
  const hits: Hits = new Map();
  for (const [, postings] of entries) {
    for (const [page, all] of unpackPostings(postings)) {
      addHits(hits, page, keep ? all.filter(keep) : all);
    }
  }
  return hits;
}

export function addHits(hits: Hits, page: number, more: Hit[]): void {
  if (more.length > 0) hits.set(page, hits.get(page)?.concat(more) ?? more);
}

/** Where the words follow one another. */
export function phraseHits([first, ...rest]: readonly Hits[]): Hits {
  const hits: Hits = new Map();
  for (const [page, starts] of first) {
    if (!rest.every((word) => word.has(page))) continue;
    const followers = rest.map((word) => new Map(word.get(page)!.map((hit) => [keyOf(hit), hit])));
    const whole = starts.flatMap((start) => {
      const last = followers.reduce<Place | undefined>(
        (place, word) => place && word.get(keyAfter(place)),
        start,
      );
      return last ? { ...start, lastLine: last.line } : [];
    });
    addHits(hits, page, whole);
  }
  return hits;
}

function keyOf({ line, column }: Place): number {
  // A key is left over after each line's last column.
  return line * (COLUMNS + 1) + column;
}

function keyAfter(place: Place): number {
  return place.runsOn ? keyOf({ ...place, line: place.line + 1, column: 0 }) : keyOf(place) + 1;
}
