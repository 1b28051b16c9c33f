// Markdown to a document: its blocks become nodes in Cedar's standard formats.

import type { Token } from "markdown-it";
import {
  ALIGN_PROPERTY,
  LANGUAGE_PROPERTY,
  LITERAL_DISPLAY,
  LOOSE_LIST,
  markupProperty,
} from "../../../document/known-properties.js";
import { DEFAULT_LIMITS, resolveLimits, type Limits } from "../../../document/limits.js";
import type { Property, TiogaDocument, TiogaNode } from "../../../document/node.js";
import { TreeBuilder } from "../../../document/tree.js";
import { checkTree } from "../../../document/validity.js";
import { CHECKED, UNCHECKED } from "../../display/layout/lists.js";
import { OutputCap } from "../../display/output-size.js";
import { InputMeter } from "../input.js";
import { ParsedMarkdown, unescapeAll } from "./parse.js";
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
export function fromMarkdown(text: string, limits: Limits = {}): TiogaDocument {
  const meter = new InputMeter(resolveLimits(limits, { ...DEFAULT_LIMITS, maxBytes: MAX_BYTES }));
  const maxTokens = Math.max(meter.limits.maxBytes, MAX_BYTES) / BYTES_PER_TOKEN;
  const root = new BlockReader(meter, new ParsedMarkdown(meter.cleanText(text), maxTokens)).read();
  checkTree(root);
  return { root };
}

/** Two of one kind in a row would read as one, so an empty node parts them. */
const RUNS = new Map([
  ["bullet_list_open", "list"],
  ["ordered_list_open", "list"],
  ["table_open", "table"],
  ["fence", "code"],
  ["code_block", "code"],
]);

const TAB: Piece = { text: "\t" };

/** Makes nodes of Markdown's blocks, in Cedar's standard formats. */
class BlockReader {
  private readonly tree = new TreeBuilder();
  /** Where the next block goes. */
  private depth = 0;
  /** Of the nearest heading above it, or 0. */
  private rank = 0;
  private next = 0;
  /** Of the latest block. */
  private offset = 0;
  /** The labels of the definitions that links use, until each has been passed. */
  private readonly inlined = new Set<unknown>();

  constructor(
    private readonly meter: InputMeter,
    private readonly parsed: ParsedMarkdown,
  ) {}

  read(): TiogaNode {
    const { frontMatter, tokens } = this.parsed;
    const props = [{ name: "Prefix", value: "(cedardoc) style" }, { ...LITERAL_DISPLAY }];
    this.add({ text: "", comment: true, props });
    this.depth = 1;
    if (frontMatter) {
      this.add({ text: frontMatter, format: "code" }, markupProperty("front matter"));
      // A listing may follow.
      this.add({ text: "" });
    }
    if (tokens.some(({ type }) => type === "reference_definition")) {
      // A definition may come before the links that use it.
      const cap = new OutputCap();
      for (const token of tokens) {
        if (token.type === "inline" && token.content.includes("]")) {
          this.noteReferences(this.parsed.inlineTokens(token), cap);
        }
      }
    }
    this.blocks(1);
    return this.tree.finish();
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
  private blocks(depth: number, outerRank = 0): void {
    const ranks: number[] = [];
    let lastRun: string | undefined;
    for (let token; (token = this.take()) && token.nesting >= 0;) {
      // A definition that no link uses is kept as it is: people write comments that way.
      if (token.type === "reference_definition" && this.inlined.delete(token.meta!.label)) continue;
      const rank = token.type === "heading_open" ? Number(token.tag[1]) : undefined;
      if (rank) while ((ranks.at(-1) ?? 0) >= rank) ranks.pop();
      this.depth = depth + ranks.length;
      this.rank = ranks.at(-1) ?? outerRank;
      const run = RUNS.get(token.type);
      if (run && run === lastRun) this.add({ text: "" });
      lastRun = run;
      if (rank) ranks.push(rank);
      this.block(token);
    }
  }

  private block(token: Token): unknown {
    const text = token.content.endsWith("\n") ? token.content.slice(0, -1) : token.content;
    switch (token.type) {
      case "heading_open": {
        // The rank of a plain `head` is its depth.
        const rank = Number(token.tag[1]);
        const format = rank === this.depth && rank > this.rank ? "head" : `head${rank}`;
        return this.add(nodeOf(this.inline(), format));
      }
      case "paragraph_open":
        return this.add(nodeOf(this.inline(), "body"));
      case "html_block":
        return this.addSource(readHtmlBlock(text));
      case "math_block":
        return this.addSource([{ text }]);
      case "reference_definition":
        return this.addSource([{ text, props: [markupProperty("hidden")] }]);
      case "fence":
      case "code_block": {
        const value = unescapeAll(token.info.trim().replace(/[ \t]+/, " "));
        return this.add({ text, format: "code" }, { name: LANGUAGE_PROPERTY, value });
      }
      case "hr":
        return this.add({ text: "" }, { name: "Artwork", value: "Rule" });
      case "blockquote_open":
        return this.container("quote", alertOf);
      case "footnote_reference_open":
        return this.container("item", () => [footnoteLabel(String(token.meta!.label)), TAB]);
      case "table_open":
        return this.table();
      default:
        return this.list(token);
    }
  }

  private list(list: Token): void {
    const from = this.next;
    let number = list.tag === "ol" ? Number(list.attrGet("start") ?? 1) : undefined;
    let first: TiogaNode | undefined;
    while (this.take().nesting > 0) {
      const label = number === undefined ? "•" : `${number++}.`;
      const item = this.container("item", (text) => [{ text: `${label}\t${boxOf(text)}` }]);
      first ??= item;
    }
    const isSpaced = ({ type, level, hidden }: Token): boolean =>
      type === "paragraph_open" && level === list.level + 2 && !hidden;
    const isLoose = this.parsed.tokens.slice(from, this.next).some(isSpaced);
    if (isLoose) first!.props = [{ ...LOOSE_LIST }];
  }

  /** An opening paragraph is the node's own text, after a label. The rest goes under it. */
  private container(format: string, labelFor: (text?: Token) => Piece[]): TiogaNode {
    const { depth, rank, parsed } = this;
    const hasText = parsed.tokens[this.next].type === "paragraph_open";
    const label = labelFor(hasText ? parsed.tokens[++this.next] : undefined);
    const node = this.add(nodeOf(hasText ? label.concat(this.inline()) : label, format));
    this.blocks(depth + 1, rank);
    [this.depth, this.rank] = [depth, rank];
    return node;
  }

  private table(): void {
    let [words, pieces]: [string[], Piece[]] = [[], []];
    for (let token; (token = this.take()).type !== "table_close";) {
      if (token.type === "th_open") {
        words.push(String(token.attrGet("style") ?? "none").replace("text-align:", ""));
      } else if (token.type === "inline") {
        pieces.push(TAB);
        for (const piece of readInline(this.parsed.inlineTokens(token), this.offset)) {
          pieces.push({ ...piece, text: piece.text.replaceAll("\t", " ") });
        }
      } else if (token.type === "tr_close") {
        const align = { name: ALIGN_PROPERTY, value: words.join(" ") };
        this.add(nodeOf(pieces.slice(1), "table"), align);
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

  private addSource(pieces: Piece[]): void {
    this.add(nodeOf(pieces, "body"), markupProperty("block"));
  }

  /** A `property` with no value is left out. */
  private add(node: TiogaNode, property?: Property): TiogaNode {
    if (property?.value) node.props = [property];
    this.tree.add(this.meter.count(node, this.depth, this.offset), this.depth);
    return node;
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
