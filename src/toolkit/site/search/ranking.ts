// The order of search results, and the line that each result shows.

import { baseName, splitVersion } from "../page-names.js";
import { addTo } from "../site.js";
import { FIELDS, type Field, type Place } from "./files.js";
import { formsOf, wordsOf, type Term } from "./words.js";

/** A page, or a message on one. */
export interface Candidate {
  file: string;
  /** Its page's. */
  path: string;
  title: string;
  kind: "document" | "source" | "message";
  /** How many modules use it. -1 for a document or mail. */
  users: number;
  /** Its first line. */
  card: number;
}

/** A term in a candidate. */
interface Occurrence {
  /** In order of line. */
  hits: readonly Place[];
  /** Higher the fewer candidates have the term. */
  rarity: number;
}

export interface Ranking {
  score: number;
  /** The place that best matches the whole query, if the text has any. */
  best?: Place;
  /** The name or the title has every term. */
  isNamed: boolean;
  /** Of the name that it declares and that the query asks for. */
  anchor?: string;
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

/** `occurrences` has one for each of `terms`. */
export function rank(
  { file, title, kind, users, card }: Candidate,
  terms: readonly Term[],
  occurrences: readonly Occurrence[],
  query: string,
): Ranking {
  const inTextOnly = occurrences.filter(({ hits }) => !hits.some(isInName));
  const member = memberNamed(query, file, occurrences.at(-1)!);
  const declared =
    member ?? (inTextOnly.length === 1 ? declarationOf(inTextOnly[0], query) : undefined);
  const line = bestLine(occurrences, card);
  const standing = Math.log2(2 + Math.max(users, 0));
  let score = standing + (declared ? PER_STANDING * standing : 0);
  if (member) score += IS_THE_MEMBER;
  if (kind !== "message") score += scoreByName(file, title, terms);
  if (kind === "document") score += IS_A_DOCUMENT;
  if (line.length === terms.length) score += ON_ONE_LINE;
  for (const { hits, rarity } of occurrences) {
    score += hits.reduce((most, { field }) => Math.max(most, WEIGHTS[field]), 0);
    score += (rarity * hits.length) / (hits.length + 3);
  }
  // A phrase may go on in the next line, which must then be shown too.
  const best = declared ?? line.find(({ lastLine }) => lastLine !== undefined) ?? line[0];
  return { score, best, isNamed: !declared && inTextOnly.length === 0, anchor: declared?.anchor };
}

/** What a query such as `Rope.ROPE` means in this file, if the file is that module. */
function memberNamed(query: string, file: string, { hits }: Occurrence): Place | undefined {
  const [, module, member] = /^\s*(\w+)\.(\w+)\s*$/.exec(query) ?? [];
  const name = baseName(file);
  if (!module || !name.toLowerCase().startsWith(`${module.toLowerCase()}.`)) return undefined;
  // The module's own name has an anchor too, which `rope.rope` does not mean.
  const inner = hits.find(({ anchor }) => anchor && !name.startsWith(`${anchor}.`));
  return hits.find(({ anchor }) => anchor === member) ?? inner ?? hits.find(({ anchor }) => anchor);
}

/** Of names that differ only in case, the one that the query spells comes first. */
function declarationOf({ hits }: Occurrence, query: string): Place | undefined {
  const declarations = hits.filter(({ anchor }) => anchor);
  return declarations.find(({ anchor }) => query.split(/\W+/).includes(anchor!)) ?? declarations[0];
}

export function isInName({ field }: Place): boolean {
  return field === "title";
}

/** For a query that names the page. `ropes` is a word of prose, so it means `RopeDoc` before `Rope`. */
function scoreByName(file: string, title: string, terms: readonly Term[]): number {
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

type RatedHit = Place & { rarity: number };

/** The first hit of each term on the line that matches best. Empty when only the `card` has any. */
function bestLine(occurrences: readonly Occurrence[], card: number): RatedHit[] {
  const lines = new Map<number, RatedHit[]>();
  for (const { hits, rarity } of occurrences) {
    const firsts = hits.filter(({ line }, at) => line !== card && line !== hits[at - 1]?.line);
    for (const hit of firsts) addTo(lines, hit.line, { ...hit, rarity });
  }
  return [...lines.values()].reduce((best, line) => (merit(line) > merit(best) ? line : best), []);
}

/** More terms count most, then rarer ones, then terms that stand as in the query, then the field. */
function merit(hits: readonly RatedHit[]): number {
  return hits.reduce((total, { column, field, rarity }, at) => {
    const gap = at === 0 ? 0 : Math.abs(column - hits[at - 1].column - 1);
    // A result shows its title anyway.
    const prominence = field === "title" ? -1 : FIELDS.indexOf(field);
    return total + 1e9 + 1e6 * rarity - 100 * gap + prominence;
  }, 0);
}
