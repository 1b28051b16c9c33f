import { quote } from "../error.js";
import type { Property, TiogaNode } from "../node.js";
import { sameProps } from "../property.js";
import {
  badArgument,
  checkHasText,
  checkLooks,
  checkNode,
  checkProperty,
  checkRange,
  checkText,
} from "./checks.js";
import { sortedLooks, type Style } from "./pieces.js";
import { Rewriter, setList, type StyleField } from "./rewriter.js";

/** The writers make these from a node's `text` and `charProps`. */
const DERIVED_NAMES = ["CharSets", "CharProps"];

/**
 * Adds looks to the characters between two positions and removes others, in place. A look that is
 * in both lists is added.
 *
 * @example
 * setLooks(node, 0, 5, { add: "b", remove: "i" });
 */
export function setLooks(
  node: TiogaNode,
  from: number,
  to: number,
  change: { add?: string; remove?: string },
): void {
  if (typeof change !== "object" || change === null) {
    throw badArgument(`The change is ${quote(change)}; it must be { add, remove }`);
  }
  const { add = "", remove = "" } = change;
  checkLooks("add", add);
  checkLooks("remove", remove);
  restyle(node, from, to, "runs", ({ looks, props }) => {
    const kept = [...looks].filter((look) => !remove.includes(look));
    return { looks: sortedLooks(kept.join("") + add), props };
  });
}

/**
 * Sets a property of a node or, given a range, of those characters, in place. It takes the place
 * of the first of that name, or else goes last, and any others of that name go. `undefined`
 * removes them all.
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
    return restyle(node, range?.from, range?.to, "charProps", ({ looks, props }) => ({
      looks,
      props: withProp(props, name, value),
    }));
  }

  checkNode(node);
  if (value !== undefined && DERIVED_NAMES.includes(name)) {
    throw badArgument(`${name} is derived from the node's characters, and can't be set`);
  }
  const { props = [] } = node;
  const changed = withProp(props, name, value);
  if (!sameProps(props, changed)) setList(node, "props", changed);
}

function restyle(
  node: TiogaNode,
  from: number,
  to: number,
  field: StyleField,
  change: (style: Style) => Style,
): void {
  checkHasText(node);
  checkRange(node.text, from, to);
  const rewriter = new Rewriter(node);
  rewriter.keep(from);
  rewriter.keep(to, change);
  rewriter.finish(field);
}

function withProp(
  props: readonly Property[],
  name: string,
  value: Property["value"] | undefined,
): Property[] {
  const others = props.filter((property) => property.name !== name);
  if (value === undefined) return others;
  const first = props.findIndex((property) => property.name === name);
  return others.toSpliced(first < 0 ? others.length : first, 0, { name, value });
}
