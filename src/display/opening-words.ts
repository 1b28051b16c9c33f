// Many documents have no title or abstract, but open with words that will do for one.

import type { Entry } from "./layout/outline.js";
import { oneLine } from "./layout/spans.js";
import { getProp } from "../document/property.js";

const MAX_HEADLINE = 72;

/** Only the start of a node is looked at. */
const MAX_LENGTH = 600;

/** The file's name, its copyright, who edited it and when, and the fields of a message or a memo. */
const HOUSEKEEPING = [
  /^(?:file: *)?\S+\.(?:tioga|mesa|config)\b/i,
  /copyright|©|all rights reserved/i,
  /^.{0,80}\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?,? +\d/,
  /\d:\d\d(?::\d\d)? [ap]m\b/,
  /^(?:last )?(?:edit|chang|tweak|modifi|creat|maintain|writt)e[dn]\b/i,
  /^(?:to|from|cc|date|subject|reply-to|authors?|key ?words)\s*[:\t]/i,
];

/** Headings that any document might have. */
const GENERIC =
  /^(?:[\d.]+ )?(?:introduction|summary|abstract|overview|description|(?:table of )?contents|notes?|preface|usage|bugs|to ?do|internal memo|xerox|release \S+)$/i;

/** Starts like a title, and has none of the marks of code, a table or an unfinished sentence. */
const TITLE_LIKE = /^(?!See |Please )[\p{Lu}\p{Lo}\p{N}][^\t=←[\]{}<>▶]*(?<![:,;])$/u;

const PROSE_ROLES = new Set(["plain", "paragraph", "indented", "abstract", "note", "item", "code"]);

/** The subject of a memo, or else the first heading or line if that is a fair title. May be empty. */
export function headlineOf(front: readonly Entry[]): string {
  const subject = subjectOf(front);
  if (subject !== undefined) return subject;
  const first = front.find((entry) => !entry.comment && linesOf(entry).length > 0);
  if (!first) return "";
  const [line, next = ""] = linesOf(first);
  const isHeading = first.role === "heading";
  const isFair =
    line.length <= MAX_HEADLINE &&
    TITLE_LIKE.test(line) &&
    !GENERIC.test(line) &&
    (isHeading || (/\p{L}\S* +\S*\p{L}/u.test(line) && !/^\p{Ll}/u.test(next)));
  return isFair ? oneLine(line).replace(/(?<!\.)\.$/, "") : "";
}

/** The first sentences of prose. In source code only the comments before any declaration count. */
export function leadOf(front: readonly Entry[], isSource: boolean): string {
  for (const entry of front) {
    if (isSource && !entry.comment && /:\s*(?:\w+\s+){0,3}(?:PROC|TYPE\s*[=~])/.test(entry.text)) {
      break;
    }
    if (isSource ? !entry.comment : !PROSE_ROLES.has(entry.role)) continue;
    const text = oneLine(linesOf(entry).join(" ")).replace(/^abstract: /i, "");
    if (/^\p{Lu}/u.test(text) && (text.match(/ \p{Ll}+(?= |\.|,|$)/gu)?.length ?? 0) >= 4) {
      return text;
    }
  }
  return "";
}

/** A memo has `Subject` and `Date` as the heads of two columns. */
function subjectOf(front: readonly Entry[]): string | undefined {
  const top = front.slice(0, 12).map(({ text }) => text.slice(0, MAX_LENGTH));
  const subject = /^Subject(?:\t+Date\s*\n|: *)([^\t\n]{3,120})(?=[\t\n]|$)/m.exec(top.join("\n"));
  return subject ? oneLine(subject[1]) : undefined;
}

/** Those that say something of the subject. */
function linesOf({ node, text }: Entry): string[] {
  if (getProp(node, "Artwork") !== undefined) return [];
  return text
    .slice(0, MAX_LENGTH)
    .split("\n")
    .map((line) => line.trim().replace(/^--+ */, ""))
    .filter((line) => line !== "" && !HOUSEKEEPING.some((pattern) => pattern.test(line)));
}
