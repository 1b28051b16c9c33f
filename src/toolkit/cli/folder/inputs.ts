// Which files of a folder are converted, and which of them go together.

import { statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { decodeWindows1252 } from "../../../format/characters/windows-1252.js";
import { systemPath } from "../../../node/paths.js";
import { baseName, folderOf } from "../../site/page-names.js";
import { addTo } from "../../site/site.js";
import { isMesaName, type Format } from "../formats.js";
import { isDocument, type FoundFile } from "../input/find-files.js";
import type { MailKind } from "./mail-kind.js";
import { withSlashes } from "./output-folder.js";

export type InputKind = "document" | MailKind;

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
  // Mail's charsets take long to load.
  const kind = mail === true && (await (await import("./mail-kind.js")).kindOfMail(file));
  if (kind) return kind;
  // Some source code is plain text, and other pages would link to it.
  return ((to === "html" && isMesaName(file.path)) || (await isDocument(file))) && "document";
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
