// A site is made in two passes, so that no page need be held: the first learns what every file
// declares and uses, and the second writes each page with its links.

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { encodeUtf8 } from "../../format/characters/utf8.js";
import { indexPages } from "../../site/indexes/index-page.js";
import { dataFileName, SCRIPT_NAME } from "../../site/search/files.js";
import { IndexBuilder } from "../../site/search/index-builder.js";
import { SitePaths } from "../../site/site-paths.js";
import { Site, type SiteFile, type SiteMap, type Source } from "../../site/site.js";
import type { FolderRun } from "./folder-run.js";
import { inOrder, inParallel } from "./in-parallel.js";
import type { Job } from "./plan.js";

/** The first pass's share of the bar. */
const SURVEY_SHARE = 0.25;

/** Returns the front page's path, if it was written. */
export function writeSite(run: FolderRun, name: string): Promise<string | undefined> {
  return new SiteWriter(run, name).write();
}

class SiteWriter {
  private readonly sources: Map<Job, Source>;
  private readonly paths: SitePaths;
  private readonly searchIndex: IndexBuilder;
  private readonly saved = new Set<string>();

  constructor(
    private readonly run: FolderRun,
    private readonly name: string,
  ) {
    const { jobs } = run.plan;
    this.sources = new Map(jobs.map((job) => [job, { file: job.name, path: job.output }]));
    this.paths = new SitePaths(jobs.map((job) => job.output));
    this.searchIndex = new IndexBuilder(this.paths.searchFolder);
  }

  async write(): Promise<string | undefined> {
    await this.survey();
    await this.writePages();
    const site = new Site(this.map());
    await this.save(indexPages(site));
    await this.save([this.searchIndex.catalog(site), await this.searchScript()]);
    await this.removeOldSearchFiles();
    const frontPage = this.run.plan.output.pathOf(this.paths.index(""));
    return this.run.failed.has(frontPage) ? undefined : frontPage;
  }

  /** In order, so that the search index is the same however many workers there are. */
  private async survey(): Promise<void> {
    const { run } = this;
    const surveys = inOrder(run.plan.jobs, run.filesAtOnce, (job) =>
      run.attempt(job.input, () => run.ask("survey", job)),
    );
    // A failure comes up again for each file that should go there.
    await run.plan.output.makeFolder(this.paths.searchFolder).catch(() => {});
    for await (const [job, survey] of surveys) {
      run.progress.advance(survey ? SURVEY_SHARE : 1);
      if (!survey) continue;
      const source = this.sources.get(job)!;
      source.facts = survey.facts;
      await this.save(this.searchIndex.add(source, survey.words));
    }
    await this.save(this.searchIndex.finishText());
  }

  /** A file may fail only now, when other pages link to it already. Those are written again. */
  private async writePages(): Promise<void> {
    const { run } = this;
    const links = new Map<Job, string[]>();
    let jobs = run.plan.jobs.filter((job) => !run.failed.has(job.input));
    for (let share = 1 - SURVEY_SHARE; jobs.length > 0; share = 0) {
      const map = this.map();
      await inParallel(jobs, run.filesAtOnce, async (job) => {
        await run.attempt(job.input, async () => {
          const { bytes, linked } = await run.ask("link", job, map);
          await run.plan.output.write(job.output, bytes);
          links.set(job, linked);
        });
        run.progress.advance(share);
      });
      const lost = new Set<string>();
      for (const job of jobs.filter((job) => run.failed.has(job.input))) {
        this.sources.get(job)!.facts = undefined;
        links.delete(job);
        lost.add(job.output);
      }
      jobs = [...links.keys()].filter((job) => links.get(job)!.some((path) => lost.has(path)));
    }
  }

  private map(): SiteMap {
    return { name: this.name, sources: [...this.sources.values()] };
  }

  private async searchScript(): Promise<SiteFile> {
    const text = await readFile(createRequire(import.meta.url).resolve("#search-script"), "utf8");
    return { path: this.paths.searchFolder + SCRIPT_NAME, text };
  }

  /** Those of a larger index, from an earlier run, would still hold the text of files now gone. */
  private async removeOldSearchFiles(): Promise<void> {
    const { output } = this.run.plan;
    for (const kind of ["words", "lines"] as const) {
      for (let number = 0; ; number++) {
        const name = this.paths.searchFolder + dataFileName(kind, number);
        if (this.saved.has(name)) continue;
        if (!(await this.run.attempt(output.pathOf(name), () => output.remove(name)))) break;
      }
    }
  }

  private async save(files: Iterable<SiteFile>): Promise<void> {
    const { output } = this.run.plan;
    for (const { path, text } of files) {
      this.saved.add(path);
      await this.run.attempt(output.pathOf(path), () => output.write(path, encodeUtf8(text)));
    }
  }
}
