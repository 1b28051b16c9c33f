// Planning a folder's conversion: which files are converted, which of them go together, and the
// name of each output, all settled before anything is written.

import { mkdirSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { windows1252toString } from "@exodus/bytes/single-byte.js";
import { holdsDocument } from "../../../reader/file-kind.js";
import { claimCopy } from "../../site/attachment-names.js";
import { baseName, folderOf, Names } from "../../site/page-names.js";
import { addTo } from "../../site/site.js";
import type { ConvertOptions } from "../convert-file.js";
import { listFiles, olderVersions, pathWithin, realPath, statusOf } from "../find-files.js";
import type { FoundFile, OnFailure } from "../find-files.js";
import { EXTENSIONS, formatOfName, isMesaName, isTiogaFormat } from "../formats.js";
import { withInput } from "../input.js";
import type { MailKind } from "../mail.js";
import { modeFor } from "../output.js";
import { OUTPUT_LIST, OutputFolder } from "./output-folder.js";

export interface InputFile {
  path: string;
  /** Its path from the input folder, as the output folder spells it. */
  name: string;
  /** A `"doubtful"` file has a Tioga file's name but no trailer, so it is plain text or damaged. */
  kind: "document" | "doubtful" | MailKind;
  /** With `--originals`, the name of its copy. */
  copy?: string;
}

/** What makes one output: a file, or the messages of a folder. */
export interface Job extends InputFile {
  files: InputFile[];
  /** The bytes in all the files. */
  size: number;
  /** The most permission that its output may have. */
  mode: number;
  /** The name of its file or its folder. */
  title: string;
  /** Its name in the output folder. */
  output: string;
}

export interface Plan {
  jobs: Job[];
  names: Names;
  output: OutputFolder;
  /** The output folder is the input folder. */
  isInPlace: boolean;
  /** How many older versions were passed over. */
  older: number;
  /** The names of the files of other kinds. */
  others: string[];
}

/** With `options.mail`, `input` may be one mailbox. */
export async function planConversion(
  input: string,
  folder: string,
  options: ConvertOptions,
  onFailure: OnFailure,
): Promise<Plan> {
  const { from, to, latest } = options;
  mkdirSync(folder, { recursive: true, mode: modeFor([input], folder) });
  // The way from the input down to the output folder, by its links or as it is written.
  const below = pathWithin(realPath(input), realPath(folder)) ?? pathWithin(input, folder);
  const output = new OutputFolder(folder, below !== undefined);
  const isEarlierOutput = ({ path }: FoundFile): boolean => {
    const name = below === undefined ? undefined : pathWithin(below, relative(input, path));
    if (name === undefined) return false;
    // A file that was converted in place may since have taken over from its original.
    const format = formatOfName(name);
    const isSuccessor =
      below === "" && (from ? format === from : isTiogaFormat(format)) && format !== to;
    return name === OUTPUT_LIST || (output.hashes.has(name) && !isSuccessor);
  };

  const found = listFiles([input], onFailure).filter((file) => !isEarlierOutput(file));
  const older = olderVersions(latest ? found : []);
  const wanted: InputFile[] = [];
  const others: string[] = [];
  for (const file of found) {
    const { path } = file;
    output.protect(path);
    if (older.has(file)) continue;
    const name = pathWithin(input, path) || basename(path);
    const kind = await kindOfInput(file, options).catch((error) => onFailure(error, path));
    if (kind) wanted.push({ path, name: to === "html" ? webName(name) : name, kind });
    else if (kind === false) others.push(name);
  }

  const names = new Names(wanted.map(({ name }) => name));
  if (to === "html") names.claim("index", ".html");
  const jobs = groupFiles(wanted, to === "html").map((job) => {
    const paths = job.files.map(({ path }) => path);
    const stem = from && !isTiogaFormat(from) ? job.name.replace(/\.\w+$/, "") : job.name;
    return {
      ...job,
      size: paths.reduce((total, path) => total + Number(statusOf(path)?.size ?? 0), 0),
      mode: modeFor([input, ...paths], folder),
      output: names.claim(stem, EXTENSIONS[to][0], latest),
    };
  });
  if (options.originals) for (const file of wanted) file.copy = claimCopy(file.name, names);
  return { jobs, names, output, isInPlace: below === "", older: older.size, others };
}

/** False for a file that is passed over. */
async function kindOfInput(
  file: FoundFile,
  options: ConvertOptions,
): Promise<InputFile["kind"] | false> {
  const { from, to, mail } = options;
  if (from && !isTiogaFormat(from)) return formatOfName(file.path) === from && "document";
  const kind = mail && (await (await import("../mail.js")).kindOfMail(file, options));
  if (kind) return kind;
  // Some source code is plain text, and other pages would link to it.
  if (to === "html" && isMesaName(file.path)) return "document";
  return withInput(file.path, options, async (input) =>
    holdsDocument(input.kind) ? "document" : (await input.isTioga()) && "doubtful",
  );
}

/** A maildir is one job. In a site so are a folder's loose messages, which makes threads of them. */
function groupFiles(found: InputFile[], isSite: boolean): Omit<Job, "size" | "mode" | "output">[] {
  const groups = new Map<string, InputFile[]>();
  for (const file of found) {
    let key = file.path;
    if (file.kind === "delivery") key = `${dirname(dirname(key))}/`;
    if (file.kind === "message" && isSite) key = `${dirname(key)}/`;
    addTo(groups, key, file);
  }
  return [...groups].map(([path, files]) => {
    const [{ name, kind }] = files;
    if (kind !== "delivery" && files.length === 1) {
      return { ...files[0], files, title: baseName(name) };
    }
    const folder = kind === "delivery" ? folderOf(folderOf(name)) : folderOf(name);
    const title = webName(basename(resolve(path)));
    return { path, name: `${folder}messages`, kind, files, title };
  });
}

/** Web servers want names in UTF-8, so a byte that is not is read as Windows-1252. */
function webName(name: string): string {
  const letter = (stray: string): string => windows1252toString(Uint8Array.of(stray.charCodeAt(0)));
  return name.replace(/[\udc80-\udcff]/gu, letter).toWellFormed();
}
