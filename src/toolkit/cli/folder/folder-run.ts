import { availableParallelism } from "node:os";
import type { SiteMap } from "../../site/site.js";
import { withNameOf, type ConvertOptions } from "../conversion/convert-options.js";
import type { Format } from "../formats.js";
import type { Progress } from "../progress.js";
import { reportFailure, reportWarning } from "../report.js";
import type { Job, Plan } from "./plan.js";
import type { ResultOf, TaskName } from "./tasks.js";
import { WorkerPool } from "./worker-pool.js";

export interface FolderOptions extends ConvertOptions {
  latest?: boolean;
  originals?: boolean;
  jobs?: number;
}

/** About a second's input. A worker with less to do costs more, in start-up, than it saves. */
const BYTES_PER_WORKER: Record<Format, number> = {
  markdown: 2_000_000,
  html: 4_000_000,
  pandoc: 4_000_000,
  svg: 4_000_000,
  text: 30_000_000,
  json: 30_000_000,
  classic: 30_000_000,
  tioga2: 30_000_000,
  log: 30_000_000,
};

/** So that a worker has work while its last results are being written. */
const FILES_PER_WORKER = 4;

/** A folder's conversion while it is under way: its workers, its bar and what has failed. */
export class FolderRun {
  /** How many files to have under way. */
  readonly filesAtOnce: number;
  /** The inputs and outputs that have been reported. */
  readonly failed = new Set<string>();
  private readonly warned = new Set<string>();
  private readonly workers: WorkerPool;

  constructor(
    readonly plan: Plan,
    readonly options: FolderOptions,
    readonly progress: Progress,
  ) {
    const count = workerCount(plan.jobs, options);
    this.workers = new WorkerPool(count);
    this.filesAtOnce = count * FILES_PER_WORKER;
  }

  /** Has a worker do a task. A file may be read more than once, but each warning is given once. */
  async ask<Name extends TaskName>(name: Name, job: Job, map?: SiteMap): Promise<ResultOf<Name>> {
    const path = this.plan.output.pathOf(job.output);
    // Whatever its name or its first words, mail is no source code.
    const options = job.isMail
      ? { ...this.options, source: false }
      : withNameOf(job.path, { ...this.options, mail: false });
    const task = { job, path, options };
    const reply = await this.workers.ask({ name, task, map });
    for (const warning of reply.warnings) {
      const key = `${job.path}\0${warning}`;
      if (this.warned.has(key)) continue;
      this.warned.add(key);
      this.progress.clear();
      reportWarning(warning, job.path);
    }
    if ("failure" in reply) throw new Error(reply.failure);
    return reply.result as ResultOf<Name>;
  }

  /** Reports a failure of `action` as one that concerns the file at `path`, and goes on. */
  async attempt<Result>(path: string, action: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await action();
    } catch (error) {
      this.failed.add(path);
      this.progress.clear();
      reportFailure(error, path);
      return undefined;
    }
  }

  close(): void {
    this.progress.stop();
    this.workers.close();
  }
}

function workerCount(jobs: readonly Job[], options: FolderOptions): number {
  const bytes = jobs.reduce((total, { size }) => total + size, 0);
  const worthwhile = Math.min(
    Math.floor(bytes / BYTES_PER_WORKER[options.to]),
    availableParallelism(),
  );
  return Math.max(Math.min(options.jobs ?? worthwhile, jobs.length), 1);
}
