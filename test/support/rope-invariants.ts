import { Branch, EMPTY } from "../../src/rope/tree.js";

/**
 * Throws if a rope breaks an invariant listed in src/rope/tree.ts, and otherwise gives its height
 * and its number of leaves. A shared subtree is checked once, so a huge rope takes no longer.
 */
export function checkRope(rope) {
  const leafCounts = new Map();
  const insist = (holds, invariant) => {
    if (!holds) throw new Error(`Broken rope invariant: ${invariant}`);
  };
  const check = (node) => {
    if (leafCounts.has(node)) return leafCounts.get(node);
    insist(node.length > 0, "no empty leaf");
    if (!(node instanceof Branch)) {
      insist(node.start >= 0 && node.start + node.length <= node.block.length, "leaf in its block");
      return 1;
    }
    const { left, right } = node;
    insist(node.length === left.length + right.length, "lengths add up");
    insist(node.height === Math.max(left.height, right.height) + 1, "height follows the taller");
    insist(Math.abs(left.height - right.height) <= 1, "children are balanced");
    leafCounts.set(node, check(left) + check(right));
    return leafCounts.get(node);
  };
  return { height: rope.tree.height, leaves: rope.tree === EMPTY ? 0 : check(rope.tree) };
}
