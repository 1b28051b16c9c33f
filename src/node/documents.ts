// Loading and saving whole documents, so that a save never undoes a change that it has not seen.

import { resolve } from "node:path";
import { checkOptions } from "../document/arguments.js";
import { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { readDocument, type ReadOptions } from "../io/read-document.js";
import { writeDocument, type WriteOptions } from "../io/write-document.js";
import { followLinks } from "./destination.js";
import { fileSink, type FileSinkOptions } from "./file-sink.js";
import { fileSource } from "./file-source.js";
import { ignoring, pathString } from "./paths.js";

/** Options of {@link saveDocument}. */
export interface SaveOptions extends WriteOptions, Omit<FileSinkOptions, "start"> {
  /** Saves even though the file has changed since it was loaded, or is gone. Default false. */
  overwrite?: boolean | undefined;
}

/** For one document: by real path, a digest of what was last loaded or saved there. */
type Digests = Map<string | number, Promise<string>>;

/** By absolute path, the end of the latest save that is under way. Never rejects. */
const saves = new Map<string, Promise<void>>();

/** By document and by root, so that `{ ...document, props }` counts as the same document. */
const digestsByDocument = new WeakMap<object, Digests>();

/**
 * Reads a whole file or log as {@link readDocument} does, and remembers what was in it for
 * {@link saveDocument}. The system's errors keep their `code`, such as `ENOENT`.
 */
export async function loadDocument(
  path: string | URL,
  options: ReadOptions = {},
): Promise<TiogaDocument> {
  const bytes = await readBytes(path, resolveLimits(options).maxBytes);
  const target = await followLinks(pathString(path));
  const document = readDocument(bytes, options);
  digestsOf(document).set(target, digestOf(bytes));
  return document;
}

/**
 * Writes a document as {@link writeDocument} does, and replaces the file whole or not at all. It
 * saves the document as it is at the call, so you may go on editing, or save again, meanwhile.
 *
 * @throws {@link TiogaError} `SOURCE_CHANGED` if the file has changed since this document was loaded
 * from it or last saved to it, and `LOCKED` if another writer holds its lock. The file is then as
 * it was.
 */
export async function saveDocument(
  path: string | URL,
  document: TiogaDocument,
  options: SaveOptions = {},
): Promise<void> {
  checkOptions(options);
  const bytes = writeDocument(document, options);
  const name = pathString(path);
  const digests = digestsOf(document);
  // Saves to one path take turns, so that the latest wins and none sees another as a change.
  const key = resolve(name);
  const saving = Promise.resolve(saves.get(key)).then(() =>
    replaceFile(name, bytes, digests, options),
  );
  const turn: Promise<void> = saving
    .catch(() => {})
    .then(() => void (saves.get(key) === turn && saves.delete(key)));
  saves.set(key, turn);
  await saving;
}

async function replaceFile(
  path: string,
  bytes: Uint8Array<ArrayBuffer>,
  digests: Digests,
  { overwrite, lock, fsync, mode, signal }: SaveOptions,
): Promise<void> {
  // The sink notices any change from here on, so only earlier ones need the digest.
  const sink = await fileSink(path, { lock, fsync, mode, signal });
  try {
    const target = await followLinks(path);
    const digest = overwrite ? undefined : await digests.get(target);
    if (digest !== undefined) await checkUnchanged(path, digest);
    await sink.write(bytes);
    await sink.close();
    // A pipe or a device can't be read back.
    if (sink.atomic) digests.set(target, digestOf(bytes));
  } catch (error) {
    await sink.abort(error);
    throw error;
  }
}

/** It compares contents, since a file's times miss a quick change and are moved by a mere `touch`. */
async function checkUnchanged(path: string, digest: string): Promise<void> {
  const bytes = await readBytes(path, Infinity).catch(ignoring("ENOENT"));
  if (bytes && (await digestOf(bytes)) === digest) return;
  const message = `${path} has been ${bytes ? "changed" : "removed"} since this document was loaded or saved. Load it again, or pass { overwrite: true } to replace it`;
  throw new TiogaError("SOURCE_CHANGED", message);
}

function digestsOf(document: TiogaDocument): Digests {
  const known = digestsByDocument.get(document) ?? digestsByDocument.get(document.root);
  const digests: Digests = known ?? new Map<string, Promise<string>>();
  digestsByDocument.set(document, digests).set(document.root, digests);
  return digests;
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
