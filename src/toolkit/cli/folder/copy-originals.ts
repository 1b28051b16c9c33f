// Copying the original files into a site, so that each page can link to its own.

import { readFile } from "node:fs/promises";
import { systemPath } from "../../../node/paths.js";
import { folderOf, originalNames } from "../../site/page-names.js";
import { isSameFile } from "../find-files.js";
import type { FolderRun } from "./folder-run.js";
import type { InputFile, Job } from "./plan.js";

/** Puts each input beside its page. Gives the copies' paths by the inputs' names. */
export async function copyOriginals(run: FolderRun): Promise<Map<Job, Map<string, string>>> {
  const originals = new Map<Job, Map<string, string>>();
  for (const job of run.plan.jobs) {
    const copies = new Map<string, string>();
    originals.set(job, copies);
    for (const file of await filesToCopy(job, run)) {
      // A page can do without its original, so this is not the input's failure.
      const copy = await run.attempt(run.plan.output.pathOf(file.name), () => copyOf(file, run));
      if (copy !== undefined) copies.set(file.name, copy);
    }
  }
  return originals;
}

/** The copy of a mailbox would publish the messages that its pages leave out. */
async function filesToCopy(job: Job, run: FolderRun): Promise<InputFile[]> {
  if (!job.isMail || run.options.deleted) return job.files;
  // A file that can't be read is reported when its page is made.
  const paths = await run.ask("findWithheld", job).catch(() => undefined);
  if (!paths) return [];
  if (paths.length > 0) {
    const message = "Originals that hold deleted or draft messages are not copied";
    run.options.terminal.warn(message, job.path);
  }
  const withheld = new Set(paths);
  return job.files.filter(({ path }) => !withheld.has(path));
}

async function copyOf({ path, name }: InputFile, { plan: { output } }: FolderRun): Promise<string> {
  if (isSameFile(path, output.pathOf(name))) return name;
  await output.makeFolder(folderOf(name));
  const copy = await output.claim(originalNames(name));
  await output.write(copy, await readFile(systemPath(path)));
  return copy;
}
