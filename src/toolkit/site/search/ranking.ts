// The order of search results, and the line that each result shows.

import { baseName, splitVersion } from "../page-names.js";
import { FIELDS, type Field, type Listed } from "./files.js";
import type { Hit } from "./searcher.js";
import { formsOf, wordsOf, type Term } from "./words.js";

/** A term in a page or a message. */
export interface Occurrence {
  hits: readonly Hit[];
  /** Where the page declares it. Mesa minds case, so `Rope` and `ROPE` are two names. */
  anchors: readonly string[];
  /** Higher the fewer pages have the term. */
  rarity: number;
}

export interface Ranking {
  score: number;
  /** The place that best matches the whole query, if the text has any. */
  best?: Hit;
  /** The name or the title has every term. */
  isNamed: boolean;
  anchor?: string;
}

/** A name that the page declares, and that the query asks for. */
interface Declared {
  anchor: string;
  hit?: Hit;
}

// Each outweighs those below it.
const IS_THE_MEMBER = 200_000;
const IS_THE_MODULE = 100_000;
const IS_THE_FILE = 50_000;
const IS_THE_TITLE = 10_000;
const HAS_THE_STEM = 2000;
/** A term counts for the best field that has it. */
const WEIGHTS: Record<Field, number> = {
  authors: 700,
  title: 600,
  heading: 300,
  declaration: 100,
  opening: 60,
  text: 0,
};
const ON_ONE_LINE = 40;
/** Source code names its authors and its subjects in passing, and is nine tenths of an archive. */
const IS_A_DOCUMENT = 15;
/** Among those that declare a name, the interface that many use is the one that is meant. */
const PER_STANDING = 10;

/** `occurrences` has one for each of `terms`. `card` is 0 for a page, or a message's first line. */
export function rank(
  page: Listed,
  card: number,
  terms: readonly Term[],
  occurrences: readonly Occurrence[],
  query: string,
): Ranking {
  const [file, , , users] = page;
  const inTextOnly = occurrences.filter(({ hits }) => !hits.some(isInName));
  const member = memberNamed(query, file, occurrences);
  const declared =
    member ?? (inTextOnly.length === 1 ? declarationOf(inTextOnly[0], query) : undefined);
  const line = bestLine(occurrences, card);
  const standing = Math.log2(2 + Math.max(users, 0));
  let score = standing + (declared ? PER_STANDING * standing : 0);
  if (member) score += IS_THE_MEMBER;
  if (card === 0) score += scoreByName(page, terms) + (users < 0 ? IS_A_DOCUMENT : 0);
  if (line?.terms === terms.length) score += ON_ONE_LINE;
  for (const { hits, rarity } of occurrences) {
    score += hits.reduce((most, { field }) => Math.max(most, WEIGHTS[field]), 0);
    score += (rarity * hits.length) / (hits.length + 3);
  }
  const best = declared?.hit ?? line?.hit;
  return { score, best, isNamed: !declared && inTextOnly.length === 0, anchor: declared?.anchor };
}

/** What a query such as `Rope.ROPE` means in this file, if the file is that module. */
function memberNamed(
  query: string,
  file: string,
  occurrences: readonly Occurrence[],
): Declared | undefined {
  const [, module, member] = /^\s*(\w+)\.(\w+)\s*$/.exec(query) ?? [];
  const isModule = baseName(file).toLowerCase().startsWith(`${module?.toLowerCase()}.`);
  if (module === undefined || !isModule) return undefined;
  const last = occurrences.at(-1)!;
  // The module's own name has an anchor too, which `rope.rope` does not mean.
  const inner = last.anchors.find((name) => !baseName(file).startsWith(`${name}.`));
  return declarationOf(last, last.anchors.includes(member) ? member : (inner ?? member));
}

/** Of names that differ only in case, the one that the query spells comes first. */
function declarationOf({ hits, anchors }: Occurrence, query: string): Declared | undefined {
  const anchor = anchors.find((name) => query.split(/\W+/).includes(name)) ?? anchors[0];
  if (anchor === undefined) return undefined;
  // The index has the anchors and the declarations in the same order.
  return {
    anchor,
    hit: hits.filter(({ field }) => field === "declaration")[anchors.indexOf(anchor)],
  };
}

export function isInName({ field }: Hit): boolean {
  return field === "title";
}

/** For a query that names the page. `ropes` is a word of prose, so it means `RopeDoc` before `Rope`. */
function scoreByName([file, , title]: Listed, terms: readonly Term[]): number {
  const { name } = splitVersion(baseName(file));
  const stem = squeezed(name.replace(/(?<=.)\.[^.]*$/s, ""));
  const words = terms.flatMap((term) => term.words);
  const query = words.join("");
  if ([stem, squeezed(name), squeezed(baseName(file))].includes(query)) {
    return /\.mesa$/i.test(name) ? IS_THE_MODULE : IS_THE_FILE;
  }
  if (formsOf(query).some((form) => form === squeezed(title) || `${form}doc` === stem)) {
    return IS_THE_TITLE;
  }
  return words.flatMap(formsOf).includes(stem) ? HAS_THE_STEM : 0;
}

/** Without case, spaces and punctuation. */
function squeezed(text: string): string {
  return wordsOf(text).join("");
}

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
function bestLine(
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
