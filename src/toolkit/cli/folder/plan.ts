// Planning a folder's conversion: which files are converted, which of them go together, and the
// name of each output, all settled before anything is written.

import { mkdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { windows1252toString } from "@exodus/bytes/single-byte.js";
import { attempt, nameFromBytes } from "../../../node/paths.js";
import { holdsDocument } from "../../../reader/file-kind.js";
import { baseName, folderOf, foldersAbove, pageNames } from "../../site/page-names.js";
import { addTo } from "../../site/site.js";
import type { ConvertOptions } from "../convert-file.js";
import {
  identityOf,
  isFolder,
  listFiles,
  olderVersions,
  statusOf,
  type FoundFile,
  type OnFailure,
} from "../find-files.js";
import { EXTENSIONS, formatOfName, isMesaName, isTiogaFormat, type Format } from "../formats.js";
import { withInput } from "../input.js";
import type { MailKind } from "../mail.js";
import { modeFor } from "../output.js";
import { OUTPUT_LIST, OutputFolder } from "./output-folder.js";

export interface InputFile {
  path: string;
  /** Its path from the input folder, as the output folder spells it. */
  name: string;
}

/** What makes one output: a file, or the messages of a folder. */
export interface Job extends InputFile {
  files: InputFile[];
  /** The bytes in all the files. */
  size: number;
  /** A `"doubtful"` file has a Tioga file's name but no trailer, so it is plain text or damaged. */
  kind: "document" | "doubtful" | "mail";
  /** The most permission that its output may have. */
  mode: number;
  /** The name of its file or its folder. */
  title: string;
  /** Its name in the output folder. */
  output: string;
}

export interface Plan {
  jobs: Job[];
  output: OutputFolder;
  /** The output folder is the input folder. */
  isInPlace: boolean;
  /** `others` has the paths of the files of other kinds, from the input folder. */
  passedOver: { older: number; others: string[]; inOutput: number };
}

type WantedFile = { path: string; kind: "document" | "doubtful" | MailKind };

/** With `options.mail`, `input` may be one mailbox. */
export async function planConversion(
  input: string,
  outputPath: string,
  options: ConvertOptions,
  onFailure: OnFailure,
): Promise<Plan> {
  const { from, to, latest } = options;
  mkdirSync(outputPath, { recursive: true, mode: modeFor([input]) });
  const below = placeOfOutput(input, outputPath);
  const output = new OutputFolder(outputPath, below !== undefined);
  const nameInOutput = (path: string): string | undefined =>
    below === undefined ? undefined : pathWithin(below, relative(input, path));
  const isEarlierOutput = (path: string): boolean => {
    const name = nameInOutput(path);
    if (name === undefined) return false;
    // A file that was converted in place may since have taken over from its original.
    const format = formatOfName(name);
    const isSuccessor =
      below === "" && (from ? format === from : isTiogaFormat(format)) && format !== to;
    return name === OUTPUT_LIST || (output.hashes.has(name) && !isSuccessor);
  };

  const files = listFiles([input], onFailure).filter(({ path }) => !isEarlierOutput(path));
  for (const { path } of files) output.inputs.add(identityOf(path));
  const older = olderVersions(latest ? files : []);
  const wanted: WantedFile[] = [];
  const passedOver: Plan["passedOver"] = { older: older.size, others: [], inOutput: 0 };
  for (const file of files.filter((file) => !older.has(file))) {
    const kind = await kindOfInput(file, options).catch((error) => onFailure(error, file.path));
    if (kind === false) passedOver.others.push(pathWithin(input, file.path)!);
    // Converting the Tioga files of a folder for Tioga files would only nest it in itself.
    else if (kind && below && isTiogaFormat(to) && nameInOutput(file.path)) passedOver.inOutput++;
    else if (kind) wanted.push({ path: file.path, kind });
  }
  const jobs = nameOutputs(groupFiles(wanted, input, to), output, options, onFailure);
  return { jobs, output, isInPlace: below === "", passedOver };
}

/** False for a file that is passed over. */
async function kindOfInput(
  file: FoundFile,
  options: ConvertOptions,
): Promise<WantedFile["kind"] | false> {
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
function groupFiles(found: readonly WantedFile[], top: string, to: Format): Omit<Job, "output">[] {
  const groups = new Map<string, (InputFile & WantedFile)[]>();
  for (const { path, kind } of found) {
    const written = pathWithin(top, path) || basename(path);
    const name = to === "html" ? webName(written) : written;
    let key = path;
    if (kind === "delivery") key = `${dirname(dirname(path))}/`;
    if (kind === "message" && to === "html") key = `${dirname(path)}/`;
    addTo(groups, key, { path, name, kind });
  }
  return [...groups].map(([key, files]) => {
    const [{ path, name, kind }] = files;
    const size = files.reduce((total, file) => total + Number(statusOf(file.path)?.size ?? 0), 0);
    const folders = foldersAbove(pathWithin(top, path)!).map((folder) => join(top, folder));
    const mode = modeFor([...folders, ...files.map((file) => file.path)]);
    const jobKind = kind === "document" || kind === "doubtful" ? kind : "mail";
    const input = { path, name, files, size, mode, title: baseName(name), kind: jobKind } as const;
    if (kind !== "delivery" && files.length === 1) return input;
    const folder = kind === "delivery" ? folderOf(folderOf(name)) : folderOf(name);
    const title = webName(basename(resolve(key)));
    return { ...input, path: key, name: `${folder}messages`, title };
  });
}

function nameOutputs(
  inputs: readonly Omit<Job, "output">[],
  output: OutputFolder,
  { from, to, latest }: ConvertOptions,
  onFailure: OnFailure,
): Job[] {
  const naming = { extension: EXTENSIONS[to][0], latest };
  // Folders come first, so that no output takes one's name. A failure comes up again at the claim.
  for (const { name } of inputs) attempt(() => output.makeFolderFor(name));
  if (to === "html") output.claim(pageNames("index", naming));
  return inputs.flatMap((input) => {
    const name = from && !isTiogaFormat(from) ? input.name.replace(/\.\w+$/, "") : input.name;
    try {
      return { ...input, output: output.claim(pageNames(name, naming)) };
    } catch (error) {
      onFailure(error, input.path);
      return [];
    }
  });
}

/** Web servers want names in UTF-8, so a byte that is not is read as Windows-1252. */
function webName(name: string): string {
  const letter = (stray: string): string => windows1252toString(Uint8Array.of(stray.charCodeAt(0)));
  return name.replace(/[\udc80-\udcff]/gu, letter).toWellFormed();
}

/** The way from the input folder down to the output folder, by its links or as it is written. */
function placeOfOutput(input: string, output: string): string | undefined {
  if (!isFolder(input)) return undefined;
  const real = (path: string): string => nameFromBytes(realpathSync.native(path, "buffer"));
  return pathWithin(real(input), real(output)) ?? pathWithin(input, output);
}

/** With `/` between its parts. Empty for the folder itself, and undefined for a path outside it. */
function pathWithin(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  return isAbsolute(way) || way.split(sep)[0] === ".." ? undefined : way.replaceAll(sep, "/");
}
