// How to spell a string so that Markdown reads it back as it is.

import type { Target } from "../../display/links.js";

/** Where some text stands. */
export interface Surroundings {
  /** The character before it, which at the start of a line is LF. */
  before: string;
  /** The character after it, likewise. */
  after: string;
  isInBrackets?: boolean | undefined;
  /** Its dollars could be taken for the marks of a formula. */
  isNearMath?: boolean | undefined;
}

const MARKS = [
  /[*`[~]/,
  /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
  /\\(?![^!-/:-@[-`{-~ \t])/,
  /<(?=[!/?A-Za-z])/,
  /&(?=[#A-Za-z])/,
  // GitHub makes links of bare addresses.
  /(?<=[psPS]):(?=\/\/)/,
  /(?<=[wW]{3})\.(?=\S)/,
  /(?<![\s"(,:;<>[\]])@(?=[\w.-])/,
];
const MARK = new RegExp(MARKS.map(({ source }) => source).join("|"), "gu");
/** What may start a block, or underline the line above as a heading or a table's header. */
const BLOCK_MARK = /^(?:\d{1,9}(?=[.)](?:[ \t]|$))|(?=[#>=|]|[+-][ \t]|[-+:| \t]+$))/;
const ENTITY_START = /&(?=#?\w+;)/;

/** `text` has no line end. */
export function escapeText(text: string, surroundings: Surroundings): string {
  const { before, after, isInBrackets, isNearMath } = surroundings;
  let escaped = text.replace(MARK, "\\$&");
  if (isInBrackets) escaped = escaped.replaceAll("]", "\\]");
  if (isNearMath) escaped = escaped.replaceAll("$", "\\$");
  if (after === "[") escaped = escaped.replace(/!$/, "\\!");
  if (before === "]") escaped = escaped.replace(/^[(:]/, "\\$&");
  return before === "\n" ? escaped.replace(BLOCK_MARK, "$&\\") : escaped;
}

export function entity(character: string): string {
  return `&#x${character.codePointAt(0)!.toString(16).toUpperCase()};`;
}

export function codeSpan(code: string): string {
  const lengths = new Set(code.match(/`+/g)?.map((run) => run.length));
  let length = 1;
  while (lengths.has(length)) length++;
  // A reader takes a space off each end.
  const hasSpaces = code.startsWith(" ") && code.endsWith(" ") && /[^ ]/.test(code);
  const pad = hasSpaces || code.startsWith("`") || code.endsWith("`") ? " " : "";
  return "`".repeat(length) + pad + code + pad + "`".repeat(length);
}

export function fencedCode(code: string, info: string): string {
  let longest = 2;
  for (const [run] of code.matchAll(/`{3,}/g)) longest = Math.max(longest, run.length);
  const fence = "`".repeat(longest + 1);
  return `${fence}${escapeValue(info).replaceAll("`", entity)}\n${code && `${code}\n`}${fence}`;
}

/** The part of a link or an image that is in parentheses. */
export function targetSource({ url, title }: Target): string {
  const needsAngles = url === "" ? !!title : /[\s\p{Cc}]|^</u.test(url);
  const address = needsAngles ? `<${escapeValue(url, /[<>]/)}>` : escapeValue(url, /[()]/);
  const source = title ? `(${address} "${escapeValue(title, /"/)}")` : `(${address})`;
  return source.replace(/[\t\n\r]/g, entity);
}

/** For where only backslashes, entities and the `closing` marks have a meaning. */
function escapeValue(value: string, closing = /\\/): string {
  return value.replace(new RegExp(`\\\\|${ENTITY_START.source}|${closing.source}`, "g"), "\\$&");
}
