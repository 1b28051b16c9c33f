// The document model: a tree of plain objects.

/** A named value attached to a node or to a stretch of its text. */
export interface Property {
  /** Case-sensitive. A name may occur more than once in a list. */
  name: string;
  /** Stored as bytes, and read as a string when those are valid UTF-8. */
  value: string | Uint8Array;
}

/** A part of a text or of some bytes, which ends just before `to`. */
export interface Range {
  from: number;
  to: number;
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
 * parent links. Readers leave out every optional field that is empty or false, and writers refuse
 * a field that is not listed here.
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
  /**
   * A program's own fields, each read back with its type. Values may be `null`, booleans, numbers,
   * strings, bytes, Dates, arrays and plain objects. Only tioga2 can hold them.
   */
  data?: Record<string, unknown>;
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
  /**
   * File properties, which take the same values as a node's `data`. Only tioga2 can hold them,
   * apart from the bytes that a classic file may have in their place, which are read as `classic`.
   */
  props?: Record<string, unknown>;
  /** It was read from a log, and is written as one. */
  log?: true;
}

/** The value of the first property called `name` on a node or a `charProps` run. */
export function getProp(
  owner: { props?: readonly Property[] | undefined },
  name: string,
): string | Uint8Array | undefined {
  return owner.props?.find((property) => property.name === name)?.value;
}

/** Order counts, as it does in a file. */
export function sameProps(a: readonly Property[], b: readonly Property[]): boolean {
  if (a === b) return true;
  return (
    a.length === b.length &&
    a.every(({ name, value }, at) => name === b[at].name && sameValue(value, b[at].value))
  );
}

function sameValue(a: Property["value"], b: Property["value"]): boolean {
  if (a === b) return true;
  if (typeof a === "string" || typeof b === "string") return false;
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** The bytes of a binary value are shared. */
export function copyProps(props: readonly Property[]): Property[] {
  return props.map(({ name, value }) => ({ name, value }));
}

/* eslint-disable no-control-regex -- Cedar's fonts have glyphs at control codes. */

// Cedar's fonts draw `¤` as $ and `_` as ←, and exporters follow them. That is wrong for text
// which was never in Cedar's code, so its root says so, in a property that lasts through any file.

const NAME = "Display";
const VALUE = "unicode";

const BEYOND_ASCII = /[^\0-\x7f]/;
const REDRAWN = /[¤\x01-\x05\x07\x0b\x10\x13\x16\x18\ue0c1-\ue0cb]|(?<!\S)_(?!\S)/;

/** Whether the characters under `root` mean themselves, and not what Cedar drew for them. */
export function isUnicodeText(root: TiogaNode): boolean {
  return getProp(root, NAME) === VALUE;
}

/**
 * Marks the new root of a text, where that changes how it is shown. ASCII is left alone, since it
 * is in Cedar's code as much as in any other.
 */
export function markUnicodeText(root: TiogaNode, text: string): void {
  if (BEYOND_ASCII.test(text) && REDRAWN.test(text)) root.props = [{ name: NAME, value: VALUE }];
}
