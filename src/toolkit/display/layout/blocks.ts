// What a reader sees in a document, whatever it is then written as.

import type { TiogaNode } from "../../../document/node.js";
import type { Role } from "../format-roles.js";
import type { Bar } from "../pictures.js";
import type { NodeStyle } from "../style/appearance.js";
import type { Spans } from "./spans.js";

export type Block = Section | Paragraph | Group | List | Table | Code | Figure | Rule;

/** The text of one node, or a part of it. */
export interface Passage {
  spans: Spans;
  comment: boolean;
  style?: NodeStyle;
}

export interface Section {
  kind: "section";
  heading: Spans;
  /** From 1, not counting the title. */
  rank: number;
  /** The id that it asks for, in place of one made from its words. */
  anchor?: string;
  /** It is too minor for a table of contents. */
  isRunIn?: boolean;
  style?: NodeStyle;
  blocks: Block[];
}

export interface Paragraph extends Passage {
  kind: "paragraph";
  role: Role;
  /** An empty node came before it. */
  afterGap?: boolean;
  /** Its text is Markdown source. */
  isMarkup?: boolean;
  /** What is nested under it. */
  blocks: Block[];
}

/** An `indent` holds what is nested under a table's row, a line of code or a picture. */
interface Group {
  kind: "indent" | "quote";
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
  /** There may be fewer than the table has columns. A lone cell is a subheading. */
  cells: Spans[];
  comment: boolean;
  /** How far the first cell is indented. */
  level?: number;
  style?: NodeStyle;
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
  format?: string;
  /** Characters between its tab stops, counted from the end of its indentation. */
  tabSize?: number;
}

/** Exporters get its lines from `styledLines` or `codeText`. */
export interface Code {
  kind: "code";
  /** A line is a node, so it may itself hold LF. */
  lines: CodeLine[];
  /** What follows a Markdown fence, such as `js`. */
  info?: string;
  /** Cedar wrapped code like any paragraph; in text from elsewhere the columns matter. */
  wraps: boolean;
  /** Its tabs must stay as they are. Otherwise they are lined up. */
  keepsTabs: boolean;
  isSource?: boolean;
  /** It is the metadata that opens a Markdown file, fences included. */
  isFrontMatter?: boolean;
}

export interface Figure {
  kind: "figure";
  /** For an `Easel` to draw. */
  node: TiogaNode;
  /** What the node's text says in place of the picture, for when that is not drawn. */
  placeholder: Spans;
  /** Among code, its levels of indentation. */
  level: number;
  isCentered: boolean;
}

export interface Rule {
  kind: "rule";
  bar?: Bar;
}
