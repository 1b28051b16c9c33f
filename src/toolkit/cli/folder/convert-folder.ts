// Converting a folder: the plan, the run and the summary.

import { basename, resolve } from "node:path";
import { counted } from "../../display/wording.js";
import { outputName } from "../../site/page-names.js";
import type { ConvertOptions } from "../convert-file.js";
import { EXTENSIONS, isMarkup } from "../formats.js";
import { MAX_WHOLE_BYTES } from "../input.js";
import { cleaningUpOnSignals } from "../output.js";
import { FolderRun } from "./folder-run.js";
import { planConversion, type Job, type Plan } from "./plan.js";

const NOTHING_TO_CONVERT =
  "There is nothing to convert. For mail, give --mail; for JSON, Markdown or text, give --from";

const MAY_BE_CUT =
  "It has no trailer and may be cut short, so its earlier output stays; delete that to replace it";

/**
 * Mirrors the Tioga files under `input` in `output`, and with `mail` the mail, of which `input` may
 * be one file. Failures are reported, and set the status.
 */
export async function convertFolder(
  input: string,
  output: string,
  options: ConvertOptions,
): Promise<void> {
  const { terminal } = options;
  let unplanned = 0;
  const plan = await planConversion(input, output, options, (error, path) => {
    unplanned++;
    terminal.fail(error, path);
  });
  // A mistyped name, a missing flag or an unmounted disk must not empty a good output folder.
  if (plan.jobs.length === 0) {
    if (unplanned === 0) terminal.fail(new Error(NOTHING_TO_CONVERT), input);
    return terminal.report(`0 files converted, ${unplanned} failed${passedOver(plan)}`);
  }
  const run = new FolderRun(plan, options);
  let frontPage: string | undefined;
  await cleaningUpOnSignals(async () => {
    if (options.to === "html") {
      const { writeSite } = await import("./write-site.js");
      frontPage = await writeSite(run, basename(resolve(input)) || "Documents");
    } else await run.forEach("converted", (job) => convert(run, job));
    // A file that could not even be looked at has not been withdrawn, but a site no longer links to it.
    if (unplanned === 0 || options.to === "html") removeLeftovers(run);
    await plan.output.saveList();
  }).finally(() => run.close());
  const converted = run.goodJobs.flatMap(({ files }) => files).length;
  const failed = unplanned + run.failed.size;
  terminal.report(`${counted(converted, "file")} converted, ${failed} failed${passedOver(plan)}`);
  if (frontPage && !run.failed.has(frontPage)) terminal.report(`the index is ${frontPage}`);
}

async function convert(run: FolderRun, job: Job): Promise<void> {
  const { output } = run.plan;
  const { kind, size } = job;
  const isStreamed = kind === "document" && size > MAX_WHOLE_BYTES && !isMarkup(run.options.to);
  const stream = (path: string): Promise<void> => run.ask("stream", { ...job, output: path });
  if (isStreamed) return output.writeWith(job.output, stream);
  for (const file of await run.ask("encode", job)) {
    if (kind === "doubtful" && output.wouldChange(file)) throw new Error(MAY_BE_CUT);
    await output.write(file, job.mode);
  }
}

/** Withdraws what an earlier run wrote and this one did not. A site keeps only what it links to. */
function removeLeftovers(run: FolderRun): void {
  const { output } = run.plan;
  const { to, terminal } = run.options;
  const leftovers = to === "html" ? output.leftovers() : withoutLastCopies(output.leftovers(), run);
  for (const name of leftovers) output.remove(name);
  if (leftovers.length > 0) {
    terminal.report(`removed ${counted(leftovers.length, "file")} that only an earlier run wrote`);
  }
  for (const name of output.edited) {
    terminal.warn("It was edited since it was written, so it stays", output.pathOf(name));
  }
}

/**
 * Leaves out the outputs that may be the only good copies: those in another format, those made in
 * place, and those of a file that is now damaged or no longer recognized.
 */
function withoutLastCopies(names: string[], { plan, options, failed }: FolderRun): string[] {
  if (plan.isInPlace) return [];
  const { to, latest } = options;
  const [extension] = EXTENSIONS[to];
  const spared = new Set([
    ...plan.jobs.flatMap((job) => (failed.has(job.path) ? job.output : [])),
    ...plan.others.map((name) => outputName(name, extension, latest)),
  ]);
  return names.filter((name) => {
    const owner = name.replace(/\.picture-\d+\.svg$/, ".md");
    return owner.endsWith(extension) && !spared.has(owner);
  });
}

function passedOver({ older, others }: Plan): string {
  const kinds = [
    older > 0 && counted(older, "older version"),
    others.length > 0 && `${counted(others.length, "file")} of other kinds`,
  ].filter(Boolean);
  return kinds.length === 0 ? "" : `; passed over ${kinds.join(", ")}`;
}
