// Which files of a folder are converted, and which of them go together.

import { statSync } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, dirname, relative, resolve } from "node:path";
import { decodeWindows1252 } from "../../format/characters/windows-1252.js";
import { readMailbox } from "../../mail/mailboxes/read-mailbox.js";
import { systemPath } from "../../node/file-names.js";
import { rethrowNaming } from "../../node/system-error.js";
import { addTo } from "../../site/lists.js";
import { baseName, folderOf } from "../../site/page-names.js";
import { isMesaName, type Format } from "../formats.js";
import { isDocument, type FoundFile } from "../input/find-files.js";
import { maildirPart } from "../mail/input.js";
import { openMail } from "../mail/open-mail.js";
import { withSlashes } from "./output-folder.js";

/** A `"message"` is a file to itself, and a `"delivery"` is one in a maildir. */
export type InputKind = "document" | "mailbox" | "message" | "delivery";

export interface InputFile {
  path: string;
  /** Its path from the input folder, as the output folder spells it. */
  name: string;
}

/** What makes one output: a file, or the messages of a folder. */
export interface Input extends InputFile {
  files: InputFile[];
  /** Of them all. */
  size: number;
  isMail: boolean;
  /** The name of its file or its folder. */
  title: string;
}

/** The name that a folder's messages go by. */
const MESSAGES = "messages";

/** False for a file that is passed over. */
export async function kindOfInput(
  file: FoundFile,
  { to, mail }: { to: Format; mail?: boolean },
): Promise<InputKind | false> {
  if (mail) {
    if (file.named) return namedMailbox(file.path);
    const part = await maildirPart(file.path);
    if (part) return part !== "tmp" && "delivery";
    const kind = await kindOfMail(file.path);
    if (kind) return kind;
  }
  // Some source code is plain text, and other pages would link to it.
  return ((to === "html" && isMesaName(file.path)) || (await isDocument(file))) && "document";
}

async function namedMailbox(path: string): Promise<InputKind> {
  if (path !== "-" && (await stat(systemPath(path)).catch(rethrowNaming(path))).isFile()) {
    return "mailbox";
  }
  throw new Error("A site reads its mail twice, so it needs a file or a folder and not a pipe");
}

async function kindOfMail(path: string): Promise<InputKind | undefined> {
  for await (const content of openMail(path)) {
    if (content.kind !== "mail") break;
    for await (const { format } of readMailbox(content.chunks, { skipBodies: true })) {
      const isAlone = format === "message" || format === "emlx" || /\.eml$/i.test(path);
      return isAlone ? "message" : "mailbox";
    }
  }
  return undefined;
}

/** A maildir is one input. In a site so are a folder's loose messages, which makes threads of them. */
export function inputsOf(
  found: readonly { path: string; kind: InputKind }[],
  { top, to }: { top: string; to: Format },
): Input[] {
  const groups = new Map<string, (InputFile & { kind: InputKind })[]>();
  for (const { path, kind } of found) {
    const written = withSlashes(relative(top, path)) || basename(path);
    const name = to === "html" ? webName(written) : written;
    let key = path;
    if (kind === "delivery") key = `${dirname(dirname(path))}/`;
    if (kind === "message" && to === "html") key = `${dirname(path)}/`;
    addTo(groups, key, { path, name, kind });
  }
  return [...groups].map(([key, files]) => {
    const [{ path, name, kind }] = files;
    const size = files.reduce((total, file) => total + sizeOf(file.path), 0);
    const input = { path, name, files, size, title: baseName(name), isMail: kind !== "document" };
    if (kind !== "delivery" && files.length === 1) return input;
    const folder = kind === "delivery" ? folderOf(folderOf(name)) : folderOf(name);
    const title = webName(basename(resolve(key)));
    return { ...input, path: key, name: folder + MESSAGES, title };
  });
}

/** A file that has gone fails when it is read. */
function sizeOf(path: string): number {
  return statSync(systemPath(path), { throwIfNoEntry: false })?.size ?? 0;
}

/** Web servers want names in UTF-8, so a byte that is not is read as Windows-1252. */
function webName(name: string): string {
  if (name.isWellFormed()) return name;
  const character = (stray: string): string =>
    decodeWindows1252(Uint8Array.of(stray.charCodeAt(0)));
  return name.replace(/[\udc80-\udcff]/gu, character).toWellFormed();
}
