// Loading and saving whole documents, so that a save never undoes a change that it has not seen.

import QuickLRU from "quick-lru";
import { checkOptions } from "../document/arguments.js";
import { badArgument, TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { readDocument, type ReadOptions } from "../io/read-document.js";
import { writeDocument, type WriteOptions } from "../io/write-document.js";
import { kindOfFile } from "../reader/file-kind.js";
import { encodingOf } from "../reader/plain-text.js";
import { followLinks } from "./destination.js";
import { fileSink, type FileSinkOptions } from "./file-sink.js";
import { fileSource } from "./file-source.js";
import { ignoring, pathString } from "./paths.js";

/** Options of {@link saveDocument}. */
export interface SaveOptions extends WriteOptions, Omit<FileSinkOptions, "start"> {
  /** Saves even though the file has changed since it was loaded, or is gone. Default false. */
  overwrite?: boolean | undefined;
}

/** What was in a file when it was loaded or saved. */
interface Version {
  digest: Promise<string>;
  /** It is text in an encoding that we don't write. */
  isOtherEncoding?: boolean;
  /** The load that it came from, or that the saves which led to it started with. */
  load: Load | undefined;
}

/** One load of a file. A document of unknown origin is taken for a copy of the latest. */
interface Load {
  /** What was last saved from it. */
  saved?: Version;
  /** A save has been tried, whether or not it was refused. */
  isUsed?: boolean;
  /** Another load of the file was unused at the same time, so a copy may be of either. */
  hasRival: boolean;
}

/** By real path. */
type Versions = Map<string | number, Version>;

/** By the objects that a copy may share with its document, as `{ ...document, props }` does. */
const versionsByPart = new WeakMap<object, Versions>();
/** Of the files that were loaded most recently. */
const latestLoads: Versions = new QuickLRU({ maxSize: 10_000 });
/** By real path, the latest save that is under way. */
const saves = new Map<string | number, Promise<void>>();

/**
 * Reads a whole file or log as {@link readDocument} does, and remembers what was in it for
 * {@link saveDocument}. The system's errors keep their `code`, such as `ENOENT`.
 */
export async function loadDocument(
  path: string | URL,
  options: ReadOptions = {},
): Promise<TiogaDocument> {
  const bytes = await readBytes(path, resolveLimits(options).maxBytes);
  const target = followLinks(pathString(path));
  const document = readDocument(bytes, options);
  const isOtherEncoding =
    document.dialect === "plain" && encodingOf(bytes, options.encoding) !== "utf-8";
  const earlier = latestLoads.get(target)?.load;
  const load = { hasRival: earlier !== undefined && !earlier.isUsed };
  if (earlier) earlier.hasRival ||= load.hasRival;
  const version = { digest: digestOf(bytes), isOtherEncoding, load };
  const versions = new Map([[target, version]]);
  for (const part of partsOf(document)) versionsByPart.set(part, versions);
  latestLoads.set(target, version);
  return document;
}

/**
 * Writes a document as {@link writeDocument} does, and replaces the file whole or not at all. It
 * saves the document as it is at the call, so you may go on editing, or save again, meanwhile. A
 * name that ends with `.tiogalog` gets a log.
 *
 * @throws `SOURCE_CHANGED` if the file has changed since it was loaded or last
 * saved, and `LOCKED` if another writer holds its lock. `BAD_ARGUMENT` if a text file would become
 * binary or change its encoding, and no `dialect` asks for that. The file is then as it was.
 */
export async function saveDocument(
  path: string | URL,
  document: TiogaDocument,
  options: SaveOptions = {},
): Promise<void> {
  checkOptions(options);
  const { dialect, overwrite, lock, fsync, mode, signal } = options;
  const name = pathString(path);
  const bytes = encodeFor(name, document, options);
  const versions = versionsOf(document);
  const target = followLinks(name);
  const loaded = latestLoads.get(target);

  async function replaceFile(): Promise<void> {
    const afterLoad = loaded?.load?.hasRival ? undefined : loaded?.load?.saved;
    const known = versions.get(target) ?? afterLoad ?? loaded;
    if (known?.load) known.load.isUsed = true;
    if (known?.isOtherEncoding && dialect === undefined && kindOfFile(bytes) === "other") {
      const message = `${name} is not UTF-8, and text is saved only as UTF-8. To convert it, pass { dialect: "plain" }`;
      throw badArgument(message);
    }
    const sink = await fileSink(name, { lock, fsync, mode, signal });
    try {
      // The sink notices any change from here on, so only earlier ones need the digest.
      if (known && !overwrite) await checkUnchanged(name, known, versions.has(target));
      await sink.write(bytes);
      await sink.close();
    } catch (error) {
      await sink.abort(error);
      throw error;
    }
    // A pipe or a device can't be read back.
    if (!sink.atomic) return;
    const version = { digest: digestOf(bytes), load: known?.load };
    versions.set(target, version);
    if (version.load) version.load.saved = version;
  }

  // Saves to one file take turns, so that the latest wins and none sees another as a change.
  const saving = Promise.allSettled([saves.get(target)]).then(replaceFile);
  saves.set(target, saving);
  await saving.finally(() => saves.get(target) === saving && saves.delete(target));
}

function encodeFor(
  name: string,
  document: TiogaDocument,
  options: WriteOptions,
): Uint8Array<ArrayBuffer> {
  const { log = name.endsWith(".tiogalog") || undefined } = options;
  const isText = (options.dialect ?? document?.dialect) === "plain" && !log;
  const dialect = isText && name.endsWith(".tioga2") ? "tioga2" : options.dialect;
  const bytes = writeDocument(document, { log, dialect });
  if (!isText || dialect === "tioga2" || kindOfFile(bytes) !== "tioga") return bytes;
  const message = `The document holds more than plain text, so ${name} would no longer be a text file. To allow that, pass { dialect: "tioga2" }`;
  throw badArgument(message);
}

/** It compares contents, since a file's times miss a quick change and are moved by a mere `touch`. */
async function checkUnchanged(path: string, known: Version, isOwn: boolean): Promise<void> {
  const bytes = await readBytes(path, Infinity).catch(ignoring("ENOENT"));
  if (bytes ? (await digestOf(bytes)) === (await known.digest) : !isOwn) return;
  const since = isOwn ? "it was loaded or saved" : "a load that this document may be a copy of";
  const message = `${path} has been ${bytes ? "changed" : "removed"} since ${since}. Load it again, or pass { overwrite: true } to replace it`;
  throw new TiogaError("SOURCE_CHANGED", message);
}

function versionsOf(document: TiogaDocument): Versions {
  const parts = partsOf(document);
  const known = parts.map((part) => versionsByPart.get(part)).find(Boolean);
  const versions: Versions = known ?? new Map<string, Version>();
  for (const part of parts) versionsByPart.set(part, versions);
  return versions;
}

/** An immutable update copies a node and its ancestors, and so keeps the first leaf or the last. */
function partsOf(document: TiogaDocument): object[] {
  let [first, last] = [document.root, document.root];
  while (first.children?.length) first = first.children[0];
  while (last.children?.length) last = last.children.at(-1)!;
  return [document.root, document, first, last];
}

async function readBytes(path: string | URL, maxBytes: number): Promise<Uint8Array<ArrayBuffer>> {
  const source = await fileSource(path);
  try {
    if (source.size > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
    return (await source.read(0, source.size)) as Uint8Array<ArrayBuffer>;
  } finally {
    await source.close();
  }
}

/** The platform digests less than 2 GiB at a time. */
const LONGEST_DIGEST = 2 ** 30;

/** Another thread works it out, and nobody waits for it before the next save. */
async function digestOf(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  let digest = "";
  for (let at = 0; at < bytes.length; at += LONGEST_DIGEST) {
    const piece = bytes.subarray(at, at + LONGEST_DIGEST);
    digest += Buffer.from(await crypto.subtle.digest("SHA-256", piece)).toString("hex");
  }
  return digest;
}
