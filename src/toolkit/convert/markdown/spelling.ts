// How to spell text so that Markdown reads it back as it is. What a mark means depends on the
// characters that touch it, so a line is spelled as a whole, from a list of its parts.

import type { Target } from "../../display/links.js";
import { MATH } from "./github-syntax.js";

export interface Part {
  /** `source` and `math` are Markdown already. `open` and `close` are `*`, `**` or `~~`. */
  kind: "text" | "code" | "break" | "source" | "math" | "open" | "close";
  text: string;
  isInBrackets?: boolean;
  /** Of text: the entities that spell its first and last characters, which `text` then lacks. */
  head?: string;
  tail?: string;
}

/** Readers differ on whether a symbol beyond U+FFFF is punctuation, so here it is on both lists. */
const WORD = /[^\s\p{P}\p{S}]|[\ufeff\u{10000}-\u{10ffff}]/u;
const PUNCTUATION = /[\p{P}\p{S}]/u;
const LINE_END = "\n";
/** At the start of a line, such a tag could start a block. */
const BLOCK_TAG = /^<(?!\/?(?:sub|sup|ins)>|[\w.+-]+[:@])/;

/** It changes the parts. With `isOneLine`, the result holds no line end. */
export function spell(parts: readonly Part[], isOneLine: boolean): string {
  parts.forEach((part, at) => {
    const next = parts[at + 1];
    if (part.kind === "code") part.text = codeSpan(part.text);
    else if (part.kind === "break") {
      const isBeforeTag = next?.kind === "source" && BLOCK_TAG.test(next.text);
      part.text = isOneLine || !next || isBeforeTag ? "<br>" : "\\\n";
    } else if (isOneLine) part.text = part.text.replaceAll("\n", " ");
  });
  partEmphasisFromStrong(parts);
  protectEdges(parts, isOneLine);
  const source = escaped(parts, isOneLine, false);
  const isNearMath = source.includes("$") && (source.includes("$$") || MATH.test(source));
  return isNearMath ? escaped(parts, isOneLine, true) : source;
}

/** Stars that touch are one run, which may pair up wrongly. Only `***both***` is always safe. */
function partEmphasisFromStrong(parts: readonly Part[]): void {
  const isStrong = (at: number, kind?: Part["kind"]): boolean => {
    const part = parts[at];
    return part?.text === "**" && (kind ? part.kind === kind : /open|close/.test(part.kind));
  };
  let from = 0;
  let strongs = 0;
  parts.forEach(({ kind, text }, to) => {
    if (isStrong(to)) strongs++;
    if (kind === "open" && text === "*") [from, strongs] = [to, 0];
    if (kind !== "close" || text !== "*") return;
    const touching = [from - 1, from + 1, to - 1, to + 1].filter((at) => isStrong(at)).length;
    const isBoth = strongs === 2 && isStrong(from + 1, "open") && isStrong(to - 1, "close");
    if (touching > (isBoth ? 2 : 0)) parts[from].text = parts[to].text = "_";
  });
}

/** Spells as an entity each character that would be dropped, or that would disarm a mark. */
function protectEdges(parts: readonly Part[], isOneLine: boolean): void {
  const blank = isOneLine ? /\s/ : /[ \t\ufeff]/;
  parts.forEach((part, at) => {
    const [before, after] = [parts[at - 1], parts[at + 1]];
    if (part.kind === "math") {
      encodeLast(before, /[A-Za-z\d]/);
      encodeFirst(after, /[A-Za-z\d]/);
    }
    if (lastOf(before) === LINE_END) encodeFirst(part, blank);
    if (!after) encodeLast(part, blank);
  });
  // A mark that has punctuation on its inside needs no word on its outside. An entity is
  // punctuation to the next mark out.
  const isWeak = (mark: Part, inside: string): boolean =>
    mark.text === "_" || PUNCTUATION.test(inside);
  parts.forEach((part, at) => {
    if (part.kind === "close" && isWeak(part, lastOf(parts[at - 1]))) {
      encodeFirst(parts[at + 1], WORD);
    }
  });
  for (let at = parts.length - 1; at > 0; at--) {
    const part = parts[at];
    if (part.kind === "open" && isWeak(part, firstOf(parts[at + 1]))) {
      encodeLast(parts[at - 1], WORD);
    }
  }
}

function encodeFirst(part: Part | undefined, pattern: RegExp): void {
  const character = firstOf(part);
  if (part?.kind !== "text" || !pattern.test(character)) return;
  part.head = entity(character);
  part.text = part.text.slice(character.length);
}

function encodeLast(part: Part | undefined, pattern: RegExp): void {
  const character = lastOf(part);
  if (part?.kind !== "text" || !pattern.test(character)) return;
  part.tail = entity(character);
  part.text = part.text.slice(0, -character.length);
}

function firstOf(part?: Part): string {
  return part ? String.fromCodePoint((part.head ?? (part.text || "&")).codePointAt(0)!) : LINE_END;
}

function lastOf(part?: Part): string {
  const text = part ? (part.tail ?? (part.text || ";")) : LINE_END;
  return text.slice(text.codePointAt(text.length - 2)! > 0xffff ? -2 : -1);
}

// Each starts with the character itself, which lets the engine skip all others quickly.
const MARKS = [
  /[*`[~]/,
  /_(?:(?<![\p{L}\p{N}]_)|(?![\p{L}\p{N}]))/u,
  /\\(?![^!-/:-@[-`{-~ \t])/,
  /<(?=[!/?A-Za-z])/,
  /&(?=[#A-Za-z])/,
  // GitHub makes links of bare addresses.
  /:(?<=[psPS]:)(?=\/\/)/,
  /\.(?<=[wW]{3}\.)(?=\S)/,
  /@(?<![\s"(,:;<>[\]]@)(?=[\w.-])/,
];
const MARK = new RegExp(MARKS.map(({ source }) => source).join("|"), "gu");
/** What may start a block, or underline the line above as a heading or a table's header. */
const BLOCK_MARK = /^(?:\d{1,9}(?=[.)](?:[ \t]|$))|(?=[#>=|]|[+-][ \t]|[-+:| \t]+$))/;

/** The parts, joined. If they are `isNearMath`, dollars could be taken for a formula's marks. */
function escaped(parts: readonly Part[], isOneLine: boolean, isNearMath: boolean): string {
  const sources = parts.map(({ kind, text, head = "", tail = "", isInBrackets }, at) => {
    if (kind !== "text") return text;
    // No block can start in a heading or a cell.
    const before = head || (isOneLine && at === 0) ? ";" : lastOf(parts[at - 1]);
    let source = text.replace(MARK, "\\$&");
    if (isInBrackets) source = source.replaceAll("]", "\\]");
    if (isNearMath) source = source.replaceAll("$", "\\$");
    if (!tail && firstOf(parts[at + 1]) === "[") source = source.replace(/!$/, "\\!");
    if (before === "]") source = source.replace(/^[(:]/, "\\$&");
    if (before === LINE_END) source = source.replace(BLOCK_MARK, "$&\\");
    return head + source + tail;
  });
  return sources.join("");
}

export function entity(character: string): string {
  return `&#x${character.codePointAt(0)!.toString(16).toUpperCase()};`;
}

function codeSpan(code: string): string {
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
  const address = needsAngles ? `<${escapeValue(url, "<>")}>` : escapeValue(url, "()");
  const source = title ? `(${address} "${escapeValue(title, '"')}")` : `(${address})`;
  return source.replace(/[\t\n\r]/g, entity);
}

/** For where only backslashes, entities and the `closing` marks have a meaning. */
function escapeValue(value: string, closing = ""): string {
  return value.replace(/\\|&(?=#?\w+;)|[<>()"]/g, (mark) =>
    `\\&${closing}`.includes(mark) ? `\\${mark}` : mark,
  );
}
