// Planning a folder's conversion: which files are converted, which of them go together, and the
// name of each output, all settled before anything is written.

import { mkdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { windows1252toString } from "@exodus/bytes/single-byte.js";
import { nameFromBytes } from "../../../node/paths.js";
import { baseName, folderOf, pageNames } from "../../site/page-names.js";
import { addTo } from "../../site/site.js";
import {
  identityOf,
  isFolder,
  isSameFile,
  listFiles,
  olderVersions,
  statusOf,
  type FoundFile,
  type OnFailure,
} from "../find-files.js";
import { EXTENSIONS, formatOfName, isMesaName, isTiogaFormat, type Format } from "../formats.js";
import { withInput } from "../input.js";
import type { MailKind } from "../mail/messages.js";
import type { InputOptions } from "../options.js";
import { OutputFolder, wouldReplace } from "./output-folder.js";
import { OUTPUT_LIST, OutputList } from "./output-list.js";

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
  isMail: boolean;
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
  passedOver: { older: number; others: number; inOutput: number };
}

interface Folders {
  /** With `mail`, it may be one mailbox. */
  input: string;
  output: string;
}

interface PlanOptions extends InputOptions {
  to: Format;
  latest?: boolean;
  mail?: boolean;
}

type WantedFile = { path: string; kind: "document" | MailKind };

/** The name that a folder's messages go by. */
const MESSAGES = "messages";

export async function planConversion(
  folders: Folders,
  options: PlanOptions,
  onFailure: OnFailure,
): Promise<Plan> {
  const { to, latest } = options;
  mkdirSync(folders.output, { recursive: true });
  const { wanted, ...plan } = await sortFiles(folders, options, onFailure);
  const { output } = plan;
  const inputs = groupFiles(wanted, folders.input, to);
  // Folders come first, so that no output takes one's name. A failure comes up again at the claim.
  for (const folder of new Set(inputs.map(({ name }) => folderOf(name)))) {
    await output.makeFolder(folder).catch(() => {});
  }
  if (to === "html") await output.reserve("index.html");

  const jobs: Job[] = [];
  for (const input of inputs) {
    try {
      const candidates = (): Generator<string, never> =>
        pageNames(input.name, { extension: EXTENSIONS[to][0], latest });
      if (isSameFile(input.path, output.pathOf(candidates().next().value))) {
        throw wouldReplace(input.path);
      }
      jobs.push({ ...input, output: await output.claim(candidates()) });
    } catch (error) {
      onFailure(error, input.path);
    }
  }
  return { ...plan, jobs };
}

/** Sorts them into those to convert, those that an earlier run wrote, and the rest, which must stay. */
async function sortFiles(
  folders: Folders,
  options: PlanOptions,
  onFailure: OnFailure,
): Promise<Omit<Plan, "jobs"> & { wanted: WantedFile[] }> {
  const { to, latest } = options;
  const below = placeOfOutput(folders);
  const list = new OutputList(folders.output);
  const nameInOutput = (path: string): string | undefined =>
    below === undefined ? undefined : pathWithin(below, relative(folders.input, path));
  const isEarlierOutput = (path: string): boolean => {
    const name = nameInOutput(path);
    if (name === undefined) return false;
    // A Tioga file that was converted in place may since have taken over from its original.
    const format = formatOfName(name);
    const isSuccessor = below === "" && isTiogaFormat(format) && format !== to;
    return name === OUTPUT_LIST || (list.hashes.has(name) && !isSuccessor);
  };

  const files = listFiles([folders.input], onFailure).filter(({ path }) => !isEarlierOutput(path));
  const older = olderVersions(latest ? files : []);
  const wanted: WantedFile[] = [];
  const passedOver = { older: older.size, others: 0, inOutput: 0 };
  for (const file of files.filter((file) => !older.has(file))) {
    const kind = await kindOfInput(file, options).catch((error) => onFailure(error, file.path));
    if (kind === false) passedOver.others++;
    // Converting the Tioga files of a folder for Tioga files would only nest it in itself.
    else if (kind && below && isTiogaFormat(to) && nameInOutput(file.path)) passedOver.inOutput++;
    else if (kind) wanted.push({ path: file.path, kind });
  }
  const identities = new Set(files.flatMap(({ path }) => identityOf(path) ?? []));
  // The first run into a folder of its own replaces what is in its way, as `-o FILE` does.
  const replacesUnlisted = list.isNew && below === undefined;
  const output = new OutputFolder(folders.output, identities, list, replacesUnlisted);
  return { wanted, output, isInPlace: below === "", passedOver };
}

/** False for a file that is passed over. */
async function kindOfInput(
  file: FoundFile,
  options: PlanOptions,
): Promise<WantedFile["kind"] | false> {
  const kind =
    options.mail && (await (await import("../mail/messages.js")).kindOfMail(file, options));
  if (kind) return kind;
  // Some source code is plain text, and other pages would link to it.
  if (options.to === "html" && isMesaName(file.path)) return "document";
  return (await withInput(file.path, options, (input) => input.isTioga())) && "document";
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
    const input = { path, name, files, size, title: baseName(name), isMail: kind !== "document" };
    if (kind !== "delivery" && files.length === 1) return input;
    const folder = kind === "delivery" ? folderOf(folderOf(name)) : folderOf(name);
    const title = webName(basename(resolve(key)));
    return { ...input, path: key, name: folder + MESSAGES, title };
  });
}

/** Web servers want names in UTF-8, so a byte that is not is read as Windows-1252. */
function webName(name: string): string {
  const letter = (stray: string): string => windows1252toString(Uint8Array.of(stray.charCodeAt(0)));
  return name.replace(/[\udc80-\udcff]/gu, letter).toWellFormed();
}

/** The way from the input folder down to the output folder, by its links or as it is written. */
function placeOfOutput({ input, output }: Folders): string | undefined {
  if (!isFolder(input)) return undefined;
  const real = (path: string): string => nameFromBytes(realpathSync.native(path, "buffer"));
  return pathWithin(real(input), real(output)) ?? pathWithin(input, output);
}

/** With `/` between its parts. Empty for the folder itself, and undefined for a path outside it. */
function pathWithin(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  return isAbsolute(way) || way.split(sep)[0] === ".." ? undefined : way.replaceAll(sep, "/");
}
