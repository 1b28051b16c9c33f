// Looks that carry meaning, for formats that can't show them.

import type { Range } from "../../document/node.js";
import { plain, rangesOf, replaceInSpans, textOf } from "./layout/spans.js";
import type { Edit, Spans } from "./layout/spans.js";

/** Lowered, raised and struck out. */
export const MEANINGFUL_LOOKS = /[duy]/;

const SHIFT_SIGNS = { u: "^", d: "_" };

/**
 * The text with marks for those looks: `2^32`, `x_i`, `2^(n-1)` and `~~wrong~~`. Code that a
 * compiler reads is current whatever its looks, so there `strikes` should be false.
 */
export function plainTextOf(spans: Spans, strikes = true): string {
  const text = textOf(spans);
  if (!spans.some(({ looks }) => looks !== "" && MEANINGFUL_LOOKS.test(looks))) return text;
  const marks = Object.entries(SHIFT_SIGNS).flatMap(([look, sign]) =>
    rangesOf(onlyWith(look, spans), /\S(?:[^\t\n]*\S)?/g).flatMap((range) =>
      shiftMarks(text, range, sign),
    ),
  );
  const struck = strikes ? struckWords(spans, text) : [];
  const edits = [
    ...struck.map(({ from }) => insertion(from, "~~")),
    ...marks,
    ...struck.map(({ to }) => insertion(to, "~~")),
  ];
  const closesFirst = (edit: Edit): number => (edit.text === ")" ? 0 : 1);
  edits.sort((a, b) => a.from - b.from || closesFirst(a) - closesFirst(b));
  return textOf(replaceInSpans(plain(text), edits));
}

/** Whole words only, so that a search finds each. Dashes stay outside, as they may open a comment. */
function struckWords(spans: Spans, text: string): Range[] {
  const splitsWord = (at: number): boolean =>
    /^[\p{L}\d]{2}$/u.test(text.slice(Math.max(at - 1, 0), at + 1));
  return rangesOf(onlyWith("y", spans), /[^\s-](?:[^\t\n]*[^\s-])?/g).flatMap(({ from, to }) => {
    while (from < to && (splitsWord(from) || text[from] === " ")) from++;
    while (to > from && (splitsWord(to) || text[to - 1] === " ")) to--;
    return from < to ? { from, to } : [];
  });
}

/** The text with a line end in place of each character that lacks `look`, so that no match has one. */
function onlyWith(look: string, spans: Spans): string {
  const masked = ({ text, looks }: Spans[0]): string =>
    looks.includes(look) ? text : "\n".repeat(text.length);
  return spans.map(masked).join("");
}

function shiftMarks(text: string, { from, to }: Range, sign: string): Edit[] {
  // A whole line or cell is above or below nothing.
  const before = text.slice(Math.max(0, from - 20), from);
  if (/(?:^|[\t\n]) *(?:-- *)?$/.test(before) && /^ *(?:$|[\t\n])/.test(text.slice(to, to + 20))) {
    return [];
  }
  const isShort = /^(?:\d+|.)$/u.test(text.slice(from, to)) && !/[\p{L}\d]/u.test(text[to] ?? "");
  return isShort ? [insertion(from, sign)] : [insertion(from, `${sign}(`), insertion(to, ")")];
}

function insertion(at: number, text: string): Edit {
  return { from: at, to: at, text };
}
