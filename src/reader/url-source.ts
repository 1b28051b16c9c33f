// A file on a web server as a source, read by the Range requests of RFC 9110.

import { checkOptions } from "../document/arguments.js";
import { TiogaError, wrongValue } from "../document/error.js";
import { limitExceeded, resolveLimits } from "../document/limits.js";
import type { Range } from "../document/node.js";
import { checkSignal } from "../document/streaming/signals.js";
import { concatBytes, NO_BYTES } from "../format/bytes/byte-arrays.js";
import { guarded, type ByteSource } from "./sources.js";

/** Options of {@link urlSource}: those of `fetch`, for every request, and one more. */
export interface UrlSourceOptions extends RequestInit {
  /** The most to download into memory from a server that gives no ranges. Default 2 GiB. */
  maxBytes?: number | undefined;
}

const RANGE_NOT_SATISFIABLE = 416;
/** A file's parts are read side by side, and so may be by more than one reader. */
const MAX_RUNS = 6;
const MAX_READ_AHEAD = 4 << 20;

/**
 * Opens a file on a web server, to be read by Range requests, which grow while reads are
 * sequential. From a server that ignores ranges, compresses them or states no length, the file is
 * downloaded once. Only this `maxBytes`, not a reader's, can stop such a download.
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
    throw wrongValue("The URL", url, "a string or a URL");
  }
  checkOptions(init);
  const source = new UrlSource(String(url), init);
  await source.open();
  return guarded(source, source.name);
}

/** Reads that have followed one another, from `from` to `to`, and the bytes fetched after them. */
interface Run extends Range {
  ahead: Uint8Array;
}

class UrlSource implements ByteSource {
  size = 0;
  /** Without any password or query, which may be secret. */
  readonly name: string;
  private readonly maxBytes: number;
  private readonly closing = new AbortController();
  private readonly signal: AbortSignal;
  /** They name the version of the file that every later reply must be of. */
  private firstHeaders = new Headers();
  /** The file, once the server has sent all of it. */
  private whole: Uint8Array | undefined;
  /** Oldest first. A run is out of the list while it is read, so that reads may overlap. */
  private readonly runs: Run[] = [];

  constructor(
    private readonly url: string,
    private readonly init: UrlSourceOptions,
  ) {
    this.name = url.replace(/[?#].*/s, "").replace(/\/\/[^/]*@/, "//");
    this.maxBytes = resolveLimits({ maxBytes: init.maxBytes }).maxBytes;
    const given = checkSignal(init.signal);
    this.signal = given ? AbortSignal.any([given, this.closing.signal]) : this.closing.signal;
  }

  /** Finds the size by GET, since a signed URL may allow nothing else. */
  async open(): Promise<void> {
    // A browser fails a request for a range if the reply is compressed, and won't say why.
    let reply = await this.request({ from: 0, to: 1 }).catch(() => this.request());
    const size = rangeOf(reply)?.size;
    if (isPartial(reply)) discard(reply);
    // Its ranges are of no use, or the file is empty and so has none.
    if (isPartial(reply) && size === undefined) reply = await this.request();
    this.firstHeaders = reply.headers;
    this.size = size ?? (this.whole = await this.download(reply)).length;
  }

  /** A run fetches as much ahead as it has read so far, so at most half of that is wasted. */
  async read(from: number, length: number): Promise<Uint8Array> {
    this.signal.throwIfAborted();
    const { runs } = this;
    const to = from + length;
    const index = runs.findIndex((run) => run.to <= from && from <= run.to + run.ahead.length);
    const run = index < 0 ? { from, to: from, ahead: NO_BYTES } : runs.splice(index, 1)[0];
    const end = Math.min(to + Math.min(run.to - run.from, MAX_READ_AHEAD), this.size);
    let bytes = run.ahead.subarray(from - run.to);
    // A server may give less than it was asked for.
    while (bytes.length < length) {
      bytes = concatBytes([bytes, await this.fetchRange({ from: from + bytes.length, to: end })]);
    }
    if (runs.push({ from: run.from, to, ahead: bytes.subarray(length) }) > MAX_RUNS) runs.shift();
    // A copy, or a page that a reader keeps would keep all that was fetched with it.
    return bytes.slice(0, length);
  }

  close(): void {
    this.closing.abort(new TiogaError("CLOSED", `The source for ${this.name} is closed`));
  }

  /** Gives at least the first byte of the range. */
  private async fetchRange({ from, to }: Range): Promise<Uint8Array> {
    if (this.whole) return this.whole.subarray(from, to);
    const reply = await this.request({ from, to });
    const given = rangeOf(reply);
    if (reply.status === RANGE_NOT_SATISFIABLE) throw this.changed(reply);
    if (!given) {
      const whole = await this.download(reply);
      this.checkVersion(reply, whole.length);
      return (this.whole = whole).subarray(from, to);
    }
    this.checkVersion(reply, given.size);
    if (from < given.from || from >= given.to) throw this.refused(reply, "gave the wrong range");
    const length = given.to - given.from;
    const bytes = await this.readBody(reply, length, given.from);
    if (bytes.length > length) throw this.refused(reply, "gave more than the range that it named");
    if (bytes.length < length) throw this.cutShort(given.from + bytes.length);
    return bytes.subarray(from - given.from);
  }

  private async download(reply: Response): Promise<Uint8Array> {
    if (isPartial(reply)) throw this.refused(reply, "gave a range that can't be used");
    // 203 is a 200 that has passed through a proxy.
    if (reply.status !== 200 && reply.status !== 203) {
      throw this.refused(reply, `answered ${reply.status} ${reply.statusText}`.trimEnd());
    }
    const bytes = await this.readBody(reply, this.maxBytes, 0);
    if (bytes.length > this.maxBytes) throw limitExceeded("maxBytes", this.maxBytes, this.maxBytes);
    return bytes;
  }

  /** The body, which starts at `offset` in the file. It stops once it has more than `most` bytes. */
  private async readBody(reply: Response, most: number, offset: number): Promise<Uint8Array> {
    const reader = reply.body?.getReader();
    const chunks: Uint8Array[] = [];
    let length = 0;
    try {
      for (let chunk; (chunk = (await reader?.read())?.value); chunks.push(chunk)) {
        if ((length += chunk.length) > most) await reader?.cancel();
      }
    } catch (cause) {
      this.signal.throwIfAborted();
      throw this.cutShort(offset + length, cause);
    }
    return concatBytes(chunks);
  }

  /** No conditional header is sent, since across origins each would need the server's leave. */
  private async request(range?: Range): Promise<Response> {
    const headers = new Headers(this.init.headers);
    headers.delete("Range");
    if (range) headers.set("Range", `bytes=${range.from}-${range.to - 1}`);
    // As fetch does itself for a range: a compressed reply has no length, and may have another tag.
    else headers.set("Accept-Encoding", "identity");
    // Node's fetch listens to a signal until the reply is collected, so each request has its own.
    const signal = AbortSignal.any([this.signal]);
    try {
      return await fetch(this.url, { cache: "no-store", ...this.init, headers, signal });
    } catch (cause) {
      this.signal.throwIfAborted();
      const { message } = ((cause as Error).cause ?? cause) as Error;
      const why = String(message).replaceAll(this.url, this.name);
      throw new TiogaError("HTTP_ERROR", `The request for ${this.name} failed: ${why}`, { cause });
    }
  }

  private checkVersion(reply: Response, size: number): void {
    if (size !== this.size || !isSameVersion(this.firstHeaders, reply.headers)) {
      throw this.changed(reply);
    }
  }

  private changed(reply: Response): TiogaError {
    discard(reply);
    return new TiogaError("SOURCE_CHANGED", `${this.name} changed while open; open it again`);
  }

  private refused(reply: Response, what: string): TiogaError {
    discard(reply);
    return new TiogaError("HTTP_ERROR", `The server of ${this.name} ${what}`, { cause: reply });
  }

  private cutShort(offset: number, cause?: unknown): TiogaError {
    return new TiogaError("TRUNCATED", `The reply for ${this.name} broke off`, { offset, cause });
  }
}

/** Whether a reply is about a range. Some servers give one with the status 200. */
function isPartial({ status, ok, headers }: Response): boolean {
  return status === 206 || status === RANGE_NOT_SATISFIABLE || (ok && headers.has("Content-Range"));
}

/**
 * The bytes that a reply holds, and the file's size. Undefined if it does not say, as across origins
 * unless the header is exposed, or if it is compressed, since a part can't be decompressed alone.
 */
function rangeOf({ ok, headers }: Response): (Range & { size: number }) | undefined {
  const found = /^bytes (\d{1,15})-(\d{1,15})\/(\d{1,15})$/i.exec(
    headers.get("Content-Range") ?? "",
  );
  if (!ok || !found || (headers.get("Content-Encoding") ?? "identity") !== "identity") {
    return undefined;
  }
  const [from, last, size] = found.slice(1).map(Number);
  return { from, to: last + 1, size };
}

function isSameVersion(first: Headers, now: Headers): boolean {
  // An equal strong tag vouches for every byte. Mirrors of one file differ in its date.
  const tag = now.get("ETag");
  if (tag && !tag.startsWith("W/") && tag === first.get("ETag")) return true;
  // A server that compresses a reply marks its tag as weak.
  const value = (headers: Headers, name: string): string => headers.get(name)!.replace(/^W\//, "");
  const known = ["ETag", "Last-Modified"].filter((name) => first.has(name));
  const shared = known.filter((name) => now.has(name));
  if (shared.length === 0) return known.length === 0;
  return shared.every((name) => value(first, name) === value(now, name));
}

function discard(reply: Response): void {
  if (!reply.bodyUsed) reply.body?.cancel().catch(() => {});
}
