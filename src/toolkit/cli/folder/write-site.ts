// A site is made in two passes, so that no page need be held: the first learns what every file
// declares and uses, and the second writes each page with its links.

import { readFile } from "node:fs/promises";
import { systemPath } from "../../../node/paths.js";
import { indexPages } from "../../site/indexes.js";
import { folderOf, originalNames, pageNames, SitePaths } from "../../site/page-names.js";
import { SCRIPT_NAME } from "../../site/search/files.js";
import { IndexBuilder } from "../../site/search/index-builder.js";
import { Site, type SiteFile, type SiteMap, type Source } from "../../site/site.js";
import type { ListedMessage, Survey } from "../../site/survey.js";
import { isSameFile } from "../find-files.js";
import { inOrder, inParallel, type FolderRun } from "./folder-run.js";
import type { InputFile, Job } from "./plan.js";

/** The first pass's share of the bar. */
const SURVEY_SHARE = 0.25;

/** Returns the front page's path, if it was written. */
export async function writeSite(run: FolderRun, name: string): Promise<string | undefined> {
  const originals = run.options.originals ? await copyOriginals(run) : new Map<Job, never>();
  return new SiteWriter(run, name, originals).write();
}

class SiteWriter {
  /** Each file's pages. A mailbox has only its first until it has been surveyed. */
  private readonly sources = new Map<Job, Source[]>();
  private readonly messages = new Map<string, ListedMessage[]>();
  private readonly taken: string[];
  private readonly paths: SitePaths;
  private readonly searchIndex: IndexBuilder;

  constructor(
    private readonly run: FolderRun,
    private readonly name: string,
    originals: ReadonlyMap<Job, Map<string, string>>,
  ) {
    for (const job of run.plan.jobs) {
      const { name: file, output: path } = job;
      this.sources.set(job, [{ file, path, parts: [path], originals: originals.get(job) }]);
    }
    const copies = [...originals.values()].flatMap((paths) => [...paths.values()]);
    this.taken = [...run.plan.jobs.map((job) => job.output), ...copies];
    this.paths = new SitePaths(this.taken);
    this.searchIndex = new IndexBuilder(this.paths.searchFolder);
  }

  async write(): Promise<string | undefined> {
    await this.survey();
    await this.writePages();
    const site = new Site(this.map());
    await this.save(indexPages(site, this.messages));
    await this.save([this.searchIndex.catalog(site), await this.searchScript()]);
    const frontPage = this.run.plan.output.pathOf(this.paths.index(""));
    return this.run.failed.has(frontPage) ? undefined : frontPage;
  }

  /** In order, so that the search index is the same however many workers there are. */
  private async survey(): Promise<void> {
    const { run } = this;
    const surveys = inOrder(run.plan.jobs, run.filesAtOnce, (job) =>
      run.attempt(job.path, () => run.ask("survey", job)),
    );
    for await (const [job, pages] of surveys) {
      run.progress.advance(pages ? SURVEY_SHARE : 1);
      if (pages) await run.attempt(job.path, () => this.addPages(job, pages));
    }
    await this.save(this.searchIndex.finishText());
  }

  private async addPages(job: Job, surveys: readonly Survey[]): Promise<void> {
    const [first] = this.sources.get(job)!;
    const parts = [job.output];
    while (parts.length < surveys.length) {
      // No index has a name like this, so it need not be among those `taken`.
      const name = job.output.replace(/\.html$/, `.part-${parts.length + 1}`);
      parts.push(await this.run.plan.output.claim(pageNames(name, { extension: ".html" })));
    }
    const sources = surveys.map(({ facts }, at) => ({ ...first, path: parts[at], parts, facts }));
    this.sources.set(job, sources);
    for (const [at, source] of sources.entries()) {
      this.messages.set(source.path, surveys[at].messages ?? []);
      await this.save(this.searchIndex.add(source, surveys[at].words));
    }
  }

  /** A file may fail only now, when other pages link to it already. Those are written again. */
  private async writePages(): Promise<void> {
    const { run } = this;
    const links = new Map<Job, string[]>();
    let jobs = run.plan.jobs.filter((job) => !run.failed.has(job.path));
    for (let share = 1 - SURVEY_SHARE; jobs.length > 0; share = 0) {
      const map = this.map();
      await inParallel(jobs, run.filesAtOnce, async (job) => {
        await run.attempt(job.path, async () => {
          const { pages, linked } = await run.ask("link", job, map);
          for (const { path, bytes } of pages) await run.plan.output.write(path, bytes);
          links.set(job, linked);
        });
        run.progress.advance(share);
      });
      const lost = new Set<string>();
      for (const job of jobs.filter((job) => run.failed.has(job.path))) {
        for (const source of this.sources.get(job)!) source.facts = undefined;
        links.delete(job);
        lost.add(job.output);
      }
      jobs = [...links.keys()].filter((job) => links.get(job)!.some((path) => lost.has(path)));
    }
  }

  private map(): SiteMap {
    return { name: this.name, sources: [...this.sources.values()].flat(), taken: this.taken };
  }

  private async searchScript(): Promise<SiteFile> {
    const text = await readFile(new URL("../../site/search.bundle.js", import.meta.url), "utf8");
    return { path: this.paths.searchFolder + SCRIPT_NAME, text };
  }

  private async save(files: Iterable<SiteFile>): Promise<void> {
    const { output } = this.run.plan;
    for (const { path, text } of files) {
      await this.run.attempt(output.pathOf(path), () => output.write(path, text));
    }
  }
}

/** Puts each input beside its page. Gives the copies' paths by the inputs' names. */
async function copyOriginals(run: FolderRun): Promise<Map<Job, Map<string, string>>> {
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
