// The anchors of a page's headings, and its table of contents.

import { escapeHtml } from "../../interpress/markup.js";

/** Levels of heading that the table lists. */
const MAX_LEVELS = 3;

/** As much of a text as an id takes. */
const ID_START = /^.{0,80}/u;

export class Contents {
  private readonly items: string[] = [];
  /** The ranks of the latest heading and of those that it is under. */
  private readonly ranks: number[] = [];
  /** Each id in use, with the last number that was added to it. */
  private readonly ids: Map<string, number>;

  /** Headings give way to the ids that are `taken`. */
  constructor(taken: readonly string[]) {
    this.ids = new Map(taken.map((id) => [id, 0]));
  }

  /** A new id for a heading, made as GitHub makes it so that links written for Markdown work. */
  idFor(text: string): string {
    const words = text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "");
    const base = ID_START.exec(words)![0].replaceAll(" ", "-") || "section";
    let id = base;
    let number = this.ids.get(base) ?? 0;
    while (this.ids.has(id)) id = `${base}-${++number}`;
    this.ids.set(id, 0).set(base, number);
    return id;
  }

  add(id: string, text: string, rank: number): void {
    while ((this.ranks.at(-1) ?? 0) >= rank) this.ranks.pop();
    const level = this.ranks.push(rank);
    if (level > MAX_LEVELS) return;
    this.items.push(`<li aria-level="${level}"><a href="#${id}">${escapeHtml(text)}</a></li>\n`);
  }

  /** Empty when there is nothing to choose between. */
  toHtml(): string {
    if (this.items.length < 2) return "";
    const list = `<ol>\n${this.items.join("")}</ol>`;
    return `<nav aria-label="Contents"><details open><summary>Contents</summary>\n${list}</details></nav>\n`;
  }
}
