import { readFile } from "node:fs/promises";
import { basename, relative, resolve } from "node:path";
import { counted } from "../../display/counted.js";
import { encodeUtf8 } from "../../format/characters/utf8.js";
import { convertFile } from "../conversion/convert-file.js";
import { withNameOf, type ConvertOptions } from "../conversion/convert-options.js";
import { isMarkup } from "../formats.js";
import { MAX_WHOLE_BYTES } from "../input/parse-document.js";
import { writeOutput } from "../output.js";
import { startProgress, type Progress } from "../progress.js";
import { report, reportFailure, reportWarning } from "../report.js";
import { catalogEntry } from "../../site/catalog-entry.js";
import { inParallel } from "./in-parallel.js";
import { indexPage, type IndexEntry } from "../../site/index-page.js";
import { sitePath } from "./output-names.js";
import { planConversion, WOULD_REPLACE_INPUT, type Job, type Output, type Plan } from "./plan.js";
import { startRenderers, type Renderers } from "./renderers.js";

export interface FolderOptions extends ConvertOptions {
  latest?: boolean;
  jobs?: number;
}

/** So that a thread has work while its last result is being written. */
const FILES_PER_THREAD = 3;

/** Mirrors the Tioga files under `input` in `output`. Failures are reported, and set the status. */
export function convertFolder(
  input: string,
  output: string,
  options: FolderOptions,
): Promise<void> {
  return new FolderConversion({ input, output }, options).run();
}

class FolderConversion {
  private readonly entries = new Map<Job, IndexEntry>();
  private progress?: Progress;
  private converted = 0;
  private failed = 0;

  constructor(
    private readonly folders: { input: string; output: string },
    private readonly options: FolderOptions,
  ) {}

  async run(): Promise<void> {
    const plan = await planConversion(this.folders, this.options, this.fail);
    const renderers = await startRenderers(plan.jobs, this.options);
    const progress = (this.progress = await startProgress(plan.jobs.length, "files"));
    try {
      await inParallel(plan.jobs, renderers.threads * FILES_PER_THREAD, async (job) => {
        await this.convert(job, renderers).catch((error) => this.fail(error, job.input));
        progress.advance(1);
      });
    } finally {
      progress.stop();
      await renderers.close();
    }
    const hasIndex = await this.writeIndex(plan);
    report(this.summary(plan));
    if (hasIndex) report(`the index is ${plan.index!.path}`);
  }

  private async convert(job: Job, renderers: Renderers): Promise<void> {
    const { input, output, name } = job;
    const options = withNameOf(input, this.options);
    if (job.size > MAX_WHOLE_BYTES && !isMarkup(options.to)) {
      if (output.isProtected) throw new Error(WOULD_REPLACE_INPUT);
      await convertFile(input, output.path, options);
    } else {
      const rendering = await renderers.render({ input, options });
      for (const warning of rendering.warnings) {
        this.progress?.clear();
        reportWarning(warning, input);
      }
      if ("failure" in rendering) throw new Error(rendering.failure);
      await save(output, rendering.bytes);
      const page = sitePath(relative(this.folders.output, output.path));
      const { summary } = rendering;
      if (summary) this.entries.set(job, { ...catalogEntry(sitePath(name), summary), page });
    }
    this.converted++;
  }

  private async writeIndex({ index, jobs }: Plan): Promise<boolean> {
    if (!index) return false;
    const entries = jobs.flatMap((job) => this.entries.get(job) ?? []);
    const html = indexPage(basename(resolve(this.folders.input)) || "Documents", entries);
    try {
      await save(index, encodeUtf8(html));
      return true;
    } catch (error) {
      this.fail(error, index.path);
      return false;
    }
  }

  private readonly fail = (error: unknown, path: string): void => {
    this.failed++;
    this.progress?.clear();
    reportFailure(error, path);
  };

  private summary({ passedOver: { older, others, inOutput } }: Plan): string {
    const skipped = [
      older > 0 && counted(older, "older version"),
      others > 0 && `${counted(others, "file")} of other kinds`,
      inOutput > 0 && `${counted(inOutput, "Tioga file")} in the output folder`,
    ].filter(Boolean);
    const outcome = `${counted(this.converted, "file")} converted, ${this.failed} failed`;
    return skipped.length === 0 ? outcome : `${outcome}; passed over ${skipped.join(", ")}`;
  }
}

async function save({ path, isProtected }: Output, bytes: Uint8Array): Promise<void> {
  if (isProtected) {
    // An earlier run may have written it.
    if ((await readFile(path)).equals(bytes)) return;
    throw new Error(WOULD_REPLACE_INPUT);
  }
  // Waiting for the disk once a file would take most of the time, and a rerun makes them all again.
  await writeOutput(path, [bytes], { fsync: false });
}
