import { quote, TiogaError } from "../../document/error.js";
import { resolveLimits, STREAMING_LIMITS, type Limits } from "../../document/limits.js";
import type { Dialect, TiogaNode } from "../../document/node.js";
import { parsePath, type NodePath } from "../../document/path.js";
import { asyncDispose } from "../../document/streaming/dispose.js";
import { BatchReader, entriesOf } from "../../document/streaming/entry-reader.js";
import type { NodeEntry } from "../../document/walk.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { PAGE_SIZE } from "../../format/bytes/checksums.js";
import type { Landmarks } from "../../format/symbol-table.js";
import type { ByteSource } from "../byte-source.js";
import type { Container } from "../container.js";
import type { DocumentFile, PartSizes } from "./document-file.js";
import { findNode } from "./find-node.js";
import { checkPagedLineEnds } from "./paged-line-ends.js";
import { PagedDecoder } from "./paged-decoder.js";
import { PageCache } from "./page-cache.js";
import type { PartName } from "../verify-pages.js";

/** A file with a sound container, read through a page cache. */
export class PagedFile implements DocumentFile {
  readonly dialect: Dialect | "plain";
  readonly size: number;
  readonly parts: PartSizes;
  readonly props?: Record<string, unknown>;
  private readonly pages: PageCache;
  private landmarks: Landmarks | undefined;
  private closed = false;

  constructor(
    private readonly source: ByteSource,
    private readonly container: Container,
    private readonly limits: Limits,
    cachePages: number,
    private readonly signal?: AbortSignal,
  ) {
    this.dialect = container.dialect;
    this.size = source.size;
    this.props = container.props;
    this.pages = new PageCache(source, container, cachePages);
    this.parts = {
      data: sizeOf(container.data),
      comments: sizeOf(container.comments),
      control: sizeOf(container.control),
      props: sizeOf(container.fileProps),
      symbolTable: sizeOf(container.symbolTable),
    };
  }

  nodes(): AsyncGenerator<NodeEntry, void, undefined> {
    const batches = this.batches();
    return entriesOf(new BatchReader(async () => (await batches.next()).value ?? [], this.signal));
  }

  async nodeAt(path: NodePath): Promise<TiogaNode> {
    this.checkOpen();
    const indexes = parsePath(path);
    this.landmarks ??= this.container.symbols?.landmarks();
    const stream = new PagedDecoder(this.container, this.pages, resolveLimits(this.limits));
    const node = await findNode(stream, this.container, this.landmarks, indexes);
    if (indexes.length === 0) await this.checkLineEnds();
    return node;
  }

  async *text(): AsyncGenerator<string, void, undefined> {
    if (this.container.dialect === "tioga2") return yield* this.utf8Data();
    // Only the ops say which set each classic character is from.
    for await (const batch of this.batches()) {
      const text = batch.map(({ node }) => (node.comment ? "" : `${node.text}\n`)).join("");
      if (text !== "") yield text;
    }
  }

  async *bytes(part: PartName): AsyncGenerator<Uint8Array, void, undefined> {
    if (part !== "data" && part !== "comments" && part !== "control") {
      const message = `The part is ${quote(part)}; it must be "data", "comments" or "control"`;
      throw new TiogaError("BAD_ARGUMENT", message);
    }
    for (let page = 0; page * PAGE_SIZE < sizeOf(this.container[part]); page++) {
      this.checkOpen();
      yield (await this.pages.page(part, page)).slice();
    }
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    await this.source.close?.();
  }

  [asyncDispose](): Promise<void> {
    return this.close();
  }

  private async *batches(): AsyncGenerator<NodeEntry[], void, undefined> {
    const limits = resolveLimits(this.limits, STREAMING_LIMITS);
    const stream = new PagedDecoder(this.container, this.pages, limits);
    for (;;) {
      this.checkOpen();
      const batch = await stream.nextBatch().catch(async (error: unknown) => {
        if (error instanceof TiogaError) await this.checkLineEnds(error);
        throw error;
      });
      if (batch.length === 0) return this.checkLineEnds();
      yield batch;
    }
  }

  private checkLineEnds(fault?: TiogaError): Promise<void> {
    const limits = resolveLimits(this.limits, STREAMING_LIMITS);
    return checkPagedLineEnds(this.source, this.container, this.pages, limits, fault);
  }

  private async *utf8Data(): AsyncGenerator<string, void, undefined> {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    let offset = 0;
    const decode = (page?: Uint8Array): string => {
      try {
        return decoder.decode(page, { stream: page !== undefined });
      } catch (cause) {
        throw new TiogaError("BAD_TEXT", "The data part is not UTF-8", { offset, cause });
      }
    };
    for await (const page of this.bytes("data")) {
      yield decode(page);
      offset += page.length;
    }
    decode();
  }

  private checkOpen(): void {
    this.signal?.throwIfAborted();
    if (this.closed) throw new TiogaError("CLOSED", "The document has been closed");
  }
}

function sizeOf(range: Range | undefined): number {
  return range ? range.to - range.from : 0;
}
