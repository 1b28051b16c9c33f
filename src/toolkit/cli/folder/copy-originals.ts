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
    for (const file of job.files) {
      // A page can do without its original, so this is not the input's failure.
      const copy = await run.attempt(run.plan.output.pathOf(file.name), () => copyOf(file, run));
      if (copy !== undefined) copies.set(file.name, copy);
    }
  }
  return originals;
}

async function copyOf({ path, name }: InputFile, { plan: { output } }: FolderRun): Promise<string> {
  if (isSameFile(path, output.pathOf(name))) return name;
  await output.makeFolder(folderOf(name));
  const copy = await output.claim(originalNames(name));
  await output.write(copy, await readFile(systemPath(path)));
  return copy;
}
