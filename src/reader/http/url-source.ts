import { checkOptions } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import { resolveLimits } from "../../document/limits.js";
import { checkSignal, onAbort } from "../../document/streaming/signals.js";
import { concatBytes } from "../../format/bytes/byte-arrays.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { checkRead, type ByteSource } from "../sources.js";
import { ReadAhead } from "./read-ahead.js";
import { Reply } from "./reply.js";

/** Options of {@link urlSource}: those of `fetch`, for every request, and one more. */
export interface UrlSourceOptions extends RequestInit {
  /** The most to download into memory from a server that gives no ranges. Default 2 GiB. */
  maxBytes?: number | undefined;
}

const PRECONDITION_FAILED = 412;
const RANGE_NOT_SATISFIABLE = 416;

/**
 * Opens a file on a web server, to be read by Range requests, which grow while reads are
 * sequential. From a server that ignores ranges, compresses them or states no length, the file is
 * downloaded once. Only this `maxBytes`, not a reader's, can stop such a download midway.
 *
 * A read that fails is not tried again. It rejects with:
 * - `SOURCE_CHANGED` if the length or the ETag is not what it was, or the date where no strong ETag
 *   vouches for the file. A change that leaves all three alone is seen only by tioga2's checksums;
 * - `TRUNCATED` if a reply breaks off;
 * - `HTTP_ERROR` for an error status, a wrong range or no reply. Its `cause` is the `Response`, or
 *   the error of `fetch`.
 */
export async function urlSource(
  url: string | URL,
  init: UrlSourceOptions = {},
): Promise<Required<ByteSource>> {
  if (typeof url !== "string" && !(url instanceof URL)) {
    throw new TiogaError("BAD_ARGUMENT", `The URL is ${quote(url)}; it must be a string or a URL`);
  }
  checkOptions(init);
  const source = new UrlSource(String(url), init);
  await source.open();
  return source;
}

class UrlSource implements ByteSource {
  size = 0;
  /** Without any password or query, which may be secret. */
  private readonly name: string;
  private readonly maxBytes: number;
  /** The requests whose replies are not yet done with. */
  private readonly requests = new Set<AbortController>();
  private stopped: { reason: unknown } | undefined;
  private readonly stopWatching: () => void;
  /** The version of the file that every later reply must be of. */
  private first!: Reply;
  /** Gives the whole file, once ranges have proved to be of no use. */
  private download: (() => Promise<Uint8Array>) | undefined;
  private readonly ahead = new ReadAhead((range) => this.readAll(range));

  constructor(
    private readonly url: string,
    private readonly init: UrlSourceOptions,
  ) {
    this.name = url.replace(/[?#].*/s, "").replace(/\/\/[^/]*@/, "//");
    this.maxBytes = resolveLimits({ maxBytes: init.maxBytes }).maxBytes;
    this.stopWatching = onAbort(checkSignal(init.signal), (reason) => this.stop(reason));
  }

  async open(): Promise<void> {
    try {
      this.size = await this.unlessStopped(() => this.findSize());
    } catch (error) {
      this.close();
      throw error;
    }
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRead(offset, length, this.size);
    const range = { from: offset, to: offset + length };
    return this.unlessStopped(() =>
      this.download ? this.readAll(range) : this.ahead.read(range, this.size),
    );
  }

  close(): void {
    this.stopWatching();
    this.stop(new TiogaError("CLOSED", `The source for ${this.name} is closed`));
    this.download = undefined;
    this.ahead.clear();
  }

  /** By GET, since a signed URL may allow nothing else. */
  private async findSize(): Promise<number> {
    // A browser fails a request for a range if the reply is compressed, and won't say why.
    const probe = (this.first = await this.request({ from: 0, to: 1 }).catch(() => this.request()));
    const { piece } = probe;
    if (piece) {
      probe.discard();
      return piece.size;
    }
    const reply = (this.first = await this.wholeReply(probe));
    this.download = once(() => reply.whole(this.maxBytes));
    // With a known length the body waits, so that a reader's own limit can refuse it unread.
    const { length } = reply;
    return length !== undefined && length <= this.maxBytes
      ? length
      : (await this.download()).length;
  }

  /** A server may give less than it was asked for. */
  private async readAll({ from, to }: Range): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let at = from; at < to; at += pieces.at(-1)!.length) {
      pieces.push(await this.readSome({ from: at, to }));
    }
    return pieces.length === 1 ? pieces[0] : concatBytes(pieces);
  }

  private async readSome(range: Range): Promise<Uint8Array> {
    if (!this.download) {
      const reply = await this.request(range);
      const { piece, status } = reply;
      if (status === RANGE_NOT_SATISFIABLE) throw this.changed(reply, "length");
      if (status === PRECONDITION_FAILED) throw this.changed(reply, "ETag or date");
      if (piece) return this.checked(reply, piece.size).part(piece, range);
      if (!reply.isPartial && !reply.isWhole) throw reply.refusal();
      // Another read may have come to the same pass meanwhile.
      if (this.download) reply.discard();
      this.download ??= once(() => this.downloadInstead(reply));
    }
    return (await this.download()).slice(range.from, range.to);
  }

  private async downloadInstead(unusable: Reply): Promise<Uint8Array> {
    const reply = await this.wholeReply(unusable);
    const bytes = await this.checked(reply, reply.length).whole(this.maxBytes);
    this.checked(reply, bytes.length);
    return bytes;
  }

  /** A reply with the whole file: this one, or else a new one. An empty file has no range. */
  private async wholeReply(reply: Reply): Promise<Reply> {
    if (reply.isPartial || reply.status === RANGE_NOT_SATISFIABLE) {
      reply.discard();
      reply = await this.request();
    }
    if (!reply.isWhole) throw reply.refusal();
    return reply;
  }

  private checked(reply: Reply, size = this.size): Reply {
    const difference = size === this.size ? reply.differenceFrom(this.first) : "length";
    if (difference) throw this.changed(reply, difference);
    return reply;
  }

  private changed(reply: Reply, difference: string): TiogaError {
    reply.discard();
    const message = `${this.name} changed while it was open: its ${difference} is not what it was`;
    return new TiogaError("SOURCE_CHANGED", message);
  }

  /** No conditional header is sent, since across origins each would need the server's leave. */
  private async request(range?: Range): Promise<Reply> {
    this.checkRunning();
    const headers = new Headers(this.init.headers);
    headers.delete("Range");
    if (range) headers.set("Range", `bytes=${range.from}-${range.to - 1}`);
    // As fetch does itself for a range: a compressed reply has no length, and may have another tag.
    else headers.set("Accept-Encoding", "identity");
    // Node's fetch listens to a signal until the reply is collected, so each request has its own.
    const request = new AbortController();
    this.requests.add(request);
    const init = { cache: "no-store" as const, ...this.init, headers, signal: request.signal };
    try {
      return new Reply(await fetch(this.url, init), this.name, () => this.requests.delete(request));
    } catch (cause) {
      this.requests.delete(request);
      const { message } = ((cause as Error).cause ?? cause) as Error;
      const why = String(message).replaceAll(this.url, this.name);
      throw new TiogaError("HTTP_ERROR", `The request for ${this.name} failed: ${why}`, { cause });
    }
  }

  private stop(reason: unknown): void {
    this.stopped ??= { reason };
    for (const request of this.requests) request.abort(reason);
    this.requests.clear();
  }

  private checkRunning(): void {
    if (this.stopped) throw this.stopped.reason;
  }

  /** Whatever a stop makes fail, its reason is what the caller gets. */
  private async unlessStopped<Result>(action: () => Promise<Result>): Promise<Result> {
    this.checkRunning();
    return action().finally(() => this.checkRunning());
  }
}

function once<Result>(make: () => Promise<Result>): () => Promise<Result> {
  let made: Promise<Result> | undefined;
  return () => (made ??= make());
}
