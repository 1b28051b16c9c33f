// Many documents have no title or abstract, but open with words that will do for one.

import { getProp } from "../document/property.js";
import type { Entry } from "./layout/outline.js";
import { oneLine } from "./layout/spans.js";

const MAX_HEADLINE = 72;

/** Only the start of a node is looked at. */
const MAX_LENGTH = 600;

/** A memo's fields are among this many nodes. */
const MEMO_HEAD = 12;

/** The file's name, its copyright, who edited it and when, and the fields of a message or a memo. */
const HOUSEKEEPING = [
  /^(?:file: *)?\S+\.(?:tioga|mesa|config)\b/i,
  /copyright|©|all rights reserved|internal use only/i,
  /^.{0,80}\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?,? +\d/,
  /\d:\d\d(?::\d\d)? [ap]m\b/,
  /^(?:last )?(?:edit|chang|tweak|modifi|creat|maintain|writt)e[dn]\b/i,
  /^(?:to|from|cc|date|subject|reply-to|authors?|key ?words)\s*[:\t]/i,
];

/** Headings that any document might have. */
const GENERIC =
  /^(?:[\d.]+ )?(?:introduction|summary|abstract|overview|description|(?:table of )?contents|notes?|preface|usage|bugs|to ?do\b.*|internal memo|xerox)$/i;

/** Starts like a title, and has none of the marks of code, a table or an unfinished sentence. */
const TITLE_LIKE = /^(?!See |Please |\w+: \w+$)[\p{Lu}\p{Lo}\p{N}][^\t=←[\]{}<>▶]*(?<![:,;])$/u;

/** What a writer says, and does not call a document: a statement, or a remark about some file. */
const REMARK =
  /^(?:We|I|It|This|These|There|Here)\b|\p{Ll}{3}[.!?] |\p{Ll}\.(?:mesa|tioga|df|\p{Lu})/u;

/** One letter or digit, as in an index, a blank of a form, a file's name. */
const NO_TITLE = /^[^\p{L}\p{N}]*(?:[a-z\d][^\p{L}\p{N}]*)?$|^▶[^◀]*◀$|^\S+\.tioga$/iu;

type Text = Pick<Entry, "node" | "text">;

/** The subject of a memo, or else the first heading or line if that is a fair title. May be empty. */
export function headlineOf(opening: readonly Entry[]): string {
  const first = opening.find((entry) => !entry.comment && linesOf(entry).length > 0);
  return subjectOf(opening) || (first && isFairTitle(first) ? asTitle(linesOf(first)[0]) : "");
}

/** Whether text in the place of a title says anything of the document. */
export function isTelling(title: string): boolean {
  return !NO_TITLE.test(title);
}

/** Cedar's names are words run together: `PortNotes.tioga` is "Port Notes". Empty for other types. */
export function titleFromName(name: string): string {
  const [, stem = ""] = /^(.+)\.tioga(?:2|log)?$/is.exec(name) ?? [];
  return stem
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=[\p{Lu}\d])(?=\p{Lu}\p{Ll})|_/gu, " ")
    .replace(/ Doc$/, " Documentation")
    .replace(/^\p{Ll}/u, (first) => first.toUpperCase())
    .trim();
}

/** The first prose that is not the title. May be empty. */
export function leadOf(opening: readonly Text[], title = ""): string {
  for (const entry of opening) {
    const lines = linesOf(entry).filter((line) => asTitle(line) !== title);
    const text = oneLine(lines.join(" ")).replace(/^(?:abstract|contents): /i, "");
    if (isProse(text)) return text;
  }
  return "";
}

/** A memo has `Subject` and `Date` as the heads of two columns. */
function subjectOf(opening: readonly Entry[]): string {
  const head = opening.slice(0, MEMO_HEAD).map(({ text }) => text.slice(0, MAX_LENGTH));
  const field = /^Subject(?:\t+Date\s*\n|: *)([^\t\n]{3,120})(?=\t|$)/m.exec(head.join("\n"));
  return oneLine(field?.[1] ?? "");
}

function isFairTitle(entry: Entry): boolean {
  const [line, next = ""] = linesOf(entry);
  if (line.length > MAX_HEADLINE || !TITLE_LIKE.test(line) || GENERIC.test(line)) return false;
  if (!isTelling(line)) return false;
  const hasTwoWords = /\p{L}\S* +\S*\p{L}/u.test(line);
  const goesOn = /^\p{Ll}/u.test(next);
  return entry.role === "heading" || (hasTwoWords && !goesOn && !REMARK.test(line));
}

function asTitle(line: string): string {
  return oneLine(line).replace(/(?<!\.)\.$/, "");
}

function isProse(text: string): boolean {
  const smallWords = text.match(/ \p{Ll}+(?=[ .,]|$)/gu) ?? [];
  return /^\p{Lu}/u.test(text) && smallWords.length >= 4 && !/[←{]|-{4}/.test(text);
}

/** Those that say something of the subject. */
function linesOf({ node, text }: Text): string[] {
  if (getProp(node, "Artwork") !== undefined) return [];
  return text
    .slice(0, MAX_LENGTH)
    .split("\n")
    .map((line) => line.trim().replace(/^--+ */, ""))
    .filter((line) => line !== "" && !HOUSEKEEPING.some((pattern) => pattern.test(line)));
}
