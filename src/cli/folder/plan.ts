import { mkdir, realpath, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { fileIdentity, isSameFile } from "../input/find-files.js";
import { isDialect, type Format } from "../formats.js";
import { findDocuments } from "./find-documents.js";
import { OutputNames } from "./output-names.js";

export interface Output {
  path: string;
  /** A file of the input folder lies there, and must stay as it is. */
  isProtected: boolean;
}

export interface Job {
  input: string;
  /** The input's path from the input folder. */
  name: string;
  size: number;
  output: Output;
}

/** Everything that a folder's conversion will write, settled before it writes any of it. */
export interface Plan {
  jobs: Job[];
  /** For HTML. */
  index?: Output;
  passedOver: { older: number; others: number; inOutput: number };
}

export const WOULD_REPLACE_INPUT =
  "The output would replace a file of the input folder; name another folder with -o";

export async function planConversion(
  folders: { input: string; output: string },
  options: { to: Format; latest?: boolean },
  onFailure: (error: unknown, path: string) => void,
): Promise<Plan> {
  const { documents, older, others } = await findDocuments([folders.input], options, onFailure);
  await mkdir(folders.output, { recursive: true });
  const isInOutput = await outputTest(folders);
  // An output folder within the input is ours to fill again, but for Tioga files, which may be
  // originals. When we write Tioga files they may as well be ours, so they are not converted again.
  const inputs = documents.filter((path) => !(isDialect(options.to) && isInOutput(path)));
  const kept = [...documents, ...older, ...others.filter((path) => !isInOutput(path))];
  const protectedFiles = new Set(await Promise.all(kept.map(fileIdentity)));
  protectedFiles.delete(undefined);
  const outputAt = async (path: string): Promise<Output> => ({
    path,
    isProtected: protectedFiles.has(await fileIdentity(path)),
  });

  const names = new OutputNames(folders.output, options);
  const nameOf = (input: string): string => relative(folders.input, input);
  // A failure here comes up again when the name is claimed.
  for (const input of inputs) await names.makeFolderFor(nameOf(input)).catch(() => {});
  const index =
    options.to === "html" ? await outputAt(join(folders.output, "index.html")) : undefined;
  if (index) await names.reserve(index.path);

  const jobs: Job[] = [];
  for (const input of inputs) {
    try {
      const name = nameOf(input);
      if (await isSameFile(input, names.preferred(name))) throw new Error(WOULD_REPLACE_INPUT);
      const output = await outputAt(await names.claim(name));
      jobs.push({ input, name, size: (await stat(input)).size, output });
    } catch (error) {
      onFailure(error, input);
    }
  }
  const passedOver = {
    older: older.length,
    others: others.filter((path) => !isInOutput(path)).length,
    inOutput: documents.length - inputs.length,
  };
  return { jobs, index, passedOver };
}

/** Tells whether an input's path lies in an output folder that is itself below the input folder. */
async function outputTest(folders: {
  input: string;
  output: string;
}): Promise<(path: string) => boolean> {
  const below = relative(await realpath(folders.input), await realpath(folders.output));
  return (path) => below !== "" && relative(folders.input, path).startsWith(below + sep);
}
