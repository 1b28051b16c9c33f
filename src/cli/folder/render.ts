// The work on one file. It may run in a worker thread, so it takes and returns plain data, and it
// writes nothing: only the main thread hears Ctrl-C and can clean up.

import { summarize, type Summary } from "../../display/summary.js";
import { loadToConvert } from "../conversion/convert-file.js";
import type { ConvertOptions } from "../conversion/convert-options.js";
import { encode } from "../conversion/encode.js";
import { withSource } from "../input/open-source.js";
import { describeFailure } from "../report.js";

export interface RenderTask {
  input: string;
  options: ConvertOptions;
}

export type Rendering = { warnings: string[] } & (
  { bytes: Uint8Array; summary?: Summary } | { failure: string }
);

export default async function render({ input, options }: RenderTask): Promise<Rendering> {
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  try {
    const document = await withSource(input, options, (source) =>
      loadToConvert(source, input, { ...options, onWarning }),
    );
    const bytes = await encode(document, options);
    return { warnings, bytes, summary: options.to === "html" ? summarize(document) : undefined };
  } catch (error) {
    return { warnings, failure: describeFailure(error) };
  }
}
