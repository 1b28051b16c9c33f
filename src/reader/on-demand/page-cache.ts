import QuickLRU from "quick-lru";
import { concatBytes } from "../../format/bytes/byte-arrays.js";
import type { Range, WindowTooShort } from "../../format/bytes/byte-cursor.js";
import { PAGE_SIZE, pageRange } from "../../format/bytes/checksums.js";
import type { Container } from "../container.js";
import { readRange, type ByteSource } from "../sources.js";
import { pageFault, type PartName } from "../verify-pages.js";

/** The pages of a file's parts. Each is verified as it is read, and the latest are kept. */
export class PageCache {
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
