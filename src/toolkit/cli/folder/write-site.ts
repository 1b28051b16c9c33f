// A site is made in two passes, so that no page need be held: the first learns what every file
// declares and uses, and the second writes each page with its links.

import { constants, readFile } from "node:fs/promises";
import { systemPath } from "../../../node/paths.js";
import { indexPages } from "../../site/indexes.js";
import { SitePaths, type OutputFile } from "../../site/page-names.js";
import { SCRIPT_NAME } from "../../site/search/files.js";
import { IndexBuilder } from "../../site/search/index-builder.js";
import { addTo, Site, type Page, type SiteMap } from "../../site/site.js";
import type { ListedMessage } from "../../site/tags.js";
import type { FolderRun } from "./folder-run.js";
import type { InputFile, Job } from "./plan.js";

const IS_PRIVATE =
  "some of the input is private, so the site is too; to let a server read it, use chmod -R go+rX";

/** Returns the front page's path. */
export async function writeSite(run: FolderRun, name: string): Promise<string> {
  const { jobs, names, output } = run.plan;
  // The indexes and the search quote every file, so the least readable one decides for all.
  for (const job of jobs) output.mode &= job.mode;
  if (!(output.mode & constants.S_IROTH)) run.options.terminal.report(IS_PRIVATE);

  const taken = jobs.flatMap((job) => [job.output, ...job.files.flatMap(({ copy }) => copy ?? [])]);
  const paths = new SitePaths(taken);
  const searchIndex = new IndexBuilder(paths.searchFolder);
  const pages = new Map<Job, Page[]>();
  const messages = new Map<string, ListedMessage[]>();
  await run.forEach("read", async (job, earlier) => {
    const [surveys, filesToCopy] = await run.ask("survey", job);
    const originals = await copyOriginals(filesToCopy, run);
    // The search index must be the same however many workers there are.
    await earlier;
    // No index has a name like those of a mailbox's later parts, so `paths` need not know them.
    const parts = surveys.map((_, at) =>
      at === 0 ? job.output : names.claim(job.output.replace(/html$/, `part-${at + 1}`), ".html"),
    );
    for (const [at, survey] of surveys.entries()) {
      const page = { file: job.name, path: parts[at], parts, originals, facts: survey.facts };
      addTo(pages, job, page);
      messages.set(page.path, survey.messages);
      await save(searchIndex.add(page, survey.words), run);
    }
  });
  await save(searchIndex.finishText(), run);

  // A file may fail only now, when other pages link to it already. Then all are made again.
  let map: SiteMap;
  do {
    const failed = jobs.filter((job) => run.failed.has(job.path)).map((job) => job.name);
    map = { name, pages: run.goodJobs.flatMap((job) => pages.get(job)!), failed, taken };
    await run.forEach("wrote", async (job) => {
      for (const file of await run.ask("link", job, map)) await output.write(file);
    });
  } while (map.failed.length + run.goodJobs.length < jobs.length);

  const site = new Site(map);
  const content = await readFile(new URL("../../site/search.bundle.js", import.meta.url));
  await save(indexPages(site, messages), run);
  await save([searchIndex.catalog(site), { path: paths.searchFolder + SCRIPT_NAME, content }], run);
  return output.pathOf(paths.index(""));
}

async function save(files: Iterable<OutputFile>, run: FolderRun): Promise<void> {
  const { output } = run.plan;
  for (const file of files) await run.attempt(output.pathOf(file.path), () => output.write(file));
}

/** Gives the copies' paths by the inputs' names. */
async function copyOriginals(files: InputFile[], run: FolderRun): Promise<Page["originals"]> {
  const { output } = run.plan;
  const copies = new Map<string, string>();
  for (const { path, name, copy = name } of files) {
    // A page can do without its original, so this is not the input's failure.
    await run.attempt(output.pathOf(copy), async () => {
      await output.write({ path: copy, content: await readFile(systemPath(path)) });
      copies.set(name, copy);
    });
  }
  return copies;
}
