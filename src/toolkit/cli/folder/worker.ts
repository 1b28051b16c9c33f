// What a worker process can be asked to do with one file. It takes and returns plain data, and
// prints nothing.

import type { TiogaDocument } from "../../../document/node.js";
import type { Attachments } from "../../site/mail-page.js";
import type { OutputFile } from "../../site/page-names.js";
import { MAX_WORDS } from "../../site/search/index-builder.js";
import { Site, type SiteMap } from "../../site/site.js";
import type { Survey } from "../../site/survey.js";
import { convertFile, loadToConvert, type ConvertOptions } from "../convert-file.js";
import { encodeFiles } from "../encode.js";
import { withInput } from "../input.js";
import { describeFailure, Terminal } from "../terminal.js";
import type { Job } from "./plan.js";

export type TaskName = keyof typeof tasks;
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;

export interface Request {
  name: TaskName;
  job: Job;
  /** Where its output goes. */
  path: string;
  options: Omit<ConvertOptions, "terminal">;
  /** The map of a site is large, so only its version comes until a reply says `needsMap`. */
  mapVersion?: number;
  map?: SiteMap;
}

export type Reply = { warnings: string[]; result?: unknown; failure?: string; needsMap?: true };

type Task = Request & { options: ConvertOptions };

/** Made from the latest map that this worker was sent. */
let known: { version: number; site: Site } | undefined;

/** Only `stream` writes, since a worker that dies can't take away what it has half written. */
const tasks = {
  /** The files' paths are names in the output folder. */
  async encode(task: Task): Promise<OutputFile[]> {
    return encodeFiles(await load(task), task.job.output, task.options);
  },

  /** For a file too large to hand over whole. */
  stream: ({ job, path, options }: Task): Promise<void> => convertFile(job.path, path, options),

  /** The paths of the job's files that hold a deleted message or a draft. */
  async findWithheld({ job, options }: Task): Promise<Set<string>> {
    const { isWithheld, readMessages } = await import("../mail.js");
    const paths = new Set<string>();
    for (const { path } of job.files) {
      for await (const message of readMessages({ path, named: true }, options, true)) {
        if (isWithheld(message, path)) paths.add(path);
      }
    }
    return paths;
  },

  /** A site's first pass, which gives a survey for each page. */
  async survey(task: Task): Promise<Survey[]> {
    const { job, options } = task;
    const document = await load(task);
    const surveys =
      job.kind === "mail"
        ? (await import("../../site/mail-page.js")).surveyMail(document, job.name, job.title)
        : [(await import("../../site/survey.js")).surveyDocument(document, job.name, options)];
    if (surveys.some(({ words }) => !words.isComplete)) {
      const most = MAX_WORDS.toLocaleString("en-US");
      options.terminal.warn(`A search will find only its first ${most} different words`);
    }
    return surveys;
  },

  /** A site's second pass, which gives the pages and their attachments. */
  async link(task: Task): Promise<OutputFile[]> {
    const { job, options } = task;
    const { site } = known!;
    const page = site.pageAt(job.output);
    const attachments: Attachments = new Map();
    const document = await load(task, attachments);
    if (job.kind === "mail") {
      const { mailPages } = await import("../../site/mail-page.js");
      return mailPages(document, site, page, options, attachments);
    }
    const { documentPage } = await import("../../site/document-page.js");
    return [{ path: page.path, content: documentPage(document, site, page, options) }];
  },
};

async function load({ job, options }: Task, attachments?: Attachments): Promise<TiogaDocument> {
  if (job.kind !== "mail") {
    return withInput(job.path, options, (input) => loadToConvert(input, options));
  }
  const { loadMail } = await import("../mail.js");
  const files = job.files.map((file) => ({ ...file, named: true }));
  // A site gives each page its own title.
  const title = options.to === "html" ? undefined : job.title;
  return loadMail(files, options, { title, attachments });
}

let answered: Promise<unknown> = Promise.resolve();

/** The pool calls this. Requests wait their turn, so that only one document is in memory. */
export default function enqueue(request: Request): Promise<unknown> {
  return (answered = answered.then(() => answer(request)));
}

async function answer(request: Request): Promise<Reply> {
  const { name, mapVersion, map } = request;
  const warnings: string[] = [];
  if (mapVersion !== undefined && mapVersion !== known?.version) {
    if (!map) return { warnings, needsMap: true };
    known = { version: mapVersion, site: new Site(map) };
  }
  const terminal = new Terminal(process);
  terminal.warn = (message) => warnings.includes(message) || warnings.push(message);
  try {
    const result = await tasks[name]({ ...request, options: { ...request.options, terminal } });
    return { warnings, result };
  } catch (error) {
    return { warnings, failure: describeFailure(error) };
  }
}

process.on("disconnect", () => process.exit());
