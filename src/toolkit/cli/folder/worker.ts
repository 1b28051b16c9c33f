// What a worker process can be asked to do with one file. It takes and returns plain data, and
// prints nothing.

import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import type { Attachment } from "../../../mail/messages/message.js";
import { documentPage } from "../../site/document-page.js";
import { mailPage, surveyMail } from "../../site/mail-page.js";
import { MAX_WORDS } from "../../site/search/page-words.js";
import { Site, type SiteMap } from "../../site/site.js";
import { splitMailbox } from "../../site/split-mailbox.js";
import { surveyDocument, type Survey } from "../../site/survey.js";
import { convertFile, loadToConvert, type ConvertOptions } from "../conversion/convert-file.js";
import { encodeFiles, type OutputFile } from "../conversion/encode.js";
import { withInput } from "../input.js";
import { describeFailure } from "../messages.js";
import { Terminal } from "../terminal.js";
import type { Job } from "./plan.js";

export type TaskName = keyof typeof tasks;
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;

export interface Request {
  name: TaskName;
  job: Job;
  /** Where its output goes. */
  path: string;
  options: Omit<ConvertOptions, "terminal">;
  /** The site that the task is about. Its map is large, so it comes only after `needsMap`. */
  site?: { version: number; map?: SiteMap };
}

export type Reply = { warnings: string[]; result?: unknown; failure?: string; needsMap?: true };

type Attachments = Map<TiogaNode, Attachment>;
type Task = Request & { options: ConvertOptions };

/** The latest that this worker was sent. */
let known: { version: number; site: Site } | undefined;

/** Only `stream` writes, since a worker that dies can't take away what it has half written. */
const tasks = {
  /** The files' paths are names in the output folder. */
  async encode(task: Task): Promise<OutputFile[]> {
    return encodeFiles(await load(task), task.job.output, task.options);
  },

  /** For a file too large to hand over whole. */
  stream({ job, path, options }: Task): Promise<void> {
    return convertFile(job.path, path, options);
  },

  /** The paths of the job's files that hold a deleted message or a draft. */
  async findWithheld({ job, options }: Task): Promise<string[]> {
    const { isWithheld, readMessages } = await import("../mail/messages.js");
    const paths = new Set<string>();
    for (const { path } of job.files) {
      for await (const message of readMessages({ path, named: true }, options, true)) {
        if (isWithheld(message)) paths.add(path);
      }
    }
    return [...paths];
  },

  /** One for each page. */
  async survey(task: Task): Promise<Survey[]> {
    const { job, options } = task;
    const document = await load(task);
    const surveys = job.isMail
      ? surveyMail(splitMailbox(document), job.name, job.title)
      : [surveyDocument(document, job.name, options)];
    if (surveys.some(({ words }) => !words.isComplete)) {
      const most = MAX_WORDS.toLocaleString("en-US");
      options.terminal.warn(`A search will find only its first ${most} different words`);
    }
    return surveys;
  },

  async link(task: Task): Promise<{ pages: OutputFile[]; linked: string[] }> {
    const { site } = known!;
    const { parts } = site.pageAt(task.job.output);
    const attachments: Attachments = new Map();
    const whole = await load(task, attachments);
    const documents = task.job.isMail ? splitMailbox(whole) : [whole];
    if (documents.length !== parts.length) throw new Error("It changed while it was converted");
    const made = parts.map((path, part) => {
      const place = { site, page: site.pageAt(path) };
      const {
        html,
        linked,
        files = [],
      } = task.job.isMail
        ? mailPage(documents[part], place, task.options, attachments)
        : documentPage(documents[part], place, task.options);
      return { pages: [...files, { path, bytes: html }], linked };
    });
    return {
      pages: made.flatMap(({ pages }) => pages),
      linked: made.flatMap(({ linked }) => linked),
    };
  },
};

async function load({ job, options }: Task, attachments?: Attachments): Promise<TiogaDocument> {
  if (!job.isMail) return withInput(job.path, options, (input) => loadToConvert(input, options));
  const { loadMail } = await import("../mail/messages.js");
  const files = job.files.map((file) => ({ ...file, named: true }));
  // A site gives each page its own title.
  return loadMail(files, options, {
    title: options.to === "html" ? undefined : job.title,
    attachments,
  });
}

let answered: Promise<unknown> = Promise.resolve();

/** The pool calls this. Requests wait their turn, so that only one document is in memory. */
export default function enqueue(request: Request): Promise<unknown> {
  return (answered = answered.then(() => answer(request)));
}

async function answer(request: Request): Promise<Reply> {
  const { name, site } = request;
  const warnings: string[] = [];
  if (site && site.version !== known?.version) {
    if (!site.map) return { warnings, needsMap: true };
    known = { version: site.version, site: new Site(site.map) };
  }
  const terminal = new Terminal(process);
  terminal.warn = (message) => warnings.push(message);
  try {
    const result = await tasks[name]({ ...request, options: { ...request.options, terminal } });
    return { warnings, result };
  } catch (error) {
    return { warnings, failure: describeFailure(error) };
  }
}

process.on("disconnect", () => process.exit());
