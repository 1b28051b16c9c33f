import { TiogaError } from "../../document/error.js";
import { limitExceeded } from "../../document/limits.js";
import { concatBytes } from "../../format/bytes/byte-arrays.js";
import type { Range } from "../../format/bytes/byte-cursor.js";

const PARTIAL_CONTENT = 206;

/** Which bytes a partial reply holds, of a file of `size` bytes. */
export interface Piece extends Range {
  size: number;
}

/** A server's answer, read by the rules of RFC 9110. Its body must be read or discarded. */
export class Reply {
  constructor(
    private readonly response: Response,
    /** What messages call the file. */
    private readonly name: string,
    private readonly onDone: () => void,
  ) {}

  get status(): number {
    return this.response.status;
  }

  get isWhole(): boolean {
    return this.isOk && !this.isPartial;
  }

  /** Some servers give a range with the status 200. Others name one there, and send the file. */
  get isPartial(): boolean {
    if (!this.isOk) return this.status === PARTIAL_CONTENT;
    if (this.header("content-range") === undefined) return false;
    const range = this.statedRange;
    return !range || (range.to - range.from !== range.size && this.length !== range.size);
  }

  /**
   * Undefined when the reply does not say, as across origins unless the header is exposed, or when
   * it is compressed: its range then counts compressed bytes, which can't be decoded alone.
   */
  get piece(): Piece | undefined {
    const range = this.isPartial && !this.isCompressed ? this.statedRange : undefined;
    if (!range || (range.from < range.to && range.to <= range.size)) return range;
    throw this.fault(
      `gave the impossible range ${range.from}-${range.to - 1} of ${range.size} bytes`,
    );
  }

  /** The length of the body, if it is sure. Across origins, compression may be hidden from us. */
  get length(): number | undefined {
    const stated = this.header("content-length") ?? "";
    const isSure = /^\d{1,15}$/.test(stated) && !this.isCompressed && this.response.type !== "cors";
    return isSure ? Number(stated) : undefined;
  }

  /** The header that shows this reply to be of another version of the file than `first`. */
  differenceFrom(first: Reply): string | undefined {
    // An equal strong tag vouches for every byte. Mirrors of one file differ in its date.
    const tag = this.header("ETag");
    if (tag && !tag.startsWith("W/") && tag === first.header("ETag")) return undefined;
    // A server that compresses a reply marks its tag as weak.
    const value = (reply: Reply, name: string): string | undefined =>
      reply.header(name)?.replace(/^W\//, "");
    const known = ["ETag", "Last-Modified"].filter((name) => value(first, name) !== undefined);
    const shared = known.filter((name) => value(this, name) !== undefined);
    if (shared.length === 0) return known.at(0);
    return shared.find((name) => value(this, name) !== value(first, name));
  }

  /** All of the body, which may not pass `maxBytes`. */
  async whole(maxBytes: number): Promise<Uint8Array> {
    const { length } = this;
    if (length === undefined || length <= maxBytes) {
      const bytes = await this.read(0, maxBytes + 1, 0);
      if (bytes.length < (length ?? 0)) throw this.cutShort(bytes.length);
      if (bytes.length <= maxBytes) return bytes;
    }
    this.discard();
    throw limitExceeded("maxBytes", maxBytes, maxBytes);
  }

  /** As much of the front of `wanted` as the reply holds, which may be other than was asked. */
  async part(piece: Piece, wanted: Range): Promise<Uint8Array> {
    if (wanted.from < piece.from || wanted.from >= piece.to) {
      throw this.fault(`gave bytes from ${piece.from} when asked for those from ${wanted.from}`);
    }
    const length = Math.min(wanted.to, piece.to) - wanted.from;
    // Asking for a byte too many shows whether the body ends where it should.
    const extra = piece.to <= wanted.to ? 1 : 0;
    const bytes = await this.read(wanted.from - piece.from, length + extra, piece.from);
    if (bytes.length < length) throw this.cutShort(wanted.from + bytes.length);
    if (bytes.length > length) throw this.fault("gave more bytes than the range that it named");
    return bytes;
  }

  discard(): void {
    if (!this.response.bodyUsed) this.response.body?.cancel().catch(() => {});
    this.onDone();
  }

  /** The error for a status that gives no file. */
  refusal(): TiogaError {
    if (this.isPartial) return this.fault("gave a part of the file when asked for all of it");
    return this.fault(`answered ${this.status} ${this.response.statusText}`.trimEnd());
  }

  private fault(what: string): TiogaError {
    this.discard();
    const message = `The server of ${this.name} ${what}`;
    return new TiogaError("HTTP_ERROR", message, { cause: this.response });
  }

  private cutShort(offset: number, cause?: unknown): TiogaError {
    return new TiogaError("TRUNCATED", `The reply for ${this.name} broke off`, { offset, cause });
  }

  /** Up to `most` bytes after the first `skip` of the body, which starts at `offset` in the file. */
  private async read(skip: number, most: number, offset: number): Promise<Uint8Array> {
    const reader = this.response.body?.getReader();
    const chunks: Uint8Array[] = [];
    for (let seen = 0; reader && seen < skip + most;) {
      const { done, value } = await reader.read().catch((cause: unknown) => {
        this.onDone();
        throw this.cutShort(offset + seen, cause);
      });
      if (done) break;
      if (seen + value.length > skip) {
        chunks.push(value.subarray(Math.max(skip - seen, 0), skip + most - seen));
      }
      seen += value.length;
    }
    reader?.cancel().catch(() => {});
    this.onDone();
    return concatBytes(chunks);
  }

  /** 203 is a 200 that has passed through a proxy. */
  private get isOk(): boolean {
    return this.status === 200 || this.status === 203;
  }

  private get statedRange(): Piece | undefined {
    const stated = this.header("content-range") ?? "";
    const found = /^bytes (\d{1,15})-(\d{1,15})\/(\d{1,15})$/i.exec(stated);
    if (!found) return undefined;
    const [from, last, size] = found.slice(1).map(Number);
    return { from, to: last + 1, size };
  }

  private get isCompressed(): boolean {
    return !/^(identity)?$/i.test(this.header("content-encoding") ?? "");
  }

  private header(name: string): string | undefined {
    return this.response.headers.get(name) ?? undefined;
  }
}
