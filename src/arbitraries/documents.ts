// The generator of documents: it takes the options, and arranges generated nodes into a tree.

import fc, { type Arbitrary } from "fast-check";
import { checkInteger } from "../document/arguments.js";
import { copyNode, isEmpty } from "../document/edit/equality.js";
import { wrongValue } from "../document/error.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { TreeBuilder } from "../document/tree.js";
import { ascii, printable, unicode } from "./characters.js";
import { combine, isArbitrary, mostly, upTo } from "./choices.js";
import { nodeArbitraries, recordArbitrary, type Alphabet } from "./nodes.js";
import { proseBlocks, proseRoot } from "./prose.js";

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

const CHARACTERS = { printable, ascii, unicode };

/**
 * Documents that use every feature of the formats, in the form that the readers return: written in
 * a dialect that can hold them and read back, `root` is deeply equal. They shrink towards an empty root.
 */
export function documentArbitrary(
  options: DocumentArbitraryOptions = {},
): Arbitrary<TiogaDocument> {
  const maxNodes = checkInteger("maxNodes", options.maxNodes ?? 150, 1);
  const maxDepth = checkInteger("maxDepth", options.maxDepth ?? 20, 0);
  const { content = "any" } = options;
  if (content !== "any" && content !== "prose") {
    throw wrongValue("content", content, '"any" or "prose"');
  }
  const alphabet = alphabetOf(options);
  const room = maxDepth === 0 ? 0 : maxNodes - 1;
  const nodes = content === "any" ? anyNodes(room, alphabet) : proseNodes(room, alphabet);
  const newline = fc.option(fc.constantFrom("\n", "\r"), { freq: 2 });
  const record = recordArbitrary(alphabet.character);
  const props = options.fileProps ? record : fc.constant({});
  const records = upTo(options.data ? MAX_RECORDS : 0, record);

  return combine([...nodes, newline, props, records], (below, top, newline, props, records) => {
    const tree = new TreeBuilder();
    let depth = 0;
    [[top, 0] as Placed, ...below].forEach(([node, step], at) => {
      if (at > 0) depth = Math.max(1, Math.min(depth + step, maxDepth));
      // Shrinking uses the same nodes again, so neither we nor a test may change them.
      tree.add(structuredClone(copyNode({ ...node, data: records[at % records.length] })), depth);
    });
    const root = tree.finish();
    if (newline) (root.props ??= []).push({ name: "NewlineDelimiter", value: newline });
    return isEmpty(props) ? { root } : { root, props: structuredClone(props) };
  });
}

/** A node, and how many levels deeper it lies than the one before. */
type Placed = [node: TiogaNode, step: number];

/** The tree is generated as a list, so that any node can be shrunk away and depth costs no stack. */
type Nodes = [descendants: Arbitrary<Placed[]>, root: Arbitrary<TiogaNode>];

function anyNodes(room: number, alphabet: Alphabet): Nodes {
  const [any, varied] = nodeArbitraries(alphabet);
  const anyStep = fc.constantFrom(0, 1, 1, -1, -2, -Infinity);
  const few = upTo(Math.min(room, 8), fc.tuple(any, anyStep));
  const many = upTo(room, fc.tuple(varied, anyStep));
  const deep = upTo(room, fc.tuple(varied, mostly(fc.constant(1), 15, fc.constant(0))));
  return [mostly(few, 8, many, deep), any];
}

function proseNodes(room: number, alphabet: Alphabet): Nodes {
  const step = fc.constantFrom(0, 0, 1, -1, -Infinity);
  const block = combine([proseBlocks(alphabet), step], (nodes, step) =>
    nodes.map((node, at): Placed => [node, at === 0 ? step : 0]),
  );
  const blocks = upTo(Math.min(room, MAX_BLOCKS), block);
  return [blocks.map((all) => all.flat().slice(0, room)), proseRoot];
}

function alphabetOf({
  characters = "unicode",
  maxTextLength = 200,
}: DocumentArbitraryOptions): Alphabet {
  if (!isArbitrary(characters) && !Object.hasOwn(CHARACTERS, characters)) {
    const allowed = '"printable", "ascii", "unicode" or an arbitrary';
    throw wrongValue("characters", characters, allowed);
  }
  const isNamed = typeof characters === "string";
  return {
    character: isNamed ? CHARACTERS[characters] : characters,
    plainCharacter: isNamed ? printable : characters,
    isUnicode: characters === "unicode",
    maxTextLength: checkInteger("maxTextLength", maxTextLength, 0),
  };
}
