// The anchors of a page's headings, and its table of contents.

import { escapeHtml } from "../../interpress/svg-surface.js";

/** Levels of heading that the table lists. */
const MAX_LEVELS = 3;

const MAX_ID_LENGTH = 80;

interface Heading {
  id: string;
  text: string;
  rank: number;
  under: Heading[];
}

export class Contents {
  private readonly top: Heading[] = [];
  private readonly open: Heading[] = [];
  /** Each id in use, with the last number that was added to it. */
  private readonly ids: Map<string, number>;
  private count = 0;

  /** Headings give way to the ids that are `taken`. */
  constructor(taken: readonly string[]) {
    this.ids = new Map(taken.map((id) => [id, 0]));
  }

  /** A new id for a heading, made as GitHub makes it so that links written for Markdown work. */
  idFor(text: string): string {
    const words = text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "");
    const base = [...words.replaceAll(" ", "-")].slice(0, MAX_ID_LENGTH).join("") || "section";
    let id = base;
    let number = this.ids.get(base) ?? 0;
    while (this.ids.has(id)) id = `${base}-${++number}`;
    this.ids.set(id, 0).set(base, number);
    return id;
  }

  add(id: string, text: string, rank: number): void {
    this.count++;
    while ((this.open.at(-1)?.rank ?? 0) >= rank) this.open.pop();
    const heading = { id, text, rank, under: [] };
    if (this.open.length < MAX_LEVELS) (this.open.at(-1)?.under ?? this.top).push(heading);
    this.open.push(heading);
  }

  /** Empty when there is nothing to choose between. */
  toHtml(): string {
    if (this.count < 2) return "";
    const list = listOf(this.top);
    return `<nav aria-label="Contents"><details open><summary>Contents</summary>\n${list}</details></nav>\n`;
  }
}

function listOf(headings: readonly Heading[]): string {
  if (headings.length === 0) return "";
  const items = headings.map(
    ({ id, text, under }) => `<li><a href="#${id}">${escapeHtml(text)}</a>${listOf(under)}</li>\n`,
  );
  return `<ol>\n${items.join("")}</ol>`;
}
