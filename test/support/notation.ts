// Short ways to write files and trees in tests.

import { expect } from "vitest";
import { TiogaError, walk, writeDocument } from "../../src/index.js";

export const DIALECTS = ["tioga2", "classic"] as const;

/** Hexadecimal bytes; spaces and bars are for the eye. */
export const hex = (text) => new Uint8Array(Buffer.from(text.replace(/[\s|]/g, ""), "hex"));
export const utf8 = (text) => new TextEncoder().encode(text);
export const join = (...pieces) => new Uint8Array(Buffer.concat(pieces));

/** A node with children; a string stands for a leaf. */
export function n(text, ...children) {
  const nodes = children.map((child) => (typeof child === "string" ? { text: child } : child));
  return nodes.length > 0 ? { text, children: nodes } : { text };
}

export const fileOf = (root, dialect) => writeDocument({ root }, { dialect });

/** One node under another, `depth` times. */
export function chain(depth) {
  let node = { text: "bottom" };
  for (let level = 0; level < depth; level++) node = { text: "x", children: [node] };
  return node;
}

/** What `nodes()` gives for this tree. */
export function flatten(root) {
  return Array.from(walk(root), ({ node, depth }) => {
    const alone = { ...node };
    delete alone.children;
    return { node: alone, depth };
  });
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** The TiogaError that `action` throws. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof TiogaError) return error;
    throw error;
  }
  expect.unreachable("no error was thrown");
}

/** Much quicker than `toEqual` on long arrays. */
export function expectSameBytes(actual, expected, label = "bytes") {
  if (Buffer.compare(actual, expected) !== 0) expect(actual, label).toEqual(expected);
}
