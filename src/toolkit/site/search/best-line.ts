import type { Hit } from "./hits.js";
import { FIELDS } from "./places.js";

/** How well one line matches a query. */
interface LineMatch {
  /** Where to open it. */
  hit: Hit;
  terms: number;
  /** Of those terms together. */
  rarity: number;
  /** How far, in words, they are from standing as they do in the query. */
  distance: number;
  latest: { term: number; column: number };
}

/** Undefined when the terms are only on the `card`. */
export function bestLine(
  terms: readonly { hits: readonly Hit[]; rarity: number }[],
  card: number,
): LineMatch | undefined {
  const lines = new Map<number, LineMatch>();
  terms.forEach(({ hits, rarity }, term) => {
    for (const hit of hits) {
      const line = lines.get(hit.line);
      if (hit.line === card || line?.latest.term === term) continue;
      lines.set(hit.line, {
        // A phrase may go on in the next line, which must then be shown too.
        hit: line && hit.lastLine === undefined ? line.hit : hit,
        terms: (line?.terms ?? 0) + 1,
        rarity: (line?.rarity ?? 0) + rarity,
        distance: line ? line.distance + Math.abs(hit.column - line.latest.column - 1) : 0,
        latest: { term, column: hit.column },
      });
    }
  });
  let best: LineMatch | undefined;
  for (const line of lines.values()) if (!best || compare(line, best) > 0) best = line;
  return best;
}

/** Positive when `a` is the better. */
function compare(a: LineMatch, b: LineMatch): number {
  return (
    a.terms - b.terms ||
    a.rarity - b.rarity ||
    b.distance - a.distance ||
    prominence(a.hit) - prominence(b.hit) ||
    b.hit.line - a.hit.line
  );
}

/** A result shows its title anyway. */
function prominence({ field }: Hit): number {
  return field === "title" ? -1 : FIELDS.indexOf(field);
}
