import type { Block, Item } from "../../display/layout/blocks.js";
import { footnoteOf } from "../../display/layout/lists.js";
import { footnoteNameOf } from "../../display/markup.js";
import { Allowance } from "../../display/output-size.js";
import type { ShownSpan } from "../../display/shown-text.js";
import { element, type Json } from "./elements.js";

/** A document's footnotes. Its text has each as an item, where pandoc wants it at its label. */
export class Notes {
  private readonly items = new Map<string, Item>();
  private readonly written = new Map<Item, Json>();
  private readonly allowance = new Allowance();
  /** pandoc has no notes in notes. */
  private isInNote = false;

  constructor(
    blocks: readonly Block[],
    private readonly write: (item: Item) => Json[],
  ) {
    this.collect(blocks);
  }

  has(item: Item): boolean {
    return this.named(footnoteOf(item)) === item;
  }

  /** The note that `span` is the label of. */
  noteFor(span: ShownSpan): Json | undefined {
    const item = this.isInNote ? undefined : this.named(footnoteNameOf(span));
    if (!item) return undefined;
    const earlier = this.written.get(item);
    if (earlier) this.allowance.spend(earlier.text.length, "a long footnote many times");
    else {
      this.written.set(
        item,
        element(
          "Note",
          this.within(() => this.write(item)),
        ),
      );
    }
    return this.written.get(item);
  }

  /** Call it last, to write those that no label has asked for. */
  leftOver(write: (items: Item[]) => Json[]): Json[] {
    const items = [...this.items.values()].filter((item) => !this.written.has(item));
    return this.within(() => write(items));
  }

  private within(write: () => Json[]): Json[] {
    this.isInNote = true;
    const blocks = write();
    this.isInNote = false;
    return blocks;
  }

  private named(name: string | undefined): Item | undefined {
    return name === undefined ? undefined : this.items.get(name.toLowerCase());
  }

  private collect(blocks: readonly Block[]): void {
    for (const block of blocks) {
      if ("blocks" in block) this.collect(block.blocks);
      for (const item of block.kind === "list" ? block.items : []) {
        const name = footnoteOf(item);
        if (name !== undefined && !this.named(name)) this.items.set(name.toLowerCase(), item);
        this.collect(item.blocks);
      }
    }
  }
}
