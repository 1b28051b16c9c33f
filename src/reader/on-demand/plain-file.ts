/* eslint-disable @typescript-eslint/require-await -- all is in memory, behind an async interface */

import type { TiogaNode } from "../../document/node.js";
import { nodeAt } from "../../document/path.js";
import { ownFields } from "../../document/streaming/entries.js";
import { walk } from "../../document/tree.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { toSource } from "../sources.js";
import type { PartName } from "../verify-pages.js";
import { readWithoutTrailer, type ReadOptions } from "../../io/read-document.js";
import { OpenFile, type Batches, type Opening, type PartSizes } from "./document-file.js";

/** For a source with no trailer, which is text or else damaged. It is closed once it is read. */
export async function openPlainFile(opening: Opening, options: ReadOptions): Promise<OpenFile> {
  const { source } = opening;
  const { bytes: content, root } = await readWithoutTrailer(source, options);
  await source.close?.();
  return new PlainFile({ ...opening, source: toSource(content) }, content, root);
}

/** A text file, which has been read whole, as an open document. */
class PlainFile extends OpenFile {
  readonly dialect = "plain";
  readonly parts: PartSizes;

  constructor(
    opening: Opening,
    private readonly content: Uint8Array,
    private readonly root: TiogaNode,
  ) {
    super(opening);
    this.parts = { data: content.length, comments: 0, control: 0, props: 0, symbolTable: 0 };
  }

  override async *text(): AsyncGenerator<string, void, undefined> {
    this.checkOpen();
    for (const { text } of this.root.children ?? []) yield text;
  }

  protected async *batches(top: readonly number[], maxDepth: number): Batches {
    yield [...walk(nodeAt(this.root, top))]
      .filter(({ depth }) => depth <= maxDepth)
      .map(({ node, depth }) => ({ node: structuredClone(ownFields(node)), depth }));
  }

  protected pieces(_part: PartName, { from, to }: Range): Uint8Array[] {
    return [this.content.slice(from, to)];
  }
}
