// `String.replaceAll` in two halves, since an edit must know where each replacement goes.

import { quote } from "../error.js";
import { kindOf } from "../type-tests.js";
import { badArgument } from "./checks.js";

export interface Match {
  from: number;
  to: number;
  /** What `replaceAll` passes to a function. */
  args: [match: string, ...rest: unknown[]];
}

type Groups = Partial<Record<string, string>>;

export function findMatches(text: string, pattern: string | RegExp): Match[] {
  const matches: Match[] = [];
  text.replaceAll(everywhere(pattern), (...args) => {
    const from = args.find((arg) => typeof arg === "number") as number;
    matches.push({ from, to: from + args[0].length, args });
    return "";
  });
  return matches;
}

/** A RegExp is copied, so that the caller's `lastIndex` neither counts nor changes. */
function everywhere(pattern: string | RegExp): string | RegExp {
  if (typeof pattern === "string") return pattern;
  if (kindOf(pattern) !== "RegExp") {
    throw badArgument(`The pattern is ${quote(pattern)}; it must be a string or a RegExp`);
  }
  return new RegExp(pattern, pattern.global ? pattern.flags : `${pattern.flags}g`);
}

const REFERENCE = /\$([$&`']|\d\d?)/g;
const REFERENCE_OR_NAME = /\$([$&`']|\d\d?|<[^>]*>)/g;

/** Fills in `$1` and its like, by the rules of ECMAScript's GetSubstitution. */
export function substitute(template: string, { from, to, args }: Match, text: string): string {
  if (!template.includes("$")) return template;
  const named = typeof args.at(-1) === "object" ? (args.at(-1) as Groups) : undefined;
  const groups = args.slice(0, named ? -3 : -2) as (string | undefined)[];
  const numbered = (digits: string): string | undefined => {
    const index = Number(digits);
    return index >= 1 && index < groups.length ? (groups[index] ?? "") : undefined;
  };

  return template.replace(named ? REFERENCE_OR_NAME : REFERENCE, (whole, key: string) => {
    if (key === "$") return "$";
    if (key === "&") return args[0];
    if (key === "`") return text.slice(0, from);
    if (key === "'") return text.slice(to);
    if (key.startsWith("<")) return named?.[key.slice(1, -1)] ?? "";
    // With fewer than ten groups, `$10` is the first group and a zero.
    return numbered(key) ?? numbered(key[0])?.concat(key.slice(1)) ?? whole;
  });
}
