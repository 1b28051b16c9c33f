// The edits that leave the text alone: setting looks and properties.

import { badArgument, wrongValue } from "../error.js";
import { markupProperty } from "../known-properties.js";
import { sameProps, type Property, type TiogaNode } from "../node.js";
import { CHAR_PROPS, CHAR_SETS } from "../validity.js";
import { checkLooks, checkNode, checkProperty, checkRange, checkText, store } from "./checks.js";
import { markupAround } from "./markup.js";
import {
  readStyles,
  sortedLooks,
  Styles,
  type Stretches,
  type Style,
  type StyledText,
} from "./styles.js";

/**
 * Adds looks to the characters between two positions and removes others, in place. A look that is
 * in both lists is added. A range that cuts a piece of Markdown's markup widens to all of it.
 *
 * @example
 * setLooks(node, 0, 5, { add: "b", remove: "i" });
 */
export function setLooks(
  node: TiogaNode,
  from: number,
  to: number,
  change: { add?: string | undefined; remove?: string | undefined },
): void {
  if (typeof change !== "object" || change === null) {
    throw wrongValue("The change", change, "{ add, remove }");
  }
  const { add = "", remove = "" } = change;
  checkLooks("add", add);
  checkLooks("remove", remove);
  restyle(node, from, to, "looks", (looks) =>
    sortedLooks([...looks].filter((look) => !remove.includes(look)).join("") + add),
  );
}

/** Widens a range to the whole of any markup that it cuts, since half of it would not be markup. */
export function wholeMarkup(styled: StyledText, from: number, to: number): number[] {
  checkRange(styled.text, from, to);
  if (from === to) return [from, to];
  const end = markupAround(styled, to)?.[1] ?? to;
  return [markupAround(styled, from)?.[0] ?? from, Math.min(end, styled.text.length)];
}

/**
 * Sets a property of a node or, given a range, of those characters, in place. It takes the place
 * of the first of that name, or else goes last, and any others of that name go. `undefined`
 * removes them all. A range widens as in {@link setLooks}.
 *
 * @example
 * setProp(node, "Mark", "centerHeader");
 */
export function setProp(
  node: TiogaNode,
  name: string,
  value: Property["value"] | undefined,
  range?: { from: number; to: number },
): void {
  if (value === undefined) checkText("A property's name", name);
  else checkProperty({ name, value });
  if (range !== undefined) {
    return restyle(node, range?.from, range?.to, "props", (props) => withProp(props, name, value));
  }

  checkNode(node);
  if (value !== undefined && (name === CHAR_SETS || name === CHAR_PROPS)) {
    throw badArgument(`${name} is derived from the node's characters, and can't be set`);
  }
  const { props = [] } = node;
  const changed = withProp(props, name, value);
  store(node, sameProps(props, changed) ? {} : { props: changed });
}

/** Changes either the looks or the properties of a range, and leaves the other list as it is. */
export function restyle<Part extends keyof Style>(
  node: TiogaNode,
  from: number,
  to: number,
  part: Part,
  change: (old: Style[Part]) => Style[Part],
): void {
  type Lists = { [Name in keyof Style]: Stretches<Style[Name]> };
  const [before, styles] = [readStyles(node), new Styles()];
  const [old, list] = [before.styles, styles].map((lists: Lists) => lists[part]);
  [from, to] = wholeMarkup(before, from, to);
  list.copy(old, 0, from);
  list.copy(old, from, to, change);
  list.copy(old, to, node.text.length);
  const field = part === "looks" ? "runs" : "charProps";
  store(node, list.equals(old) ? {} : { [field]: styles.fieldsFor(node.text)[field] });
}

const SCRIPT_ALLOWED = [markupProperty("address")];

function withProp(
  props: readonly Property[],
  name: string,
  value: Property["value"] | undefined,
): Property[] {
  // A link that its author wrote as a script is kept in Markdown. A new address must not be.
  if (name === "Link" || name === "Image") {
    props = props.filter((it) => !sameProps([it], SCRIPT_ALLOWED));
  }
  const others = props.filter((property) => property.name !== name);
  if (value === undefined) return others;
  const first = props.findIndex((property) => property.name === name);
  return others.toSpliced(first < 0 ? others.length : first, 0, { name, value });
}
