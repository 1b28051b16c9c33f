// Opening a file or a pipe, and reading it as a document. One rule says how: a Tioga file of more
// than MAX_WHOLE_BYTES is streamed, and anything else is read whole.

import { isUtf8 } from "node:buffer";
import { createReadStream, readFileSync, statSync } from "node:fs";
import type { Readable } from "node:stream";
import { heapLimit } from "#platform";
import { badArgument } from "../../document/error.js";
import { limitExceeded, resolveLimits } from "../../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { readerOf, type NodeEntries } from "../../document/streaming/entries.js";
import { walkerOf, type NodeEntry } from "../../document/tree.js";
import { concatBytes } from "../../format/bytes/byte-arrays.js";
import { openDocument } from "../../io/open-document.js";
import { readDocument, type ReadOptions } from "../../io/read-document.js";
import { readNodes, type NodeStream } from "../../io/read-nodes.js";
import { fileSource } from "../../node/file-source.js";
import { systemPath } from "../../node/paths.js";
import { streamSource } from "../../node/stream-source.js";
import {
  holdsDocument,
  kindOfSource,
  kindOfStart,
  MARK_BYTES,
  type FileKind,
} from "../../reader/file-kind.js";
import type { DocumentFile } from "../../reader/on-demand/document-file.js";
import { toSource, type ByteSource } from "../../reader/sources.js";
import { isDamagedTioga } from "../../repair/check.js";
import type { FoundFile } from "./find-files.js";
import { formatOfName, isMesaName, isTiogaFormat } from "./formats.js";
import { toReadOptions, type InputOptions } from "./options.js";

/** Reading whole is quicker, and the tree of a file this small fits in any heap. */
export const MAX_WHOLE_BYTES = 512 * 1024;

/** Markup, or a document of mail, takes up to 20 times its input in heap, and a string ends at 512 MiB. */
export const MAX_SHOWN_BYTES = Math.floor(Math.min(heapLimit() / 20, 2 ** 27));

/** A larger file with no trailer, found in a folder, is passed over without being read. */
const MAX_SEARCHED_BYTES = 32 * 1024 * 1024;

const STARTS_LIKE_OUR_JSON = /^\s*\{\s*"(dialect|log|props|root)"\s*:/;

const NO_TRAILER_WARNING =
  "The name says Tioga, but there is no trailer: this is plain text, or the front of a file cut short";

interface Reading {
  maxBytes?: number;
  /** Cedar kept plain text under `.tioga` names too. This takes such a file for a cut one. */
  distrustsText?: boolean;
}

/** An open file, or what was gathered from a pipe. */
export class Input {
  constructor(
    readonly path: string,
    readonly source: ByteSource,
    readonly kind: FileKind,
    private readonly options: InputOptions,
  ) {}

  get isStreamed(): boolean {
    return this.source.size > MAX_WHOLE_BYTES && holdsDocument(this.kind);
  }

  /** Opens it for reading a node at a time. */
  async openDocument(): Promise<DocumentFile> {
    if (!holdsDocument(this.kind)) return openDocument(...(await this.readWhole()));
    return openDocument(this.source, toReadOptions(this.options, this.path));
  }

  /** True also for a damaged Tioga file, so that it is reported and not passed over. */
  async isTioga(): Promise<boolean> {
    if (holdsDocument(this.kind) || isTiogaFormat(formatOfName(this.path))) return true;
    const { size } = this.source;
    return size <= MAX_SEARCHED_BYTES && isDamagedTioga(await this.source.read(0, size));
  }

  /** All the bytes, and the options to read them with. */
  async readWhole(reading: Reading = {}): Promise<[Uint8Array, ReadOptions]> {
    const { path, source, kind } = this;
    const { from } = this.options;
    const { maxBytes } = resolveLimits({ maxBytes: this.options.maxBytes ?? reading.maxBytes });
    if (source.size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
    const bytes = await source.read(0, source.size);
    const options = toReadOptions(this.options, path);
    if (holdsDocument(kind)) return [bytes, options];
    const named = formatOfName(path);
    const format = from ?? (named === "classic" && !reading.distrustsText ? "text" : named);
    if (isTiogaFormat(format)) return [bytes, { ...options, encoding: undefined }];
    if ((isMesaName(path) || named === "classic") && !isUtf8(bytes)) options.encoding ??= "xerox";
    return [bytes, { ...options, plainText: true }];
  }

  /**
   * Reads any format; text comes as a `"plain"` document. A trailer wins over the name, which only
   * tells the kinds of text apart.
   */
  async readDocument(reading?: Reading): Promise<TiogaDocument> {
    const { from, terminal } = this.options;
    const [bytes, options] = await this.readWhole(reading);
    const document = readDocument(bytes, options);
    if (document.dialect !== "plain") return document;

    const text = document.root.children?.[0].text ?? "";
    const format = from ?? formatOfName(this.path) ?? (STARTS_LIKE_OUR_JSON.test(text) && "json");
    if (format === "json") return (await import("../convert/json.js")).fromJson(text, options);
    if (format === "markdown") {
      return (await import("../convert/markdown/from-markdown.js")).fromMarkdown(text, options);
    }
    if (format === "classic") terminal.warn(NO_TRAILER_WARNING, this.path);
    return document;
  }
}

/**
 * Calls `use` with a file, a pipe or `-` for standard input, and closes it afterwards. A Tioga file
 * is read from its end, so a pipe is gathered first. A log on a pipe goes to `useArrivingLog`
 * instead, if there is one.
 */
export async function withInput<Result>(
  path: string,
  options: InputOptions,
  use: (input: Input) => Result | Promise<Result>,
  useArrivingLog?: (log: NodeStream) => Promise<Result>,
): Promise<Result> {
  const { from, maxBytes } = options;
  const stats = path === "-" ? undefined : statSync(systemPath(path));
  const pipe = stats?.isFile() ? undefined : openStream(path, options);
  let source: ByteSource | undefined;
  try {
    if (pipe) {
      const { start, chunks } = await peek(pipe, (_, length) => length >= MARK_BYTES);
      if (useArrivingLog && kindOfStart(start) === "log") {
        return await useArrivingLog(readNodes(chunks, toReadOptions(options, path)));
      }
      source = await streamSource(chunks, { maxBytes });
    } else if (stats!.size > MAX_WHOLE_BYTES) source = await fileSource(path);
    else source = toSource(readFileSync(systemPath(path)));
    const kind = await kindOfSource(source);
    if (from && !isTiogaFormat(from) && holdsDocument(kind)) {
      throw badArgument(`--from says ${from}, but the input is a Tioga file`);
    }
    // Only this function may close it, though a document closes the source that it is given.
    const borrowed = { size: source.size, read: source.read.bind(source) };
    return await use(new Input(path, borrowed, kind, options));
  } finally {
    pipe?.destroy();
    await source?.close?.();
  }
}

/**
 * Calls `use` with the nodes of a file of any size, which may come with their children or without.
 * A file that was found in a folder is passed over unless it is a Tioga file, and so is a small
 * Tioga file whose bytes `rulesOut` rejects.
 */
export function withNodes(
  { path, named }: FoundFile,
  options: InputOptions,
  use: (nodes: NodeEntries, dialect: TiogaDocument["dialect"]) => Promise<void>,
  rulesOut?: (file: Uint8Array) => boolean,
): Promise<void> {
  const useLog = (log: NodeStream): Promise<void> => use(log, "tioga2");
  const useInput = async (input: Input): Promise<void> => {
    if (!named && !(await input.isTioga())) return;
    // A log is read from its front, so that the nodes before a cut come before the error.
    if (input.kind === "log") {
      return useLog(readNodes(openStream(path, options), toReadOptions(options, path)));
    }
    if (input.isStreamed) {
      const file = await input.openDocument();
      return use(file.nodes(), file.dialect);
    }
    if (input.kind === "tioga" && rulesOut?.((await input.readWhole())[0])) return;
    const { root, dialect } = await input.readDocument();
    return use(entriesOf(root), dialect);
  };
  return withInput(path, options, useInput, useLog);
}

/** `walk` would make a path for each, which slows a search by a tenth. */
function entriesOf(root: TiogaNode): NodeEntry[] {
  const entries = [];
  const walker = walkerOf(root);
  for (let at; (at = walker());) entries.push({ node: at.node, depth: at.depth });
  return entries;
}

/** The nodes that are at hand, each time. A promise for each would cost more than its decoding. */
export async function* inBatches(nodes: NodeEntries): AsyncGenerator<Iterable<NodeEntry>> {
  if (Symbol.iterator in nodes) {
    yield nodes;
    return;
  }
  const reader = readerOf(nodes);
  try {
    do {
      const batch = [];
      for (let entry; (entry = reader.take());) batch.push(entry);
      yield batch;
    } while (await reader.refill());
  } finally {
    await reader.close();
  }
}

export function openStream(path: string, { terminal }: InputOptions): Readable {
  return path === "-" ? terminal.io.stdin : createReadStream(systemPath(path));
}

/** Reads until the stream ends or `isEnough` accepts its start. `chunks` begins with that start. */
export async function peek(
  stream: AsyncIterable<Uint8Array>,
  isEnough: (first: Uint8Array, length: number) => boolean,
): Promise<{ start: Uint8Array; isWhole: boolean; chunks: AsyncIterable<Uint8Array> }> {
  const rest = stream[Symbol.asyncIterator]();
  const held: Uint8Array[] = [];
  let next;
  for (let length = 0; !(next = await rest.next()).done;) {
    held.push(next.value);
    length += next.value.length;
    if (isEnough(held[0], length)) break;
  }
  const start = concatBytes(held);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { start, isWhole: next.done === true, chunks: chunks() };
}
