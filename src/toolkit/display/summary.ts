// What a document says about itself: its title, authors, keywords and abstract.

import type { TiogaDocument } from "../../document/node.js";
import { isPicture, type Role } from "./format-roles.js";
import { outlineOf, type Entry } from "./layout/outline.js";
import { oneLine } from "./layout/spans.js";

/** What a document says about itself. Each string is on one line, and empty when it doesn't say. */
export interface Summary {
  title: string;
  authors: string;
  keywords: string[];
  abstract: string;
}

/** Later nodes make no difference to a summary, so a reader may stop there. */
export const SUMMARIZED_NODES = 300;

/** A document with no headings tells about itself within this many nodes. */
const MAX_FRONT_MATTER = 80;

/** Longer text in the place of a title is a paragraph. */
const MAX_TITLE = 120;

const PROSE_ROLES: Role[] = ["plain", "paragraph", "indented", "abstract", "note", "item", "code"];

const FIELD =
  /^[ \t]*(abstract|key ?words|created (?:and maintained )?by|authors?|maintained by|documentation|commands)[ \t]*:/gim;

export function summarize(document: TiogaDocument): Summary {
  return summaryOf(outlineOf(document, { maxNodes: SUMMARIZED_NODES }));
}

/**
 * The summary for a list of documents. A memo's subject may serve as the title, and
 * `lead` is the first prose, which may for the abstract.
 */
export function describe(document: TiogaDocument): Summary & { lead: string } {
  const entries = outlineOf(document, { maxNodes: SUMMARIZED_NODES });
  const summary = summaryOf(entries);
  const opening = entries.filter(isWritten).slice(0, MAX_FRONT_MATTER);
  const title = summary.title || subjectOf(opening);
  const prose = opening.filter(({ role }) => PROSE_ROLES.includes(role));
  return { ...summary, title, lead: leadOf(prose, title) };
}

function isWritten({ role, text }: Entry): boolean {
  return role !== "furniture" && text.trim() !== "";
}

/** From a document's first `SUMMARIZED_NODES` entries. */
export function summaryOf(opening: readonly Entry[]): Summary {
  const entries = opening.filter(isWritten);
  // Fields after the second heading, as in a catalog, are about other things.
  const first = entries.slice(0, MAX_FRONT_MATTER);
  const [, second] = first.filter(({ role }) => role === "heading");
  const front = second ? first.slice(0, first.indexOf(second)) : first;
  const fields = fieldsOf(front);
  const bylines = front.flatMap(({ role, text }) => (role === "authors" ? text.split("\n") : []));
  const authors = bylines.map((line) => oneLine(line).replace(/,$/, "")).filter(Boolean);
  // In the opening comments a name is followed by the date of an edit.
  const creator = (fields.get("created") ?? fields.get("author") ?? "").replace(EDIT_DATE, "");
  const keywords = (fields.get("key") ?? "").replace(/\.$/, "").split(/[,;]/);
  const title = titleOf(entries, front);
  return {
    title: NO_TITLE.test(title) ? "" : title,
    authors: authors.join(", ") || creator,
    keywords: keywords.map(oneLine).filter(Boolean),
    abstract: fields.get("abstract") ?? oneLine(front.find(isUnlabelledAbstract)?.text ?? ""),
  };
}

const EDIT_DATE = /,? (?:on )?(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6} \d.*/;

/** The first value of each field, by the start of its name. Comments count last. */
function fieldsOf(front: readonly Entry[]): Map<string, string> {
  const fields = new Map<string, string>();
  for (const entry of front.toSorted((a, b) => Number(a.comment) - Number(b.comment))) {
    const parts = entry.text.includes(":") ? entry.text.split(FIELD) : [];
    for (let at = 1; at < parts.length; at += 2) {
      const [name] = /^(?:key|author|\w+)/.exec(parts[at].toLowerCase())!;
      const text = parts[at + 1].trim() || (entry.children[0]?.text ?? "");
      const value = oneLine(name === "abstract" || !entry.comment ? text : text.split("\n")[0]);
      // A field of the blank form that was never filled in reads ▶so◀.
      if (value !== "" && !/^▶[^◀]*◀$/.test(value) && !fields.has(name)) fields.set(name, value);
    }
  }
  return fields;
}

function titleOf(entries: readonly Entry[], front: readonly Entry[]): string {
  const title = entries.find((entry) => entry.role === "title");
  if (title) return oneLine(title.text);
  // An opening heading is the title only when it has no peers.
  const opening = front.find((entry) => !entry.comment);
  if (opening?.role !== "heading" || opening.text.length > MAX_TITLE) return "";
  const { depth, node } = opening;
  const peers = entries.filter(
    (entry) => entry.depth === depth && entry.node.format === node.format,
  );
  return peers.length === 1 ? oneLine(opening.text) : "";
}

function isUnlabelledAbstract({ role, text }: Entry): boolean {
  return role === "abstract" && !/copyright|©|^\s*[\w ]{1,30}:/i.test(text.trim().slice(0, 60));
}

// Many documents have no title or abstract, but open with words that will do for one.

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

/** One letter or digit, as in an index, a blank of a form, a file's name. */
const NO_TITLE = /^[^\p{L}\p{N}]*(?:[a-z\d][^\p{L}\p{N}]*)?$|^▶[^◀]*◀$|^\S+\.tioga$/iu;

type Text = Pick<Entry, "node" | "text">;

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
    const lines = linesOf(entry).filter((line) => oneLine(line) !== title);
    const text = oneLine(lines.join(" ")).replace(/^(?:abstract|contents): /i, "");
    if (isProse(text)) return text;
  }
  return "";
}

/** A memo has `Subject` and `Date` as the heads of two columns. */
function subjectOf(opening: readonly Entry[]): string {
  const head = opening.slice(0, MEMO_HEAD).map(({ text }) => text.slice(0, MAX_LENGTH));
  const field = /^Subject(?:\t+Date\s*\n|: *)([^\t\n]{3,120})(?=\t|$)/m.exec(head.join("\n"));
  const subject = oneLine(field?.[1] ?? "");
  return NO_TITLE.test(subject) ? "" : subject;
}

function isProse(text: string): boolean {
  const smallWords = text.match(/ \p{Ll}+(?=[ .,]|$)/gu) ?? [];
  return /^\p{Lu}/u.test(text) && smallWords.length >= 4 && !/[←{]|-{4}/.test(text);
}

/** Those that say something of the subject. */
function linesOf({ node, text }: Text): string[] {
  if (isPicture(node)) return [];
  return text
    .slice(0, MAX_LENGTH)
    .split("\n")
    .map((line) => line.trim().replace(/^--+ */, ""))
    .filter((line) => line !== "" && !HOUSEKEEPING.some((pattern) => pattern.test(line)));
}
