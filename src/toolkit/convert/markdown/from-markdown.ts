// Markdown to a document: its blocks become nodes in Cedar's standard formats.

import type { Token } from "markdown-it";
import {
  ALIGN_PROPERTY,
  LANGUAGE_PROPERTY,
  LITERAL_DISPLAY,
  LOOSE_LIST,
  markupProperty,
} from "../../../document/known-properties.js";
import { DEFAULT_LIMITS, type Limits } from "../../../document/limits.js";
import type { Property, TiogaDocument, TiogaNode } from "../../../document/node.js";
import { CHECKED, UNCHECKED } from "../../display/layout/lists.js";
import { OutputCap } from "../../display/output-size.js";
import { TextInput } from "../text/from-text.js";
import { parseMarkdown, unescapeAll, type ParsedMarkdown } from "./parse.js";
import { footnoteLabel, nodeOf, readHtmlBlock, readInline, type Piece } from "./read-inline.js";

/** The default of `maxBytes`. So much Markdown, with a token for so many bytes, fits a heap of 512 MB. */
const MAX_BYTES = 16 * 2 ** 20;
const BYTES_PER_TOKEN = 16;

/**
 * Reads GitHub Flavored Markdown as a document in Cedar's standard formats, with each section
 * nested under its heading. Front matter, mathematics and raw HTML are marked, so that `toMarkdown`
 * writes them back.
 *
 * @throws TiogaError `LIMIT_EXCEEDED` past `maxBytes`, which here is 16 MiB by default, past a
 * million blocks and marks for each 16 MiB of it, and past 120 levels of nesting (a list counts two).
 */
export function fromMarkdown(text: string, limits?: Limits): TiogaDocument {
  const input = new TextInput(text, limits, { ...DEFAULT_LIMITS, maxBytes: MAX_BYTES });
  input.root.comment = true;
  input.root.props = [{ name: "Prefix", value: "(cedardoc) style" }, { ...LITERAL_DISPLAY }];
  const maxTokens = Math.max(input.limits.maxBytes, MAX_BYTES) / BYTES_PER_TOKEN;
  new BlockReader(input, parseMarkdown(input.text, maxTokens)).readAll();
  return input.finish();
}

/** Two of one kind in a row would read as one, so an empty node parts them. */
const RUNS = new Map([
  ["bullet_list_open", "list"],
  ["ordered_list_open", "list"],
  ["table_open", "table"],
  ["fence", "code"],
  ["code_block", "code"],
]);

/** Where a block goes. */
interface Place {
  depth: number;
  /** Of the nearest heading above, or 0. */
  rank: number;
}

/** Adds Markdown's blocks to a document in Cedar's standard formats. */
class BlockReader {
  private next = 0;
  /** Of the latest block. */
  private offset = 0;
  /** The labels of the definitions that links use, until each has been passed. */
  private readonly inlined = new Set<unknown>();

  constructor(
    private readonly input: TextInput,
    private readonly parsed: ParsedMarkdown,
  ) {}

  readAll(): void {
    const { frontMatter, tokens, inlineTokens } = this.parsed;
    const top = { depth: 1, rank: 0 };
    if (frontMatter) {
      this.add({ text: frontMatter, format: "code", props: [markupProperty("front matter")] }, top);
      // A listing may follow.
      this.add({ text: "" }, top);
    }
    if (tokens.some(({ type }) => type === "reference_definition")) {
      // A definition may come before the links that use it.
      const cap = new OutputCap();
      for (const token of tokens) {
        if (token.type === "inline" && token.content.includes("]")) {
          this.noteReferences(inlineTokens(token), cap);
        }
      }
    }
    this.blocks(top);
  }

  /** A document holds an address once for each use. */
  private noteReferences(tokens: readonly Token[], cap: OutputCap): void {
    for (const { meta, attrs, children } of tokens) {
      if (children) this.noteReferences(children, cap);
      if (!meta || !attrs) continue;
      this.inlined.add(meta.label);
      for (const [, value] of attrs) cap.spend(String(value).length);
    }
  }

  /** Up to the end of their container. What follows a heading goes under it. */
  private blocks(top: Place): void {
    const ranks: number[] = [];
    let lastRun: string | undefined;
    for (let token; (token = this.take()) && token.nesting >= 0;) {
      // A definition that no link uses is kept as it is: people write comments that way.
      if (token.type === "reference_definition" && this.inlined.delete(token.meta!.label)) continue;
      const rank = token.type === "heading_open" ? Number(token.tag[1]) : undefined;
      if (rank) while ((ranks.at(-1) ?? 0) >= rank) ranks.pop();
      const place = { depth: top.depth + ranks.length, rank: ranks.at(-1) ?? top.rank };
      const run = RUNS.get(token.type);
      if (run && run === lastRun) this.add({ text: "" }, place);
      lastRun = run;
      if (rank) {
        // The rank of a plain `head` is its depth.
        const format = rank === place.depth && rank > place.rank ? "head" : `head${rank}`;
        this.add(nodeOf(this.inline(), format), place);
        ranks.push(rank);
      } else {
        this.block(token, place);
      }
    }
  }

  private block(token: Token, place: Place): void {
    const text = token.content.endsWith("\n") ? token.content.slice(0, -1) : token.content;
    switch (token.type) {
      case "paragraph_open":
        return this.add(nodeOf(this.inline(), "body"), place);
      case "html_block":
        return this.add(sourceNode(readHtmlBlock(text)), place);
      case "math_block":
        return this.add(sourceNode([{ text }]), place);
      case "reference_definition":
        return this.add(sourceNode([{ text, props: [markupProperty("hidden")] }]), place);
      case "fence":
      case "code_block": {
        const value = unescapeAll(token.info.trim().replace(/[ \t]+/, " "));
        const language = value !== "" && { name: LANGUAGE_PROPERTY, value };
        return this.add({ text, format: "code", ...propsOf(language) }, place);
      }
      case "hr":
        return this.add({ text: "", ...propsOf({ name: "Artwork", value: "Rule" }) }, place);
      case "blockquote_open":
        return void this.container(place, "quote", alertOf);
      case "footnote_reference_open": {
        const label = footnoteLabel(String(token.meta!.label));
        return void this.container(place, "item", () => [label, { text: "\t" }]);
      }
      case "table_open":
        return this.table(place);
      default:
        return this.list(token, place);
    }
  }

  private list(list: Token, place: Place): void {
    const from = this.next;
    let number = list.tag === "ol" ? Number(list.attrGet("start") ?? 1) : undefined;
    let first: TiogaNode | undefined;
    while (this.take().nesting > 0) {
      const label = number === undefined ? "•" : `${number++}.`;
      const item = this.container(place, "item", (text) => [{ text: `${label}\t${boxOf(text)}` }]);
      first ??= item;
    }
    const isSpaced = ({ type, level, hidden }: Token): boolean =>
      type === "paragraph_open" && level === list.level + 2 && !hidden;
    if (this.parsed.tokens.slice(from, this.next).some(isSpaced)) {
      first!.props = [{ ...LOOSE_LIST }];
    }
  }

  /** An opening paragraph is the node's own text, after a label. The rest goes under it. */
  private container(place: Place, format: string, labelFor: (text?: Token) => Piece[]): TiogaNode {
    const { tokens } = this.parsed;
    const text = tokens[this.next].type === "paragraph_open" ? tokens[++this.next] : undefined;
    const node = nodeOf(labelFor(text).concat(text ? this.inline() : []), format);
    this.add(node, place);
    this.blocks({ ...place, depth: place.depth + 1 });
    return node;
  }

  private table(place: Place): void {
    let [words, pieces]: [string[], Piece[]] = [[], []];
    for (let token; (token = this.take()).type !== "table_close";) {
      if (token.type === "th_open") {
        words.push(String(token.attrGet("style") ?? "none").replace("text-align:", ""));
      } else if (token.type === "inline") {
        pieces.push({ text: "\t" });
        for (const piece of readInline(this.parsed.inlineTokens(token), this.offset)) {
          pieces.push({ ...piece, text: piece.text.replaceAll("\t", " ") });
        }
      } else if (token.type === "tr_close") {
        const align = words.length > 0 && { name: ALIGN_PROPERTY, value: words.join(" ") };
        this.add(Object.assign(nodeOf(pieces.slice(1), "table"), propsOf(align)), place);
        [words, pieces] = [[], []];
      }
    }
  }

  /** Takes the rest of a paragraph or a heading. */
  private inline(): Piece[] {
    const pieces = readInline(this.parsed.inlineTokens(this.take()), this.offset);
    this.next++;
    return pieces;
  }

  private take(): Token {
    const token = this.parsed.tokens[this.next++];
    if (token?.map) this.offset = this.parsed.starts[token.map[0]] ?? this.offset;
    return token;
  }

  private add(node: TiogaNode, { depth }: Place): void {
    this.input.add(node, depth, this.offset);
  }
}

function alertOf(text?: Token): Piece[] {
  if (!text?.info) return [];
  return [{ text: text.info + (text.content && "\n"), props: [markupProperty("alert")] }];
}

function boxOf(text?: Token): string {
  if (!text?.info) return "";
  return text.info === "[ ]" ? UNCHECKED : CHECKED;
}

function sourceNode(pieces: Piece[]): TiogaNode {
  return { ...nodeOf(pieces, "body"), props: [markupProperty("block")] };
}

function propsOf(property: Property | false): Pick<TiogaNode, "props"> {
  return property ? { props: [property] } : {};
}
