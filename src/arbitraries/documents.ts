import fc, { type Arbitrary } from "fast-check";
import { checkInteger } from "../document/arguments.js";
import { quote, TiogaError } from "../document/error.js";
import type { Property, TiogaDocument, TiogaNode } from "../document/node.js";
import { TreeBuilder } from "../document/tree-builder.js";
import { ascii, printable, unicode } from "./characters.js";
import { isArbitrary, mostly, upTo } from "./choices.js";
import { filePropsArbitrary } from "./file-props.js";
import { nodeArbitraries } from "./nodes.js";

/** What {@link documentArbitrary} may generate. */
export interface DocumentArbitraryOptions {
  /**
   * The most nodes, counting the root. Most documents have fewer than ten; it takes about a hundred
   * to fill a file's tables. Default 150.
   */
  maxNodes?: number;
  /** The most levels below the root. Default 20. */
  maxDepth?: number;
  /** The most characters (code points) in a node's text or a property's string. Default 200. */
  maxTextLength?: number;
  /**
   * What text, names and string values are made of, beside the standard ASCII names: `"printable"`
   * is space to tilde, `"ascii"` adds the control characters, and `"unicode"` is everything. Or
   * give an arbitrary of single characters. Default `"unicode"`.
   */
  characters?: "printable" | "ascii" | "unicode" | Arbitrary<string>;
  /** Whether documents may have file properties, which only tioga2 can hold. Default `false`. */
  fileProps?: boolean;
}

/** The characters of each alphabet, and those of the plainer text that is mixed in with it. */
const ALPHABETS = {
  printable: [printable, printable],
  ascii: [ascii, printable],
  unicode: [unicode, printable],
};

/**
 * Documents that use every feature of the formats, in the form that the readers return: written in
 * either dialect and read back, `root` is deeply equal. They shrink towards an empty root.
 */
export function documentArbitrary(
  options: DocumentArbitraryOptions = {},
): Arbitrary<TiogaDocument> {
  const maxNodes = checkInteger("maxNodes", options.maxNodes ?? 150, 1);
  const maxDepth = checkInteger("maxDepth", options.maxDepth ?? 20, 0);
  const maxTextLength = checkInteger("maxTextLength", options.maxTextLength ?? 200, 0);
  const [character, plainCharacter] = alphabet(options.characters ?? "unicode");
  const nodes = nodeArbitraries(character, plainCharacter, maxTextLength);

  // The tree is generated as a list, so that any node can be shrunk away and depth costs no stack.
  const list = (
    node: Arbitrary<TiogaNode>,
    step: Arbitrary<number>,
    most: number,
  ): Arbitrary<Placed[]> => upTo(maxDepth === 0 ? 0 : most, fc.tuple(node, step));
  const anyStep = fc.constantFrom(0, 1, 1, -1, -2, -Infinity);
  const descendants = mostly(
    list(nodes.any, anyStep, Math.min(maxNodes - 1, 8)),
    8,
    list(nodes.varied, anyStep, maxNodes - 1),
    list(nodes.varied, mostly(fc.constant(1), 15, fc.constant(0)), maxNodes - 1),
  );
  const newline = fc.option(fc.constantFrom("\n", "\r"), { nil: undefined, freq: 2 });
  const props = options.fileProps ? filePropsArbitrary(character) : fc.constant(undefined);

  return fc.tuple(descendants, nodes.any, newline, props).map(([placed, first, newline, props]) => {
    const root = buildTree(first, placed, maxDepth);
    if (newline !== undefined) {
      const delimiter: Property = { name: "NewlineDelimiter", value: newline };
      root.props = [...(root.props ?? []), delimiter];
    }
    return props === undefined ? { root } : { root, props };
  });
}

/** A node, and how many levels deeper it lies than the one before. */
type Placed = [node: TiogaNode, step: number];

function buildTree(first: TiogaNode, descendants: Placed[], maxDepth: number): TiogaNode {
  // Shrinking uses the same nodes again, so neither we nor a test may change them.
  const tree = new TreeBuilder();
  tree.add(structuredClone(first), 0);
  let depth = 0;
  for (const [node, step] of structuredClone(descendants)) {
    depth = Math.max(1, Math.min(depth + step, maxDepth));
    tree.add(node, depth);
  }
  return tree.finish();
}

function alphabet(characters: string | Arbitrary<string>): Arbitrary<string>[] {
  if (isArbitrary(characters)) return [characters, characters];
  if (Object.hasOwn(ALPHABETS, characters)) return ALPHABETS[characters as keyof typeof ALPHABETS];
  throw new TiogaError(
    "BAD_ARGUMENT",
    `characters is ${quote(characters)}; it must be "printable", "ascii", "unicode" or an arbitrary`,
  );
}
