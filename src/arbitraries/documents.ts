// The generator of documents: it takes the options, and arranges generated nodes into a tree.

import fc, { type Arbitrary } from "fast-check";
import { checkInteger } from "../document/arguments.js";
import { badArgument } from "../document/edit/checks.js";
import { quote } from "../document/error.js";
import type { Property, TiogaDocument, TiogaNode } from "../document/node.js";
import { TreeBuilder } from "../document/tree.js";
import { ascii, printable, unicode } from "./characters.js";
import { isArbitrary, mostly, upTo } from "./choices.js";
import { nodeArbitraries, recordArbitrary } from "./nodes.js";
import { proseBlocks, proseRoot, type Alphabet } from "./prose.js";

/** What {@link documentArbitrary} may generate. */
export interface DocumentArbitraryOptions {
  /**
   * `"any"`, the default, has random formats, looks and properties, to test what stores or edits
   * documents. `"prose"` is for exporters: headings, lists, quotes, code, tables, links, footnotes,
   * images, pictures and looks, with text and values that are rich in quotes, angle brackets,
   * backticks, bars and blanks. Those marks, tabs and some ASCII words are added to `characters`.
   */
  content?: "any" | "prose" | undefined;
  /**
   * The most nodes, counting the root. Most documents have fewer than ten; it takes about a hundred
   * to fill a file's tables. Default 150.
   */
  maxNodes?: number | undefined;
  /** The most levels below the root. Default 20. */
  maxDepth?: number | undefined;
  /** The most characters (code points) in a node's text or a property's string. Default 200. */
  maxTextLength?: number | undefined;
  /**
   * What text, names and string values are made of, beside the standard ASCII names: `"printable"`
   * is space to tilde, `"ascii"` adds the control characters, and `"unicode"` is everything. Or
   * give an arbitrary of single characters. Default `"unicode"`.
   */
  characters?: "printable" | "ascii" | "unicode" | Arbitrary<string> | undefined;
  /** Whether documents may have file properties, which only tioga2 can hold. Default `false`. */
  fileProps?: boolean | undefined;
  /** Whether nodes may have `data`, which only tioga2 can hold. Default `false`. */
  data?: boolean | undefined;
}

/** Of prose. Faults lie between neighbours, so more blocks would only be slower. */
const MAX_BLOCKS = 10;

/** The nodes take the records of `data` in turn, since generating one for each would be slow. */
const MAX_RECORDS = 4;

/** The characters of each alphabet, and those of the plainer text that is mixed in with it. */
const ALPHABETS = {
  printable: [printable, printable],
  ascii: [ascii, printable],
  unicode: [unicode, printable],
};

/**
 * Documents that use every feature of the formats, in the form that the readers return: written in
 * a dialect that can hold them and read back, `root` is deeply equal. They shrink towards an empty root.
 */
export function documentArbitrary(
  options: DocumentArbitraryOptions = {},
): Arbitrary<TiogaDocument> {
  const maxNodes = checkInteger("maxNodes", options.maxNodes ?? 150, 1);
  const maxDepth = checkInteger("maxDepth", options.maxDepth ?? 20, 0);
  const maxTextLength = checkInteger("maxTextLength", options.maxTextLength ?? 200, 0);
  const { content = "any", characters = "unicode" } = options;
  if (content !== "any" && content !== "prose") {
    throw badArgument(`content is ${quote(content)}; it must be "any" or "prose"`);
  }
  const [character, plainCharacter] = alphabet(characters);
  const room = maxDepth === 0 ? 0 : maxNodes - 1;
  const [descendants, top] =
    content === "any"
      ? anyNodes(room, character, plainCharacter, maxTextLength)
      : proseNodes(room, { character, isUnicode: characters === "unicode", maxTextLength });
  const newline = fc.option(fc.constantFrom("\n", "\r"), { nil: undefined, freq: 2 });
  const props = options.fileProps ? recordArbitrary(character) : fc.constant(undefined);
  const records = options.data ? upTo(MAX_RECORDS, recordArbitrary(character)) : fc.constant([]);

  const parts = fc.tuple(descendants, top, newline, props, records);
  return parts.map(([placed, first, newline, props, records]) => {
    const root = buildTree(first, placed, maxDepth, records);
    if (newline !== undefined) {
      const delimiter: Property = { name: "NewlineDelimiter", value: newline };
      root.props = [...(root.props ?? []), delimiter];
    }
    return props === undefined ? { root } : { root, props };
  });
}

/** A node, and how many levels deeper it lies than the one before. */
type Placed = [node: TiogaNode, step: number];

/** The tree is generated as a list, so that any node can be shrunk away and depth costs no stack. */
type Nodes = [descendants: Arbitrary<Placed[]>, root: Arbitrary<TiogaNode>];

function anyNodes(
  room: number,
  character: Arbitrary<string>,
  plainCharacter: Arbitrary<string>,
  maxTextLength: number,
): Nodes {
  const { any, varied } = nodeArbitraries(character, plainCharacter, maxTextLength);
  const anyStep = fc.constantFrom(0, 1, 1, -1, -2, -Infinity);
  const descendants = mostly(
    upTo(Math.min(room, 8), fc.tuple(any, anyStep)),
    8,
    upTo(room, fc.tuple(varied, anyStep)),
    upTo(room, fc.tuple(varied, mostly(fc.constant(1), 15, fc.constant(0)))),
  );
  return [descendants, any];
}

function proseNodes(room: number, alphabet: Alphabet): Nodes {
  const block = fc
    .tuple(proseBlocks(alphabet), fc.constantFrom(0, 0, 1, -1, -Infinity))
    .map(([nodes, step]) => nodes.map((node, at): Placed => [node, at === 0 ? step : 0]));
  const blocks = upTo(Math.min(room, MAX_BLOCKS), block);
  return [blocks.map((all) => all.flat().slice(0, room)), proseRoot];
}

function buildTree(
  first: TiogaNode,
  descendants: Placed[],
  maxDepth: number,
  records: readonly TiogaNode["data"][],
): TiogaNode {
  const tree = new TreeBuilder();
  let depth = 0;
  [[first, 0] as Placed, ...descendants].forEach(([node, step], at) => {
    if (at > 0) depth = Math.max(1, Math.min(depth + step, maxDepth));
    const data = records[at % records.length];
    // Shrinking uses the same nodes again, so neither we nor a test may change them.
    tree.add(structuredClone(data ? { ...node, data } : node), depth);
  });
  return tree.finish();
}

function alphabet(characters: string | Arbitrary<string>): Arbitrary<string>[] {
  if (isArbitrary(characters)) return [characters, characters];
  if (Object.hasOwn(ALPHABETS, characters)) return ALPHABETS[characters as keyof typeof ALPHABETS];
  const allowed = '"printable", "ascii", "unicode" or an arbitrary';
  throw badArgument(`characters is ${quote(characters)}; it must be ${allowed}`);
}
