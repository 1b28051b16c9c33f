// What a worker can be asked to do with one file.

import { readFileSync } from "node:fs";
import type { TiogaDocument } from "../../document/node.js";
import { encodeUtf8 } from "../../format/characters/utf8.js";
import { systemPath } from "../../node/file-names.js";
import type { ByteSource } from "../../reader/byte-source.js";
import { toSource } from "../../reader/sources.js";
import { documentPage } from "../../site/document-page.js";
import { MAX_WORDS } from "../../site/search/page-words.js";
import type { Site } from "../../site/site.js";
import { surveyDocument, type Survey } from "../../site/survey.js";
import { convertFile, loadToConvert } from "../conversion/convert-file.js";
import type { ConvertOptions } from "../conversion/convert-options.js";
import { encodeFiles, type OutputFile } from "../conversion/encode.js";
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
    return convertFile(job.input, path, options);
  },

  async survey(task: Task): Promise<Survey> {
    const survey = surveyDocument(await load(task), task.options);
    if (!survey.words.isComplete) {
      const most = MAX_WORDS.toLocaleString("en-US");
      task.options.onWarning?.(`A search will find only its first ${most} different words`);
    }
    return survey;
  },

  async link(task: Task, site: Site): Promise<{ bytes: Uint8Array; linked: string[] }> {
    const page = site.pageAt(task.job.output);
    const { html, linked } = documentPage(await load(task), { site, page }, task.options);
    return { bytes: encodeUtf8(html), linked };
  },
};

export type TaskName = keyof typeof tasks;
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;

function load({ job: { input, size }, options }: Task): Promise<TiogaDocument> {
  const parse = (source: ByteSource): Promise<TiogaDocument> =>
    loadToConvert(source, input, options);
  if (size > MAX_WHOLE_BYTES) return withSource(input, options, parse);
  // A worker has nobody to keep waiting, and a small file takes several times as long otherwise.
  return parse(toSource(readFileSync(systemPath(input))));
}
