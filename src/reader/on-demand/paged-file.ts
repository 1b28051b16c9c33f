// An ordinary Tioga file as an open document, read and verified a page at a time.

import QuickLRU from "quick-lru";
import { TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import type { Dialect, Range } from "../../document/node.js";
import { readerOf, type Batches } from "../../document/streaming/entries.js";
import { concatBytes, CR } from "../../format/bytes/byte-arrays.js";
import { WindowTooShort } from "../../format/bytes/byte-cursor.js";
import { PAGE_SIZE, pageRange } from "../../format/bytes/checksums.js";
import { badSymbolTable, type IndexEntry, type Landmarks } from "../../format/symbol-table.js";
import {
  containerOf,
  pageFault,
  pageFaults,
  readContainer,
  type Container,
  type PartName,
} from "../container.js";
import { callsForCr, lostCrs } from "../line-ends.js";
import { NodeDecoder } from "../node-decoder.js";
import { readRange } from "../sources.js";
import { OpenFile, sizeOf, type Opening, type PartSizes } from "./document-file.js";
import { comesAfter, type Selection } from "./selection.js";

/** A file up to this size is read at once, which costs less than reading it part by part. */
const SMALL_FILE = 4 * PAGE_SIZE;

/** For a source that ends with its trailer. */
export async function openPagedFile(opening: Opening): Promise<OpenFile> {
  const { source } = opening;
  if (source.size <= SMALL_FILE) {
    const bytes = await readRange(source, { from: 0, to: source.size });
    const container = containerOf(bytes);
    const isIntact = pageFaults(bytes, container).length === 0;
    return new PagedFile(opening, container, isIntact ? bytes : undefined);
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
  /** The latest pages, by their offsets in the file. */
  private readonly pages: QuickLRU<number, Uint8Array>;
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
    this.pages = new QuickLRU({ maxSize: opening.cachePages });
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
    for (const reader = readerOf(this.nodes()); await reader.refill();) {
      let text = "";
      for (let entry; (entry = reader.take());) {
        if (!entry.node.comment) text += `${entry.node.text}\n`;
      }
      if (text !== "") yield text;
    }
  }

  protected async *batches(selection: Selection): Batches {
    const decoder = new NodeDecoder(this.container, this.limits, this.whole);
    const isWhole = selection.first.length === 0;
    if (!isWhole) selection.startAt(this.jumpToward(selection.first, decoder));
    try {
      for (;;) {
        try {
          yield this.whole ? () => selection.take(decoder) : selection.batch(decoder);
          if (isWhole) decoder.finish();
          break;
        } catch (error) {
          await this.refill(decoder, error);
        }
      }
    } catch (error) {
      if (!isWhole || !(error instanceof TiogaError)) throw error;
      const cause = await this.opening.findCause(error);
      if (cause === error && error.code.startsWith("BAD_")) await this.checkLineEnds(error);
      throw cause;
    }
    if (isWhole) await this.checkLineEnds();
  }

  protected async *pieces(part: PartName, { from, to }: Range): AsyncGenerator<Uint8Array> {
    for (let at = from - (from % PAGE_SIZE); at < to; at += PAGE_SIZE) {
      const page = await this.page(part, at / PAGE_SIZE);
      yield page.slice(Math.max(from - at, 0), to - at);
    }
  }

  /** Moves a new decoder to the last indexed node that is not past `target`, and gives its path. */
  private jumpToward(target: readonly number[], decoder: NodeDecoder): number[] {
    const { control, data, symbols, symbolTable } = this.container;
    if (!symbols) return [];
    const { tables, index } = (this.landmarks ??= symbols.landmarks());
    const path: number[] = [];
    let best: IndexEntry | undefined;
    for (const entry of index) {
      const [controlAt, dataAt, shared, ...steps] = entry;
      if (shared > path.length || controlAt >= sizeOf(control) || dataAt > data.to) {
        throw badSymbolTable("an index entry points outside the tree", symbolTable!.from);
      }
      // An entry that shares more steps than the target has lies before it, as the last one did.
      if (shared <= target.length && comesAfter(path.slice(0, shared).concat(steps), target)) break;
      path.length = shared;
      for (const step of steps) path.push(step);
      best = entry;
    }
    if (!best) return [];
    decoder.ops.jump(control.from + best[0], path.length, tables);
    decoder.data.skip(best[1]);
    return path;
  }

  /** Loads the pages that a decoder has thrown for. Any other `error` is thrown again. */
  private async refill({ ops, data }: NodeDecoder, error: unknown): Promise<void> {
    if (!(error instanceof WindowTooShort)) throw error;
    const { cursor, upTo } = error;
    const part = cursor === ops.cursor ? "control" : cursor === data ? "data" : "comments";
    const from = part === "control" ? cursor.offsetOf(ops.resumeAt) : cursor.offset;
    // A node is decoded again after each refill. Growing by half keeps that linear in its size.
    const grown = from + Math.floor((cursor.offset - from) * 1.5);
    const to = Math.min(Math.max(upTo, grown), cursor.part.to);
    const pageOf = (offset: number): number => Math.floor((offset - cursor.part.from) / PAGE_SIZE);
    const pages: Uint8Array[] = [];
    for (let at = pageOf(from); at <= pageOf(to - 1); at++) pages.push(await this.page(part, at));
    pages[0] = pages[0].subarray((from - cursor.part.from) % PAGE_SIZE);
    cursor.setWindow(pages.length === 1 ? pages[0] : concatBytes(pages), from, from);
    if (part === "control") ops.resumeAt = cursor.position;
  }

  private async page(part: PartName, number: number): Promise<Uint8Array> {
    this.opening.source.checkOpen();
    const range = pageRange(this.container[part], number);
    const cached = this.pages.get(range.from);
    if (cached) return cached;
    const bytes = await readRange(this.opening.source, range);
    const fault = pageFault(this.container, part, number, { bytes, base: range.from });
    if (fault) throw fault;
    this.pages.set(range.from, bytes);
    return bytes;
  }

  /** Throws if each CR of a classic file became LF. One CR rules that out, and nearly all have one. */
  private async checkLineEnds(fault?: TiogaError): Promise<void> {
    if (this.dialect !== "classic" || (this.whole?.includes(CR) ?? (await this.hasCr()))) return;
    const decoder = new NodeDecoder(this.container, this.limits, this.whole);
    const paging = async <Result>(step: () => Result): Promise<Result> => {
      for (;;) {
        try {
          return step();
        } catch (error) {
          await this.refill(decoder, error);
        }
      }
    };
    if (!(await paging(() => callsForCr(decoder)))) return;
    const cause = await paging(() => lostCrs(decoder, fault));
    if (cause) throw cause;
  }

  /** It searches from the end, since among the ops a CR is common even if lines end with LF. */
  private async hasCr(): Promise<boolean> {
    for (let to = this.size; to > 0; to -= PAGE_SIZE) {
      const range = { from: Math.max(to - PAGE_SIZE, 0), to };
      if ((await readRange(this.opening.source, range)).includes(CR)) return true;
    }
    return false;
  }
}
