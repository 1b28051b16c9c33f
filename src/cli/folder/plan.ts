import { statSync } from "node:fs";
import { mkdir, realpath } from "node:fs/promises";
import { relative, sep } from "node:path";
import { decodeWindows1252 } from "../../format/characters/windows-1252.js";
import { nameFromBytes, systemPath } from "../../node/file-names.js";
import { folderOf, pageNames } from "../../site/page-names.js";
import { EXTENSIONS, isDialect, type Format } from "../formats.js";
import { identityOf, isSameFile, statusOf } from "../input/find-files.js";
import { findDocuments } from "./find-documents.js";
import { OutputFolder, withSlashes, WOULD_REPLACE_INPUT } from "./output-folder.js";

export interface Job {
  input: string;
  size: number;
  /** The input's path from the input folder, as the output folder spells it. */
  name: string;
  /** Its name in the output folder. */
  output: string;
}

/** The name of each file's output, settled before any is written. */
export interface Plan {
  jobs: Job[];
  output: OutputFolder;
  passedOver: { older: number; others: number; inOutput: number };
}

export async function planConversion(
  folders: { input: string; output: string },
  options: { to: Format; latest?: boolean },
  onFailure: (error: unknown, path: string) => void,
): Promise<Plan> {
  const { to, latest } = options;
  const { documents, older, others } = await findDocuments([folders.input], options, onFailure);
  await mkdir(folders.output, { recursive: true });
  const isInOutput = await outputTest(folders);
  // An output folder within the input is ours to fill again, but for Tioga files, which may be
  // originals. When we write Tioga files they may as well be ours, so they are not converted again.
  const inputs = documents.filter((path) => !(isDialect(to) && isInOutput(path)));
  const kept = [...documents, ...older, ...others.filter((path) => !isInOutput(path))];
  const identities = kept.map((path) => identityOf(statusOf(path)));
  const output = new OutputFolder(
    folders.output,
    new Set(identities.filter((id) => id !== undefined)),
  );

  const nameOf = (input: string): string => {
    const name = withSlashes(relative(folders.input, input));
    return to === "html" ? webName(name) : name;
  };
  // Folders come first, so that no output takes one's name. A failure comes up again at the claim.
  for (const folder of new Set(inputs.map((input) => folderOf(nameOf(input))))) {
    await output.makeFolder(folder).catch(() => {});
  }
  if (to === "html") await output.reserve("index.html");

  const jobs: Job[] = [];
  for (const input of inputs) {
    try {
      const name = nameOf(input);
      const candidates = (): Generator<string, never> =>
        pageNames(name, { extension: EXTENSIONS[to][0], latest });
      if (await isSameFile(input, output.pathOf(candidates().next().value))) {
        throw new Error(WOULD_REPLACE_INPUT);
      }
      const { size } = statSync(systemPath(input));
      jobs.push({ input, size, name, output: await output.claim(candidates()) });
    } catch (error) {
      onFailure(error, input);
    }
  }
  const passedOver = {
    older: older.length,
    others: others.filter((path) => !isInOutput(path)).length,
    inOutput: documents.length - inputs.length,
  };
  return { jobs, output, passedOver };
}

/** Web servers want names in UTF-8, so a byte that is not is read as Windows-1252. */
function webName(name: string): string {
  if (name.isWellFormed()) return name;
  const character = (stray: string): string =>
    decodeWindows1252(Uint8Array.of(stray.charCodeAt(0)));
  return name.replace(/[\udc80-\udcff]/gu, character).toWellFormed();
}

/** Tells whether an input's path lies in an output folder that is itself below the input folder. */
async function outputTest(folders: {
  input: string;
  output: string;
}): Promise<(path: string) => boolean> {
  const real = async (path: string): Promise<string> =>
    nameFromBytes(await realpath(path, "buffer"));
  const below = relative(await real(folders.input), await real(folders.output));
  return (path) => below !== "" && relative(folders.input, path).startsWith(below + sep);
}
