// What a reader sees in a document, whatever it is then written as.

import type { Picture } from "../picture-label.js";
import type { Role } from "../format-roles.js";
import type { Spans } from "./spans.js";

export type Block =
  Section | Paragraph | Indent | Quote | List | Table | Code | Figure | Rule | History;

/** The text of one node, or a part of it. */
export interface Passage {
  spans: Spans;
  comment: boolean;
}

export interface Section {
  kind: "section";
  heading: Spans;
  /** From 1, not counting the title. */
  rank: number;
  blocks: Block[];
}

export interface Paragraph extends Passage {
  kind: "paragraph";
  role: Role;
  /** An empty node came before it. */
  afterGap?: boolean;
  /** Millimetres between tab stops, where the node sets them. */
  tabWidth?: number;
  /** Its text is Markdown source. */
  isMarkup?: boolean;
  /** What is nested under it. */
  blocks: Block[];
}

/** What is nested under a table's row, a line of code or a picture. */
export interface Indent {
  kind: "indent";
  blocks: Block[];
}

export interface Quote {
  kind: "quote";
  blocks: Block[];
}

/** What an item's label is: `•`, `3.`, `(c)`, any other words, or nothing. */
export type Marker = "bullet" | "number" | "letter" | "term" | "none";

export interface Item extends Passage {
  label: Spans;
  blocks: Block[];
}

export interface List {
  kind: "list";
  marker: Marker;
  /** The first item's number. The rest count up from it. */
  start: number;
  /** Whether Markdown has blank lines between the items. */
  loose: boolean;
  items: Item[];
}

export type Alignment = "left" | "center" | "right" | null;

export interface Row {
  /** There may be fewer than the table has columns. */
  cells: Spans[];
  comment: boolean;
}

export interface Table {
  kind: "table";
  /** One for each column. */
  alignments: Alignment[];
  header?: Row;
  rows: Row[];
}

export interface CodeLine extends Passage {
  /** Levels of indentation. */
  level: number;
}

export interface Code {
  kind: "code";
  /** A line is a node, so it may itself hold LF. */
  lines: CodeLine[];
  /** What follows a Markdown fence, such as `js`. */
  info?: string;
  /** Cedar wrapped code like any paragraph; in text from elsewhere the columns matter. */
  wraps: boolean;
  /** It is the metadata that opens a Markdown file, fences included. */
  isFrontMatter?: boolean;
}

export interface Figure {
  kind: "figure";
  picture: Picture;
  spans: Spans;
}

export interface Rule {
  kind: "rule";
}

/** The comments that open a file: its name, its copyright and who edited it. */
export interface History {
  kind: "history";
  lines: Spans[];
}
