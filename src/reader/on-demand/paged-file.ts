// An ordinary Tioga file as an open document, read and verified a page at a time.

import QuickLRU from "quick-lru";
import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import type { Dialect } from "../../document/node.js";
import { noSuchNode } from "../../document/path.js";
import type { Batches } from "../../document/streaming/entries.js";
import type { NodeEntry } from "../../document/tree.js";
import { concatBytes, CR } from "../../format/bytes/byte-arrays.js";
import { WindowTooShort, type Range } from "../../format/bytes/byte-cursor.js";
import { PAGE_SIZE, pageRange } from "../../format/bytes/checksums.js";
import type { Landmarks } from "../../format/symbol-table.js";
import { containerOf, readContainer, type Container } from "../container.js";
import { callsForCr, lostCrs } from "../line-ends.js";
import { NodeDecoder } from "../node-decoder.js";
import { readRange, type ByteSource } from "../sources.js";
import { pageFault, pageFaults, type PartName } from "../verify-pages.js";
import { OpenFile, sizeOf, type Opening, type PartSizes } from "./document-file.js";
import { NodeSearch, type Subtree } from "./selection.js";

/** For a source that ends with its trailer. */
export async function openPagedFile(opening: Opening): Promise<OpenFile> {
  const { source } = opening;
  if (source.size <= PAGE_SIZE) {
    const bytes = await readRange(source, { from: 0, to: source.size });
    const container = containerOf(bytes);
    return new PagedFile(
      opening,
      container,
      pageFaults(bytes, container).length > 0 ? undefined : bytes,
    );
  }
  const reader = readContainer(source.size);
  let step = reader.next();
  while (!step.done) step = reader.next(await readRange(source, step.value));
  return new PagedFile(opening, step.value);
}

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
    /** All of a small file whose checksums hold, so that its decoders never wait for a page. */
    private readonly whole?: Uint8Array,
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

  protected async *batches(first: readonly number[], subtree: Subtree): Batches {
    const decoder = this.newDecoder();
    const isWhole = first.length === 0;
    try {
      if (!isWhole) {
        const search = this.search(first, decoder);
        if (!(await this.run(decoder, () => search.scan()))) throw noSuchNode(first);
      }
      const nextBatch = (): NodeEntry[] => subtree.nextBatch(decoder);
      for (let batch; (batch = await this.run(decoder, nextBatch)).length > 0;) yield batch;
      if (isWhole) await this.run(decoder, () => decoder.finish());
    } catch (error) {
      if (!isWhole || !(error instanceof TiogaError)) throw error;
      const cause = await this.opening.findCause(error);
      if (cause === error && error.code.startsWith("BAD_")) await this.checkLineEnds(error);
      throw cause;
    }
    if (isWhole) await this.checkLineEnds();
  }

  protected countChildren(path: readonly number[]): Promise<number | undefined> {
    const decoder = this.newDecoder();
    const search = this.search([...path, Infinity], decoder);
    return this.run(decoder, () => search.countSiblings());
  }

  protected async *pieces(part: PartName, { from, to }: Range): AsyncGenerator<Uint8Array> {
    for (let at = from - (from % PAGE_SIZE); at < to; at += PAGE_SIZE) {
      const page = await this.pages.page(part, at / PAGE_SIZE);
      yield page.slice(Math.max(from - at, 0), to - at);
    }
  }

  private newDecoder(): NodeDecoder {
    return new NodeDecoder(this.container, this.limits, this.whole);
  }

  private search(path: readonly number[], decoder: NodeDecoder): NodeSearch {
    this.landmarks ??= this.container.symbols?.landmarks();
    return new NodeSearch(path, decoder, this.container, this.landmarks);
  }

  /** Runs `step` again after each refill that the decoder needs, so it must be able to go on. */
  private async run<Result>(decoder: NodeDecoder, step: () => Result): Promise<Result> {
    for (const { ops } = decoder; ;) {
      try {
        return step();
      } catch (error) {
        if (!(error instanceof WindowTooShort)) throw error;
        const { cursor } = error;
        const isControl = cursor === ops.cursor;
        await this.pages.refill(error, isControl ? cursor.offsetOf(ops.resumeAt) : cursor.offset);
        if (isControl) ops.resumeAt = cursor.position;
      }
    }
  }

  /** Throws if each CR of a classic file became LF. The first page nearly always rules that out. */
  private async checkLineEnds(fault?: TiogaError): Promise<void> {
    if (
      this.dialect !== "classic" ||
      (this.whole ?? (await this.pages.page("data", 0))).includes(CR)
    ) {
      return;
    }
    const decoder = this.newDecoder();
    if (!(await this.run(decoder, () => callsForCr(decoder)))) return;
    // From the end, since among the ops a CR is common.
    for (let to = this.size; to > 0; to -= PAGE_SIZE) {
      const range = { from: Math.max(to - PAGE_SIZE, 0), to };
      if ((await readRange(this.opening.source, range)).includes(CR)) return;
    }
    const cause = await this.run(decoder, () => lostCrs(decoder, fault));
    if (cause) throw cause;
  }
}

/** The pages of a file's parts. Each is verified as it is read, and the latest are kept. */
class PageCache {
  private readonly pages: QuickLRU<string, Uint8Array>;

  constructor(
    private readonly source: ByteSource,
    private readonly container: Container,
    maxPages: number,
  ) {
    this.pages = new QuickLRU({ maxSize: maxPages });
  }

  async page(part: PartName, number: number): Promise<Uint8Array> {
    const key = `${part} ${number}`;
    const cached = this.pages.get(key);
    if (cached) return cached;
    const bytes = await readRange(this.source, pageRange(this.container[part], number));
    const fault = pageFault(this.container, part, number, bytes);
    if (fault) throw fault;
    this.pages.set(key, bytes);
    return bytes;
  }

  /** Moves a cursor's window to the file offset `from`, and makes it as long as was asked. */
  async refill({ cursor, upTo }: WindowTooShort, from: number): Promise<void> {
    const part = this.partOf(cursor.part);
    const pageOf = (offset: number): number => Math.floor((offset - cursor.part.from) / PAGE_SIZE);
    // A node is decoded again after each refill. Growing by half keeps that linear in its size.
    const grown = from + Math.floor((cursor.offset - from) * 1.5);
    const lastPage = pageOf(Math.min(Math.max(upTo, grown), cursor.part.to) - 1);
    const pages: Uint8Array[] = [];
    for (let page = pageOf(from); page <= lastPage; page++) pages.push(await this.page(part, page));
    pages[0] = pages[0].subarray((from - cursor.part.from) % PAGE_SIZE);
    cursor.setWindow(pages.length === 1 ? pages[0] : concatBytes(pages), from, from);
  }

  private partOf(range: Range): PartName {
    const { data, control } = this.container;
    return range === data ? "data" : range === control ? "control" : "comments";
  }
}
