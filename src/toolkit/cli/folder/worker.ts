// What a worker process can be asked to do with one file. It takes and returns plain data, and
// prints nothing.

import { setFlagsFromString } from "node:v8";
import type { TiogaDocument } from "../../../document/node.js";
import type { Attachments } from "../../site/mail-page.js";
import type { OutputFile } from "../../site/page-names.js";
import { MAX_WORDS } from "../../site/search/index-builder.js";
import { Site, type SiteMap } from "../../site/site.js";
import type { Survey } from "../../site/survey.js";
import { convertFile, loadToConvert, withNameOf, type ConvertOptions } from "../convert-file.js";
import { encodeFiles } from "../encode.js";
import { withInput } from "../input.js";
import type { MailExtras } from "../mail.js";
import { describeFailure, Terminal } from "../terminal.js";
import type { InputFile, Job } from "./plan.js";

export type Tasks = typeof tasks;

export interface Request {
  task: keyof Tasks;
  job: Job;
  options: Omit<ConvertOptions, "terminal">;
  /** The map of a site is large, so only its count of failures comes until a reply `needsMap`. */
  failures?: number;
  map?: SiteMap;
}

export type Reply = { warnings?: string[]; result?: unknown; failure?: string; needsMap?: true };

// Every worker compiles the same large body of code, and inlining costs more than it wins back.
setFlagsFromString("--no-turbo-inlining");

/** Made from the latest map that this worker was sent. */
let site: Site | undefined;

/** Only `stream` writes, since a worker that dies can't take away what it has half written. */
const tasks = {
  /** The files' paths are names in the output folder. */
  async encode(job: Job, options: ConvertOptions): Promise<OutputFile[]> {
    return encodeFiles(await load(job, options, { title: job.title }), job.output, options);
  },

  /** For a file too large to hand over whole. Here `job.output` is a path. */
  stream: (job: Job, options: ConvertOptions): Promise<void> =>
    convertFile(job.path, job.output, { ...options, mode: job.mode }),

  /** A site's first pass. It gives a survey for each page, and the files with nothing withheld. */
  async survey(job: Job, options: ConvertOptions): Promise<[Survey[], InputFile[]]> {
    const withheld = new Set<string>();
    const document = await load(job, options, { withheld });
    const surveys = isMail(job)
      ? (await import("../../site/mail-page.js")).surveyMail(document, job.name, job.title)
      : [(await import("../../site/survey.js")).surveyDocument(document, job.name, options)];
    if (surveys.some(({ words }) => !words.isComplete)) {
      const most = MAX_WORDS.toLocaleString("en-US");
      options.terminal.warn(`A search will find only its first ${most} different words`);
    }
    if (options.originals && withheld.size > 0) {
      options.terminal.warn("Originals that hold deleted or draft messages are not copied");
    }
    return [surveys, job.files.filter(({ path, copy }) => copy && !withheld.has(path))];
  },

  /** A site's second pass, which gives the pages and their attachments. */
  async link(job: Job, options: ConvertOptions): Promise<OutputFile[]> {
    const page = site!.byPath.get(job.output)!;
    const attachments: Attachments = new Map();
    const document = await load(job, options, { attachments });
    if (isMail(job)) {
      const { mailPages } = await import("../../site/mail-page.js");
      return mailPages(document, site!, page, options, attachments);
    }
    const { documentPage } = await import("../../site/document-page.js");
    return [
      { path: page.path, content: Buffer.from(documentPage(document, site!, page, options)) },
    ];
  },
};

function isMail({ kind }: Job): boolean {
  return kind !== "document" && kind !== "doubtful";
}

async function load(job: Job, options: ConvertOptions, extras: MailExtras): Promise<TiogaDocument> {
  if (!isMail(job)) return withInput(job.path, options, (input) => loadToConvert(input, options));
  const files = job.files.map((file) => ({ ...file, named: true }));
  return (await import("../mail.js")).loadMail(files, options, extras);
}

let answered: Promise<unknown> = Promise.resolve();

/** The pool calls this. Requests wait their turn, so that only one document is in memory. */
export default function enqueue(request: Request): Promise<unknown> {
  return (answered = answered.then(() => answer(request)));
}

async function answer({ task, job, options, failures, map }: Request): Promise<Reply> {
  if (failures !== site?.map.failed.length) {
    if (!map) return { needsMap: true };
    site = new Site(map);
  }
  const warnings: string[] = [];
  const terminal = new Terminal(process);
  terminal.warn = (message) => warnings.includes(message) || warnings.push(message);
  // Whatever its name or its first words, mail is no source code.
  const own = isMail(job)
    ? { ...options, terminal, source: false }
    : withNameOf(job.path, { ...options, terminal, mail: false });
  return tasks[task](job, own).then(
    (result) => ({ warnings, result }),
    (error) => ({ warnings, failure: describeFailure(error) }),
  );
}

process.on("disconnect", () => process.exit());
