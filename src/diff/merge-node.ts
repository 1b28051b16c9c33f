// Merging the three versions of one node: its words, its looks, and its other fields.

import { copyNode, isRecord, sameField, sameNode, sameValue } from "../document/edit/equality.js";
import { markupOf } from "../document/edit/markup.js";
import { isObject, replaced, type Replacement } from "../document/edit/replace.js";
import {
  piecesOf,
  PLAIN,
  readStyles,
  sortedLooks,
  Styles,
  type Style,
  type StyledText,
  type TextFields,
} from "../document/edit/styles.js";
import { getProp, sameProps, type Property, type TiogaNode } from "../document/node.js";
import { groupBy } from "./sequences.js";
import { changedWords, narrowed, wordsOf, type Typing } from "./texts.js";

/** Something in its three versions: the base's, ours and theirs. */
type Versions<Value> = readonly Value[];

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

/** A new node without children. */
export function mergeNode(nodes: Versions<TiogaNode>): Merged<TiogaNode> {
  const whole = pick(nodes, sameNode);
  if (whole !== CONFLICT) return copyNode(whole);
  const [base, ours, theirs] = nodes;
  if (changesStatus(base, ours, theirs) || changesStatus(base, theirs, ours)) return CONFLICT;
  const text = mergeText(nodes);
  const fields = {
    format: pick(nodes.map(({ format }) => format)),
    comment: pick(nodes.map(({ comment }) => comment)),
    props: mergeProps(nodes.map(({ props = [] }) => props)),
    data: mergeValue(nodes.map(({ data = {} }) => data)),
  };
  if (text === CONFLICT || Object.values(fields).includes(CONFLICT)) return CONFLICT;
  return copyNode({ ...text, ...fields } as TiogaNode);
}

/** Whether `one` changed how a node is shown, and so would publish or garble new words of `other`. */
function changesStatus(base: TiogaNode, one: TiogaNode, other: TiogaNode): boolean {
  if (other.text === base.text || other.text === one.text) return false;
  const isUncovered = !!base.comment && !!other.comment && !one.comment;
  return isUncovered || markupOf(one) !== markupOf(other);
}

/** Key by key, in `data` or in file properties, and so on inside the records that they hold. */
function mergeValue(versions: Versions<unknown>): unknown {
  const whole = pick(versions, sameValue);
  if (whole !== CONFLICT || !versions.every(isRecord)) return whole;
  const maps = versions.map((record) => new Map(Object.entries(record)));
  const keys = versions.map(Object.keys);
  const order = pick(keys);
  // If both sides changed the keys, new ones are sorted, so that it does not matter which is ours.
  const all = new Set([...(order === CONFLICT ? keys[BASE] : order), ...keys.flat().sort()]);
  const entries = [...all].map((key) => [key, mergeValue(maps.map((map) => map.get(key)))]);
  if (entries.some(([, value]) => value === CONFLICT)) return CONFLICT;
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Name by name. The properties of one name count as one value. */
function mergeProps(lists: Versions<readonly Property[]>): Merged<readonly Property[]> {
  const whole = pick(lists, sameProps);
  if (whole !== CONFLICT) return whole;
  const byName = lists.map((props) => Object.fromEntries(groupBy(props, ({ name }) => name)));
  const merged = mergeValue(byName) as Merged<Record<string, Property[]>>;
  return merged === CONFLICT ? CONFLICT : Object.values(merged).flat();
}

/** A range of the base that one side replaced, or that both replaced with the same text. */
interface Edit extends Typing {
  sides: number[];
}

/**
 * Merges the words first. Then it lays each version's styles over the merged text, and merges
 * those, so that a word which one side made bold is bold in the spelling that the other gave it.
 */
function mergeText(nodes: Versions<TiogaNode>): Merged<TextFields> {
  const textFields = nodes.map(({ text, runs, charProps }) => ({ text, runs, charProps }));
  const whole = pick(textFields, sameNode);
  if (whole !== CONFLICT) return whole;
  const edits = editsOf(nodes.map(({ text }) => text));
  if (edits === CONFLICT) return CONFLICT;

  const versions = nodes.map(readStyles);
  const laid = versions.map((version, side) => withEdits(version, side, edits));
  const { text } = laid[BASE];
  // Edits that touch may have made one word of two, which neither side wrote.
  const [base, count] = [nodes[BASE].text, (words: string): number => wordsOf(words).length];
  const gains = edits.map(({ from, to, content }) => count(content) - count(base.slice(from, to)));
  if (count(text) !== gains.reduce((sum, gain) => sum + gain, count(base))) return CONFLICT;

  const styles = mergeStyles(laid.map(({ styles }) => styles));
  if (styles === CONFLICT || !keepsObjects(versions, { text, styles })) return CONFLICT;
  return styles.fieldsFor(text);
}

/**
 * An image or a piece of markup that one side made or changed must come through just so, or else
 * hidden words could show. And a link that one side did away with must not live on in new words.
 */
function keepsObjects(versions: Versions<StyledText>, merged: StyledText): boolean {
  const [base, ours, theirs, result] = [...versions, merged].map(({ text, styles }) => {
    const keys = styles.props.values.map((props, at) => {
      const words = text.slice(styles.props.startOf(at), styles.props.endOf(at));
      return isObject(props) ? JSON.stringify([props, words]) : getProp({ props }, "Link");
    });
    return new Set(keys.filter((key) => typeof key === "string"));
  });
  const wanted = (key: string): boolean =>
    pick([base.has(key), ours.has(key), theirs.has(key)]) === true;
  return [...base, ...ours, ...theirs, ...result].every((key) => result.has(key) === wanted(key));
}

/** The edits of both sides in order, unless two of them touch the same words. */
function editsOf(texts: Versions<string>): Merged<Edit[]> {
  const all = [OURS, THEIRS].flatMap((side) =>
    changedWords(texts[BASE], texts[side]).map(({ from, to, newFrom, newTo }): Edit => ({
      from,
      to,
      content: texts[side].slice(newFrom, newTo),
      sides: [side],
    })),
  );
  const edits: Edit[] = [];
  for (const edit of all.sort((a, b) => a.from - b.from || a.to - b.to)) {
    const last = edits.at(-1);
    const isSamePlace = last?.from === edit.from && last.to === edit.to;
    if (isSamePlace && last.content === edit.content) last.sides.push(THEIRS);
    else if (isSamePlace || (last && last.to > edit.from)) return CONFLICT;
    else edits.push(edit);
  }
  return edits;
}

/** Gives one side's version the edits that it lacks. */
function withEdits(version: StyledText, side: number, edits: Edit[]): StyledText {
  const replacements: Replacement[] = [];
  let shift = 0;
  for (const { from, to, content, sides } of edits) {
    if (sides.includes(side)) {
      shift += content.length - (to - from);
      continue;
    }
    const edit = { from: from + shift, to: to + shift, content };
    const newWords = { text: content, ...styleAround(version, edit.to) };
    replacements.push(from < to ? narrowed(version.text, edit) : { ...edit, content: newWords });
  }
  return replaced(version, replacements);
}

/** A new word takes on only the styles that the characters on both sides of it have. */
function styleAround({ text, styles }: StyledText, at: number): Style {
  if (at === 0 || at === text.length) return PLAIN;
  const [left, right] = [styles.at(at - 1), styles.at(at)];
  const looks = [...left.looks].filter((look) => right.looks.includes(look)).join("");
  return { looks, props: sameProps(left.props, right.props) ? left.props : PLAIN.props };
}

/** Each look is merged by itself, so only properties can conflict. */
function mergeStyles(versions: Versions<Styles>): Merged<Styles> {
  const styles = new Styles();
  for (const { from, to, values } of piecesOf(versions.map(({ looks }) => looks))) {
    const isKept = (look: string): boolean => pick(values.map((it) => it.includes(look))) === true;
    styles.looks.add(to - from, [...sortedLooks(values.join(""))].filter(isKept).join(""));
  }
  for (const { from, to, values } of piecesOf(versions.map(({ props }) => props))) {
    const props = mergeProps(values);
    if (props === CONFLICT) return CONFLICT;
    styles.props.add(to - from, props);
  }
  return styles;
}
