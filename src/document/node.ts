/** A named value attached to a node or to a stretch of its text. */
export interface Property {
  /** Case-sensitive. A name may occur more than once in a list. */
  name: string;
  /** Stored as bytes, and read as a string when those are valid UTF-8. */
  value: string | Uint8Array;
}

/** A stretch of a node's text that has one set of looks. */
export interface Run {
  /** In UTF-16 units of the node's text. */
  length: number;
  /** A set of letters, such as `"bi"` for bold italic. Read in ascending order. */
  looks: string;
}

/** A stretch of a node's text that has one list of properties. */
export interface CharPropsRun {
  /** In UTF-16 units of the node's text. */
  length: number;
  /** The properties of each character in the stretch. */
  props: Property[];
}

/**
 * One paragraph, heading or statement, with those nested under it. Nodes are plain data with no
 * parent links. Readers leave out every optional field that is empty or false.
 */
export interface TiogaNode {
  /** May itself hold CR and LF. */
  text: string;
  /** The name of a paragraph style, such as `head`, `body` or `code`. */
  format?: string;
  /** A comment's text is stored apart from the file's plain text. */
  comment?: boolean;
  /** Their lengths add up to the text's. Equal neighbours and empty runs are kept as given. */
  runs?: Run[];
  /**
   * In file order. `CharSets` and `CharProps` are derived from `text` and `charProps` and go
   * first; an empty property of either name marks another place for it.
   */
  props?: Property[];
  /** Their lengths add up to the text's. */
  charProps?: CharPropsRun[];
  /** The nodes nested under this one. */
  children?: TiogaNode[];
}

/** The two containers that hold a tree. */
export type Dialect = "tioga2" | "classic";

/** A tree with the facts about its file. */
export interface TiogaDocument {
  /** In real files, usually an empty comment that carries the style properties. */
  root: TiogaNode;
  /** What it was read from. `"plain"` is a text file: an empty root with the text as one child. */
  dialect?: Dialect | "plain";
  /** File properties, stored as MessagePack. Only tioga2 can hold them. */
  props?: Record<string, unknown>;
}
