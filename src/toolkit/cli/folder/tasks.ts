// What a worker can be asked to do with one file.

import { readFileSync } from "node:fs";
import type { TiogaDocument } from "../../../document/node.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { systemPath } from "../../../node/paths.js";
import { toSource, type ByteSource } from "../../../reader/sources.js";
import { documentPage } from "../../site/document-page.js";
import { mailPage, surveyMail } from "../../site/mail-page.js";
import { MAX_WORDS } from "../../site/search/page-words.js";
import type { Site } from "../../site/site.js";
import { splitMailbox } from "../../site/split-mailbox.js";
import { surveyDocument, type Survey } from "../../site/survey.js";
import { convertFile, loadToConvert } from "../conversion/convert-file.js";
import type { ConvertOptions } from "../conversion/convert-options.js";
import { encodeFiles, type OutputFile } from "../conversion/encode.js";
import { loadMail } from "../input/load-mail.js";
import { withSource } from "../input/open-source.js";
import { MAX_WHOLE_BYTES } from "../input/parse-document.js";
import type { Job } from "./plan.js";

export interface Task {
  job: Job;
  /** Where its output goes. */
  path: string;
  options: ConvertOptions;
}

/** Only `stream` writes, since a worker that dies can't take away what it has half written. */
export const tasks = {
  /** The files' paths are names in the output folder. */
  async encode(task: Task): Promise<OutputFile[]> {
    return encodeFiles(await load(task), task.job.output, task.options);
  },

  /** For a file too large to hand over whole. */
  stream({ job, path, options }: Task): Promise<void> {
    return convertFile(job.path, path, options);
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
      options.onWarning?.(`A search will find only its first ${most} different words`);
    }
    return surveys;
  },

  async link(task: Task, site: Site): Promise<{ pages: OutputFile[]; linked: string[] }> {
    const { parts } = site.pageAt(task.job.output);
    const whole = await load(task);
    const documents = task.job.isMail ? splitMailbox(whole) : [whole];
    if (documents.length !== parts.length) throw new Error("It changed while it was converted");
    const made = parts.map((path, part) => {
      const place = { site, page: site.pageAt(path) };
      const pageOf = task.job.isMail ? mailPage : documentPage;
      const { html, linked } = pageOf(documents[part], place, task.options);
      return { page: { path, bytes: encodeUtf8(html) }, linked };
    });
    return { pages: made.map(({ page }) => page), linked: made.flatMap(({ linked }) => linked) };
  },
};

export type TaskName = keyof typeof tasks;
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;

function load({ job, options }: Task): Promise<TiogaDocument> {
  if (job.isMail) {
    const files = job.files.map((file) => ({ ...file, named: true }));
    // A site gives each page its own title.
    return loadMail(files, options, options.to === "html" ? undefined : job.title);
  }
  const { path: input, size } = job;
  const parse = (source: ByteSource): Promise<TiogaDocument> =>
    loadToConvert(source, input, options);
  if (size > MAX_WHOLE_BYTES) return withSource(input, options, parse);
  // A worker has nobody to keep waiting, and a small file takes several times as long otherwise.
  return parse(toSource(readFileSync(systemPath(input))));
}
