// Merging the three versions of one node: its words, its looks, and its other fields.

import {
  copyNode,
  copyValue,
  isRecord,
  sameField,
  sameNode,
  sameValue,
} from "../document/edit/equality.js";
import { checkNode } from "../document/edit/checks.js";
import {
  eachPiece,
  PLAIN,
  sortedLooks,
  Styles,
  type Style,
  type TextFields,
} from "../document/edit/styles.js";
import { sameProps, type Property, type TiogaNode } from "../document/node.js";
import { changedCharacters, changedWords, wordsOf, wouldJoinWords } from "./sequences.js";

/** Something in its three versions. */
export type Versions<Value> = [base: Value, ours: Value, theirs: Value];

const [BASE, OURS, THEIRS] = [0, 1, 2];

/** What a merge gives when the two sides disagree. */
export const CONFLICT = Symbol("conflict");
type Merged<Value> = Value | typeof CONFLICT;

/** The version that differs from the base, if only one does. */
export function pick<Value>(
  [base, ours, theirs]: Versions<Value>,
  same: (a: Value, b: Value) => boolean = sameField,
): Merged<Value> {
  if (same(base, theirs) || same(ours, theirs)) return ours;
  return same(base, ours) ? theirs : CONFLICT;
}

function each<From, To>(versions: Versions<From>, part: (version: From) => To): Versions<To> {
  return versions.map(part) as Versions<To>;
}

/** A new node without children. */
export function mergeNode(nodes: Versions<TiogaNode>): Merged<TiogaNode> {
  const whole = pick(nodes, sameNode);
  if (whole !== CONFLICT) return copyNode(whole);
  if (nodes.some((node) => isAnotherNode(nodes[BASE], node))) return CONFLICT;
  const text = mergeText(each(nodes, checkNode));
  const fields = {
    format: pick(each(nodes, ({ format }) => format)),
    comment: pick(each(nodes, ({ comment }) => comment)),
    props: mergeProps(each(nodes, ({ props = [] }) => props)) as Merged<Property[]>,
    data: mergeRecords(each(nodes, ({ data = {} }) => data)),
  };
  if (text === CONFLICT || Object.values(fields).includes(CONFLICT)) return CONFLICT;
  return copyNode({ ...text, ...fields } as TiogaNode);
}

/**
 * A node with none of its old words and another value in its data, such as an id, may be a new one
 * in the old one's place. The other side's edits were not meant for it.
 */
function isAnotherNode(base: TiogaNode, { text, data = {} }: TiogaNode): boolean {
  const known = new Set(wordsOf(base.text));
  if (known.size === 0 || wordsOf(text).some((word) => known.has(word))) return false;
  return Object.entries(base.data ?? {}).some(([key, value]) => !sameValue(value, data[key]));
}

type Fields = Record<string, unknown>;

/** Key by key, in `data` or in file properties, and so on inside the records that they hold. */
export function mergeRecords(records: Versions<Fields>): Merged<Fields> {
  const whole = pick(records);
  if (whole !== CONFLICT) return copyValue(whole);
  const entries = mergeKeys(
    each(records, (record) => new Map(Object.entries(record))),
    (values) => {
      return values.every(isRecord)
        ? mergeRecords(values as Versions<Fields>)
        : pick(values, sameValue);
    },
  );
  return entries === CONFLICT ? CONFLICT : copyValue(Object.fromEntries(entries));
}

/** Name by name. The properties of one name count as one value. */
function mergeProps(lists: Versions<readonly Property[]>): Merged<readonly Property[]> {
  const whole = pick(lists, sameProps);
  if (whole !== CONFLICT) return whole;
  const byName = (props: readonly Property[]): Map<string, Property[]> => {
    const groups = new Map(props.map(({ name }) => [name, [] as Property[]]));
    for (const property of props) groups.get(property.name)!.push(property);
    return groups;
  };
  const entries = mergeKeys(each(lists, byName), pick);
  return entries === CONFLICT ? CONFLICT : entries.flatMap(([, props]) => props);
}

function mergeKeys<Value>(
  maps: Versions<Map<string, Value>>,
  merge: (values: Versions<Value | undefined>) => Merged<Value | undefined>,
): Merged<[string, Value][]> {
  const keys = each(maps, (map) => [...map.keys()]);
  const order = pick(keys);
  // If both sides changed the keys, new ones are sorted, so that it does not matter which is ours.
  const all = new Set([...(order === CONFLICT ? keys[0] : order), ...keys.flat().sort()]);
  const entries: [string, Value][] = [];
  for (const key of all) {
    const value = merge(each(maps, (map) => map.get(key)));
    if (value === CONFLICT) return CONFLICT;
    if (value !== undefined) entries.push([key, value]);
  }
  return entries;
}

/** A range of the base that one side replaced, or that both replaced with the same text. */
interface Edit {
  from: number;
  to: number;
  text: string;
  sides: number[];
}

/**
 * Merges the words first. Then it lays each version's styles over the merged text, and merges
 * those, so that a word which one side made bold is bold in the spelling that the other gave it.
 */
function mergeText(nodes: Versions<TiogaNode>): Merged<TextFields> {
  const whole = pick(
    each(nodes, ({ text, runs, charProps }) => ({ text, runs, charProps })),
    sameNode,
  );
  if (whole !== CONFLICT) return whole;
  const edits = editsOf(each(nodes, ({ text }) => text));
  if (edits === CONFLICT) return CONFLICT;

  const { text: base } = nodes[BASE];
  const sources = each(nodes, (node) => Styles.of(node));
  const laid = each(nodes, () => new Styles());
  const pieces: string[] = [];
  /** Where each version's text has been read up to. */
  const at = [0, 0, 0];
  const keep = (to: number): void => {
    const length = to - at[BASE];
    pieces.push(base.slice(at[BASE], to));
    laid.forEach((styles, side) => styles.copy(sources[side], at[side], (at[side] += length)));
  };
  for (const { from, to, text, sides } of edits) {
    keep(from);
    pieces.push(text);
    const other = sides[0] === OURS ? THEIRS : OURS;
    // A new word takes on the other side's styles only in the middle of a range that has them.
    const isInsideStyle = [BASE, other].every((side) => isInOneStyle(sources[side], at[side]));
    const isBetweenStyles = from === to && (sides.length > 1 || !isInsideStyle);
    laid.forEach((styles, side) => {
      const start = at[side];
      if (sides.includes(side)) styles.copy(sources[side], start, (at[side] += text.length));
      else if (isBetweenStyles) styles.add(text.length, PLAIN);
      else stretch(styles, sources[side], start, base.slice(from, to), text);
      if (!sides.includes(side)) at[side] += to - from;
    });
  }
  keep(base.length);

  const words = pieces.filter((piece) => piece !== "");
  if (words.some((piece, index) => index > 0 && wouldJoinWords(words[index - 1], piece))) {
    return CONFLICT;
  }
  const styles = mergeStyles(laid);
  return styles === CONFLICT ? CONFLICT : styles.fieldsFor(words.join(""));
}

/** The edits of both sides in order, unless two of them touch the same words. */
function editsOf(texts: Versions<string>): Merged<Edit[]> {
  const all = [OURS, THEIRS].flatMap((side) =>
    changedWords(texts[BASE], texts[side]).map(({ from, to, newFrom, newTo }): Edit => ({
      from,
      to,
      text: texts[side].slice(newFrom, newTo),
      sides: [side],
    })),
  );
  const edits: Edit[] = [];
  for (const edit of all.sort((a, b) => a.from - b.from || a.to - b.to)) {
    const last = edits.at(-1);
    const isSamePlace = last?.from === edit.from && last.to === edit.to;
    if (isSamePlace && last.text === edit.text) last.sides.push(THEIRS);
    else if (isSamePlace || (last && last.to > edit.from)) return CONFLICT;
    else edits.push(edit);
  }
  return edits;
}

function isInOneStyle(styles: Styles, at: number): boolean {
  return at > 0 && sameValue(styles.at(at - 1), styles.at(at));
}

/** Adds the styles that `source` has for `old`, from `start` on, stretched to fit `text`. */
function stretch(styles: Styles, source: Styles, start: number, old: string, text: string): void {
  const { from, to, newTo } = changedCharacters(old, text);
  styles.copy(source, start, start + from);
  const model = start + (from === to && from > 0 ? from - 1 : from);
  styles.add(newTo - from, source.at(model));
  styles.copy(source, start + to, start + old.length);
}

/** Each look is merged by itself, so only properties can conflict. */
function mergeStyles(versions: Versions<Styles>): Merged<Styles> {
  const styles = new Styles();
  eachPiece<Versions<string>>(
    each(versions, ({ looks }) => looks),
    (from, to, ...all) => {
      const isKept = (look: string): boolean =>
        pick(each(all, (looks) => looks.includes(look))) === true;
      styles.looks.add(to - from, [...sortedLooks(all.join(""))].filter(isKept).join(""));
    },
  );
  let isClean = true;
  eachPiece<Versions<Style["props"]>>(
    each(versions, ({ props }) => props),
    (from, to, ...all) => {
      const props = mergeProps(all);
      if (props === CONFLICT) isClean = false;
      else styles.props.add(to - from, props);
    },
  );
  return isClean ? styles : CONFLICT;
}
