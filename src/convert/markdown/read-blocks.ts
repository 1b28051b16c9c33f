import type * as md from "mdast";
import { markupProperty } from "../../display/markup.js";
import { toMarkdown } from "mdast-util-to-markdown";
import type { Property, TiogaNode } from "../../document/node.js";
import { LANGUAGE_PROPERTY, LOOSE_LIST } from "../../display/layout/arranger.js";
import { ALIGN_PROPERTY } from "../../display/layout/tables.js";
import type { TextInput } from "../text-input.js";
import { CHECKED, UNCHECKED } from "./marks.js";
import type { ParsedMarkdown } from "./parse.js";
import {
  footnoteLabel,
  readHtmlBlock,
  readPhrasing,
  textOfPieces,
  type Piece,
} from "./read-inline.js";

/** Two of these in a row would read as one, so an empty node parts them. */
const RUNS = new Set(["list", "table", "code"]);

/** Adds Markdown's blocks to a document in Cedar's standard formats. */
export class BlockReader {
  constructor(
    private readonly input: TextInput,
    private readonly parsed: ParsedMarkdown,
  ) {}

  /** What follows a heading goes under it. */
  read(blocks: readonly md.RootContent[], top: number): void {
    const ranks: number[] = [];
    let lastType = "";
    for (const block of blocks) {
      if (block.type === "definition" && this.isInlined(block)) continue;
      if (block.type === "heading") while ((ranks.at(-1) ?? 0) >= block.depth) ranks.pop();
      const depth = top + ranks.length;
      if (block.type === lastType && RUNS.has(lastType)) this.add(block, depth, { text: "" });
      this.block(block, depth);
      if (block.type === "heading") ranks.push(block.depth);
      lastType = block.type;
    }
  }

  private block(block: md.RootContent, depth: number): void {
    const add = (node: TiogaNode): void => this.add(block, depth, node);
    switch (block.type) {
      case "heading": {
        // The rank of a plain `head` is its depth.
        const format = block.depth === depth ? "head" : `head${block.depth}`;
        return add({ ...textOfPieces(this.pieces(block)), format });
      }
      case "paragraph":
        return add({ ...textOfPieces(this.pieces(block)), format: "body" });
      case "html":
        return add(sourceNode(readHtmlBlock(block.value)));
      case "definition":
        return add(
          sourceNode([{ text: toMarkdown(block).trimEnd(), props: [markupProperty("hidden")] }]),
        );
      case "yaml":
        add({ text: block.value, format: "code", props: [markupProperty("front matter")] });
        // A listing may follow.
        return add({ text: "" });
      case "code": {
        const value = [block.lang, block.meta].filter(Boolean).join(" ");
        const language = value !== "" && { name: LANGUAGE_PROPERTY, value };
        return add({ text: block.value, format: "code", ...propsOf(language) });
      }
      case "thematicBreak":
        return add({ text: "", ...propsOf({ name: "Artwork", value: "Rule" }) });
      case "blockquote":
        return this.container(block, depth, [], { format: "quote" });
      case "footnoteDefinition":
        return this.container(block, depth, [footnoteLabel(block), { text: "\t" }], {
          format: "item",
        });
      case "list":
        return this.list(block, depth);
      case "table":
        return this.table(block, depth);
    }
  }

  private list({ ordered, start, spread, children }: md.List, depth: number): void {
    const isLoose = spread === true || children.some((item) => item.spread);
    children.forEach((item, index) => {
      const label = ordered ? `${(start ?? 1) + index}.` : "•";
      const box = typeof item.checked === "boolean" ? (item.checked ? CHECKED : UNCHECKED) : "";
      const props = propsOf(isLoose && index === 0 && { ...LOOSE_LIST });
      this.container(item, depth, [{ text: `${label}\t${box}` }], { format: "item", ...props });
    });
  }

  /** An opening paragraph is the node's own text, after `label`. The rest goes under it. */
  private container(
    block: md.Blockquote | md.ListItem | md.FootnoteDefinition,
    depth: number,
    label: Piece[],
    fields: Partial<TiogaNode>,
  ): void {
    const [first] = block.children;
    const opening = first?.type === "paragraph" ? first : undefined;
    const pieces = [...label, ...(opening ? this.pieces(opening) : [])];
    this.add(block, depth, { ...textOfPieces(pieces), ...fields });
    this.read(block.children.slice(opening ? 1 : 0), depth + 1);
  }

  private table({ align, children }: md.Table, depth: number): void {
    const value = (align ?? []).map((word) => word ?? "none").join(" ");
    children.forEach((row, index) => {
      const pieces = row.children.flatMap((cell, column) => [
        { text: column === 0 ? "" : "\t" },
        ...this.pieces(cell).map((piece) => ({ ...piece, text: piece.text.replaceAll("\t", " ") })),
      ]);
      const props = propsOf(index === 0 && { name: ALIGN_PROPERTY, value });
      this.add(row, depth, { ...textOfPieces(pieces), format: "table", ...props });
    });
  }

  /** A definition that no link uses is kept as it is: people write comments that way. */
  private isInlined(definition: md.Definition): boolean {
    const { definitions, uses } = this.parsed;
    return uses.has(definition.identifier) && definitions.get(definition.identifier) === definition;
  }

  private pieces({ children }: md.Paragraph | md.Heading | md.TableCell): Piece[] {
    return readPhrasing(children, this.parsed.definitions);
  }

  private add(source: md.Node, depth: number, node: TiogaNode): void {
    this.input.add(node, depth, source.position?.start.offset);
  }
}

function sourceNode(pieces: Piece[]): TiogaNode {
  return { ...textOfPieces(pieces), format: "body", props: [markupProperty("block")] };
}

function propsOf(property: Property | false): Pick<TiogaNode, "props"> {
  return property ? { props: [property] } : {};
}
