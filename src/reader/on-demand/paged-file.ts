import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import type { Dialect } from "../../document/node.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import type { Landmarks } from "../../format/symbol-table.js";
import { readContainer, type Container } from "../container.js";
import { readRange } from "../sources.js";
import { Subtree } from "../subtree.js";
import type { PartName } from "../verify-pages.js";
import { OpenFile, type Batches, type Opening, type PartSizes } from "./document-file.js";
import { seekNode } from "./find-node.js";
import { PageCache } from "./page-cache.js";
import { PagedDecoder } from "./paged-decoder.js";
import { blameLineEnds, checkPagedLineEnds } from "./paged-line-ends.js";

/** For a source that ends with its trailer. */
export async function openPagedFile(opening: Opening): Promise<OpenFile> {
  const { source, limits } = opening;
  try {
    const reader = readContainer(source.size);
    let step = reader.next();
    while (!step.done) step = reader.next(await readRange(source, step.value));
    return new PagedFile(opening, step.value);
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    await blameLineEnds(error, source, resolveLimits(limits, STREAMING_LIMITS));
    throw error;
  }
}

/** A file with a sound container, read through a page cache. */
class PagedFile extends OpenFile {
  readonly dialect: Dialect;
  readonly parts: PartSizes;
  override readonly props?: Record<string, unknown>;
  private readonly limits: Required<Limits>;
  private readonly pages: PageCache;
  private landmarks: Landmarks | undefined;

  constructor(
    opening: Opening,
    private readonly container: Container,
  ) {
    super(opening);
    this.dialect = container.dialect;
    this.props = container.props;
    this.limits = resolveLimits(opening.limits, STREAMING_LIMITS);
    this.pages = new PageCache(opening.source, container, opening.cachePages);
    this.parts = {
      data: sizeOf(container.data),
      comments: sizeOf(container.comments),
      control: sizeOf(container.control),
      props: sizeOf(container.fileProps),
      symbolTable: sizeOf(container.symbolTable),
    };
  }

  override async *text(): AsyncGenerator<string, void, undefined> {
    if (this.dialect === "tioga2") return yield* super.text();
    // Only the ops say which set each classic character is from.
    for await (const batch of this.select({})) {
      const text = batch.map(({ node }) => (node.comment ? "" : `${node.text}\n`)).join("");
      if (text !== "") yield text;
    }
  }

  protected async *batches(top: readonly number[], maxDepth: number): Batches {
    const stream = new PagedDecoder(this.container, this.pages, this.limits);
    const isWhole = top.length === 0;
    if (!isWhole) {
      this.landmarks ??= this.container.symbols?.landmarks();
      await seekNode(stream, this.container, this.landmarks, top);
    }
    try {
      const subtree = new Subtree(top.length, maxDepth);
      for (let batch; (batch = await stream.nextBatch(subtree)).length > 0;) yield batch;
      if (isWhole) await stream.run((decoder) => decoder.finish());
    } catch (error) {
      if (isWhole && error instanceof TiogaError) await this.checkLineEnds(error);
      throw error;
    }
    if (isWhole) await this.checkLineEnds();
  }

  protected async *pieces(part: PartName, { from, to }: Range): AsyncGenerator<Uint8Array> {
    for (let at = from - (from % PAGE_SIZE); at < to; at += PAGE_SIZE) {
      const page = await this.pages.page(part, at / PAGE_SIZE);
      yield page.slice(Math.max(from - at, 0), to - at);
    }
  }

  private checkLineEnds(fault?: TiogaError): Promise<void> {
    return checkPagedLineEnds(this.opening.source, this.container, this.pages, this.limits, fault);
  }
}

export function sizeOf(range: Range | undefined): number {
  return range ? range.to - range.from : 0;
}
