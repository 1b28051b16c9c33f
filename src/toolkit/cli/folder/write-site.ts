// A site is made in two passes, so that no page need be held: the first learns what every file
// declares and uses, and the second writes each page with its links.

import { constants, readFile } from "node:fs/promises";
import { systemPath } from "../../../node/paths.js";
import { originalNames } from "../../site/attachment-names.js";
import { indexPages } from "../../site/indexes.js";
import { pageNames, SitePaths, type OutputFile } from "../../site/page-names.js";
import { SCRIPT_NAME } from "../../site/search/files.js";
import { IndexBuilder } from "../../site/search/index-builder.js";
import { Site, type SiteMap, type Source } from "../../site/site.js";
import type { ListedMessage } from "../../site/survey.js";
import { isSameFile } from "../find-files.js";
import type { FolderRun } from "./folder-run.js";
import type { InputFile, Job } from "./plan.js";

const IS_PRIVATE =
  "some of the input is private, so the site is too; to let a server read it, use chmod -R go+rX";

/** Returns the front page's path. */
export async function writeSite(run: FolderRun, name: string): Promise<string> {
  const { jobs, output } = run.plan;
  // The indexes and the search quote every file, so the least readable one decides for all.
  for (const job of jobs) output.mode &= job.mode;
  if (!(output.mode & constants.S_IROTH)) run.options.terminal.report(IS_PRIVATE);

  // Each job's pages. A mailbox has only its first until it has been surveyed.
  const sources = new Map<Job, Source[]>();
  const taken = jobs.map((job) => job.output);
  for (const job of jobs) {
    const originals = run.options.originals ? await copyOriginals(job, run) : undefined;
    sources.set(job, [{ file: job.name, path: job.output, parts: [job.output], originals }]);
    for (const copy of originals?.values() ?? []) taken.push(copy);
  }

  const paths = new SitePaths(taken);
  const searchIndex = new IndexBuilder(paths.searchFolder);
  const messages = new Map<string, ListedMessage[]>();
  await run.forEach("read", async (job, earlier) => {
    const surveys = await run.ask("survey", job);
    // The search index must be the same however many workers there are.
    await earlier;
    const [first] = sources.get(job)!;
    const parts = claimParts(job, surveys.length, run);
    const pages = surveys.map(({ facts }, at) => ({ ...first, path: parts[at], parts, facts }));
    sources.set(job, pages);
    for (const [at, page] of pages.entries()) {
      messages.set(page.path, surveys[at].messages ?? []);
      await save(searchIndex.add(page, surveys[at].words), run);
    }
  });
  await save(searchIndex.finishText(), run);

  const map = { name, sources: [...sources.values()].flat(), taken, version: 0 };
  await writePages(map, sources, run);
  const site = new Site(map);
  const script = await readFile(new URL("../../site/search.bundle.js", import.meta.url));
  await save(indexPages(site, messages), run);
  await save([searchIndex.catalog(site)], run);
  await save([{ path: paths.searchFolder + SCRIPT_NAME, content: script }], run);
  return output.pathOf(paths.index(""));
}

/** No index has a name like those of a mailbox's later parts, so `SitePaths` need not know them. */
function claimParts(job: Job, count: number, { plan }: FolderRun): string[] {
  const parts = [job.output];
  while (parts.length < count) {
    const name = job.output.replace(/\.html$/, `.part-${parts.length + 1}`);
    parts.push(plan.output.claim(pageNames(name, { extension: ".html" })));
  }
  return parts;
}

/** A file may fail only now, when other pages link to it already. Then all are made again. */
async function writePages(
  map: SiteMap,
  sources: Map<Job, Source[]>,
  run: FolderRun,
): Promise<void> {
  const failures = run.failed.size;
  await run.forEach("wrote", async (job) => {
    for (const file of await run.ask("link", job, map)) await run.plan.output.write(file);
  });
  if (run.failed.size === failures) return;
  for (const [job, pages] of sources) {
    if (run.failed.has(job.path)) for (const page of pages) page.facts = undefined;
  }
  await writePages({ ...map, version: map.version + 1 }, sources, run);
}

async function save(files: Iterable<OutputFile>, run: FolderRun): Promise<void> {
  const { output } = run.plan;
  for (const file of files) await run.attempt(output.pathOf(file.path), () => output.write(file));
}

/** Puts a job's inputs beside its page. Gives the copies' paths by the inputs' names. */
async function copyOriginals(job: Job, run: FolderRun): Promise<Map<string, string>> {
  const { output } = run.plan;
  const copies = new Map<string, string>();
  for (const { path, name } of await filesToCopy(job, run)) {
    // A page can do without its original, so this is not the input's failure.
    await run.attempt(output.pathOf(name), async () => {
      if (isSameFile(path, output.pathOf(name))) return void copies.set(name, name);
      output.makeFolderFor(name);
      const copy = output.claim(originalNames(name));
      await output.write({ path: copy, content: await readFile(systemPath(path)) });
      copies.set(name, copy);
    });
  }
  return copies;
}

/** The copy of a mailbox would publish the messages that its pages leave out. */
async function filesToCopy(job: Job, run: FolderRun): Promise<InputFile[]> {
  if (job.kind !== "mail" || run.options.deleted) return job.files;
  // A file that can't be read is reported when its page is made.
  const withheld = await run.ask("findWithheld", job).catch(() => undefined);
  if (withheld?.size) {
    const message = "Originals that hold deleted or draft messages are not copied";
    run.options.terminal.warn(message, job.path);
  }
  return job.files.filter(({ path }) => withheld && !withheld.has(path));
}
