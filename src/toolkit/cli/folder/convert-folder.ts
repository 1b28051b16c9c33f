// Converting a folder: the plan, the run and the summary.

import { basename, resolve } from "node:path";
import { counted } from "../../display/wording.js";
import { isMarkup } from "../formats.js";
import { MAX_WHOLE_BYTES } from "../input.js";
import { cleaningUpOnSignals } from "../output.js";
import { FolderRun, inParallel, type FolderOptions } from "./folder-run.js";
import { planConversion, type Job, type Plan } from "./plan.js";
import { writeSite } from "./write-site.js";

/**
 * Mirrors the Tioga files under `input` in `output`, and with `mail` the mail, of which `input` may
 * be one file. Failures are reported, and set the status.
 */
export async function convertFolder(
  input: string,
  output: string,
  options: FolderOptions,
): Promise<void> {
  const { terminal } = options;
  let unplanned = 0;
  const plan = await planConversion({ input, output }, options, (error, path) => {
    unplanned++;
    terminal.fail(error, path);
  });
  const run = new FolderRun(plan, options, await terminal.startProgress(plan.jobs.length));
  const isEmpty = plan.jobs.length === 0;
  let frontPage: string | undefined;
  await cleaningUpOnSignals(async () => {
    // A mistyped name must not empty a good site.
    if (isEmpty && unplanned > 0) return;
    if (options.to === "html") {
      frontPage = await writeSite(run, basename(resolve(input)) || "Documents");
    } else {
      await inParallel(plan.jobs, run.filesAtOnce, async (job) => {
        await run.attempt(job.path, () => convert(run, job));
        run.progress.advance(1);
      });
    }
    // A file that could not even be looked at has not been withdrawn, but a site no longer links to it.
    if (unplanned === 0 || options.to === "html") removeLeftovers(run);
    await plan.output.list.save();
  }).finally(() => run.close());
  const converted = plan.jobs.flatMap((job) => (run.failed.has(job.path) ? [] : job.files)).length;
  const failed = unplanned + run.failed.size;
  terminal.report(`${counted(converted, "file")} converted, ${failed} failed${passedOver(plan)}`);
  if (isEmpty && plan.passedOver.others > 0 && !options.mail) {
    terminal.report("if those files are mail, give --mail");
  }
  if (frontPage !== undefined) terminal.report(`the index is ${frontPage}`);
}

async function convert(run: FolderRun, job: Job): Promise<void> {
  const { output } = run.plan;
  if (job.isMail || job.size <= MAX_WHOLE_BYTES || isMarkup(run.options.to)) {
    for (const { path, bytes } of await run.ask("encode", job)) await output.write(path, bytes);
  } else {
    await output.writeWith(job.output, () => run.ask("stream", job));
  }
}

/** Withdraws what an earlier run wrote and this one did not. */
function removeLeftovers({ plan, options: { to, terminal }, failed }: FolderRun): void {
  const { output, jobs, isInPlace } = plan;
  // Files that were converted in place may be the only copies, once their originals have gone.
  if (isInPlace && to !== "html") return;
  // So may the earlier output of a file that is now damaged. A site shows only what it links to.
  const spared = new Set(
    jobs.flatMap((job) => (to !== "html" && failed.has(job.path) ? job.output : [])),
  );
  const leftovers = output.leftovers().filter((name) => !spared.has(name));
  for (const name of leftovers) output.remove(name);
  if (leftovers.length > 0) {
    terminal.report(`removed ${counted(leftovers.length, "file")} that only an earlier run wrote`);
  }
  for (const name of output.list.edited) {
    terminal.warn("It was edited since it was written, so it stays", output.pathOf(name));
  }
}

function passedOver({ passedOver: { older, others, inOutput } }: Plan): string {
  const kinds = [
    older > 0 && counted(older, "older version"),
    others > 0 && `${counted(others, "file")} of other kinds`,
    inOutput > 0 && `${counted(inOutput, "Tioga file")} in the output folder`,
  ].filter(Boolean);
  return kinds.length === 0 ? "" : `; passed over ${kinds.join(", ")}`;
}
