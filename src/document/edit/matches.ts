// `String.replaceAll` in two halves, since an edit must know where each replacement goes.

import { kindOf } from "../arguments.js";
import { quote } from "../error.js";
import { badArgument } from "./checks.js";

export interface Match {
  from: number;
  to: number;
  /** The matched text, then that of each group. */
  groups: readonly (string | undefined)[];
  named?: Partial<Record<string, string>>;
}

/** One at a time, since a text may have millions. */
export function* findMatches(text: string, pattern: string | RegExp): Generator<Match> {
  if (typeof pattern === "string") {
    const groups = [pattern];
    for (let from = text.indexOf(pattern); from >= 0;) {
      yield { from, to: from + pattern.length, groups };
      from = from < text.length ? text.indexOf(pattern, from + (pattern.length || 1)) : -1;
    }
    return;
  }
  for (const groups of text.matchAll(everywhere(pattern))) {
    const from = groups.index;
    yield { from, to: from + groups[0].length, groups, named: groups.groups };
  }
}

/** What `replaceAll` passes to a function. */
export function argumentsOf({ from, groups, named }: Match, text: string): [string, ...unknown[]] {
  return [groups[0]!, ...groups.slice(1), from, text, ...(named ? [named] : [])];
}

/** A RegExp is copied, so that the caller's `lastIndex` neither counts nor changes. */
function everywhere(pattern: RegExp): RegExp {
  if (kindOf(pattern) !== "RegExp") {
    throw badArgument(`The pattern is ${quote(pattern)}; it must be a string or a RegExp`);
  }
  return new RegExp(pattern, pattern.global ? pattern.flags : `${pattern.flags}g`);
}

const REFERENCE = /\$([$&`']|\d\d?)/g;
const REFERENCE_OR_NAME = /\$([$&`']|\d\d?|<[^>]*>)/g;

/** Fills in `$1` and its like, by the rules of ECMAScript's GetSubstitution. */
export function substitute(template: string, match: Match, text: string): string {
  if (!template.includes("$")) return template;
  const { from, to, groups, named } = match;
  const numbered = (digits: string): string | undefined => {
    const index = Number(digits);
    return index >= 1 && index < groups.length ? (groups[index] ?? "") : undefined;
  };

  return template.replace(named ? REFERENCE_OR_NAME : REFERENCE, (whole, key: string) => {
    if (key === "$") return "$";
    if (key === "&") return text.slice(from, to);
    if (key === "`") return text.slice(0, from);
    if (key === "'") return text.slice(to);
    if (key.startsWith("<")) return named?.[key.slice(1, -1)] ?? "";
    // With fewer than ten groups, `$10` is the first group and a zero.
    return numbered(key) ?? numbered(key[0])?.concat(key.slice(1)) ?? whole;
  });
}
