import { mkdir, realpath } from "node:fs/promises";
import { isAbsolute, relative, sep } from "node:path";
import { nameFromBytes } from "../../../node/paths.js";
import { folderOf, pageNames } from "../../site/page-names.js";
import { EXTENSIONS, formatOfName, isTiogaFormat, type Format } from "../formats.js";
import { identityOf, isFolder, isSameFile, statusOf } from "../input/find-files.js";
import { findDocuments } from "./find-documents.js";
import { inputsOf, kindOfInput, type Input } from "./inputs.js";
import { OutputFolder, withSlashes, wouldReplace } from "./output-folder.js";
import { OUTPUT_LIST, OutputList } from "./output-list.js";

export interface Job extends Input {
  /** Its name in the output folder. */
  output: string;
}

/** The name of each file's output, settled before any is written. */
export interface Plan {
  jobs: Job[];
  output: OutputFolder;
  passedOver: { older: number; others: number; inOutput: number };
}

interface Folders {
  /** With `mail`, it may be one mailbox. */
  input: string;
  output: string;
}

interface PlanOptions {
  to: Format;
  latest?: boolean;
  mail?: boolean;
}

export async function planConversion(
  folders: Folders,
  options: PlanOptions,
  onFailure: (error: unknown, path: string) => void,
): Promise<Plan> {
  const { to, latest } = options;
  await mkdir(folders.output, { recursive: true });
  const { inputs, output, passedOver } = await sortFiles(folders, options, onFailure);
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
      if (await isSameFile(input.path, output.pathOf(candidates().next().value))) {
        throw wouldReplace(input.path);
      }
      jobs.push({ ...input, output: await output.claim(candidates()) });
    } catch (error) {
      onFailure(error, input.path);
    }
  }
  return { jobs, output, passedOver };
}

/** Into those to convert, those that an earlier run wrote, and the rest, which must stay. */
async function sortFiles(
  folders: Folders,
  options: PlanOptions,
  onFailure: (error: unknown, path: string) => void,
): Promise<Omit<Plan, "jobs"> & { inputs: Input[] }> {
  const { to, latest } = options;
  const below = await placeOfOutput(folders);
  const list = below === undefined ? undefined : await OutputList.open(folders.output);
  const nameInOutput = (path: string): string | undefined =>
    below === undefined ? undefined : pathWithin(below, relative(folders.input, path));
  const isEarlierOutput = (path: string): boolean => {
    const name = nameInOutput(path);
    if (name === undefined) return false;
    // A Tioga file that was converted in place may since have taken over from its original.
    const format = formatOfName(name);
    const isSuccessor = below === "" && isTiogaFormat(format) && format !== to;
    return name === OUTPUT_LIST || (list?.has(withSlashes(name)) === true && !isSuccessor);
  };

  const { wanted, older, others, failed } = await findDocuments([folders.input], {
    latest,
    kindOf: async (file) => !isEarlierOutput(file.path) && kindOfInput(file, options),
    onFailure,
  });
  // Converting the Tioga files of a folder for Tioga files would only nest it in itself.
  const current = wanted.filter(({ path }) => !(below && isTiogaFormat(to) && nameInOutput(path)));
  const foreign = others.filter((path) => !isEarlierOutput(path));
  const kept = [...wanted.map(({ path }) => path), ...older, ...foreign, ...failed];
  const identities = kept.flatMap((path) => identityOf(statusOf(path)) ?? []);
  return {
    inputs: inputsOf(current, { top: folders.input, to }),
    output: new OutputFolder(folders.output, new Set(identities), list),
    passedOver: {
      older: older.length,
      others: foreign.length,
      inOutput: wanted.length - current.length,
    },
  };
}

/** The way from the input folder down to the output folder, by its links or as it is written. */
async function placeOfOutput({ input, output }: Folders): Promise<string | undefined> {
  if (!(await isFolder(input))) return undefined;
  const real = async (path: string): Promise<string> =>
    nameFromBytes(await realpath(path, "buffer"));
  return pathWithin(await real(input), await real(output)) ?? pathWithin(input, output);
}

/** Empty for the folder itself. */
function pathWithin(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  return isAbsolute(way) || way.split(sep)[0] === ".." ? undefined : way;
}
