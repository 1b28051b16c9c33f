// Converting a file of any size a node at a time: to any Tioga format, JSON or text.

import { setTimeout } from "node:timers/promises";
import type { TiogaDocument } from "../../../document/node.js";
import { readerOf, type NodeEntries } from "../../../document/streaming/entries.js";
import { mapNodes } from "../../../document/streaming/map-nodes.js";
import { openDocument } from "../../../io/open-document.js";
import type { DocumentFile } from "../../../reader/on-demand/document-file.js";
import type { TextRenderer } from "../../convert/text/to-text.js";
import { rootForDialect } from "../../display/shown-text.js";
import { isTiogaFormat, writeOptionsFor, type Format } from "../formats.js";
import { checkFormat, type Input } from "../input.js";
import { printableJson } from "../messages.js";
import { toReadOptions, type InputOptions } from "../options.js";
import { withOutput, writeOutput, type Destination } from "../output.js";
import { propsToWrite, type OutputOptions } from "./encode.js";

interface StreamingOptions extends InputOptions, OutputOptions, Destination {
  /** The input is a log that is arriving, and each node is passed on as soon as it has come. */
  isLive?: boolean;
}

/** Lines that wait for their neighbours are shown when a log has been silent for this long. */
const PAUSE_MS = 250;

export async function convertStreaming(
  { path, source }: Input,
  output: string,
  options: StreamingOptions,
): Promise<void> {
  const file = await openDocument(source, toReadOptions(options, path));
  await convertNodes(await nodesToWrite(file, options.to), file, output, options);
}

/** For another dialect, the root may have to say which glyphs the text was typed for. */
async function nodesToWrite(file: DocumentFile, to: Format): Promise<NodeEntries> {
  if (!isTiogaFormat(to)) return file.nodes();
  const { dialect } = writeOptionsFor(to);
  const root = await rootForDialect(await rootOf(file), dialect, () => file.nodes());
  return mapNodes(file.nodes(), ({ node, depth }) => (depth === 0 ? root : node));
}

/** The document with none of its nodes but the root. */
export async function rootOf(file: DocumentFile): Promise<TiogaDocument> {
  const { value: first } = await file.nodes().next();
  return { root: first!.node, dialect: file.dialect };
}

/** A log that is arriving has its `props` only when its nodes have ended. */
export async function convertNodes(
  nodes: NodeEntries,
  file: Readonly<Pick<TiogaDocument, "dialect" | "props"> & { log?: boolean }>,
  output: string,
  options: StreamingOptions,
): Promise<void> {
  const { to, isLive } = options;
  checkFormat(file, options);
  const knownProps = propsToWrite(file, options);
  if (isTiogaFormat(to)) {
    const { writeNodes } = await import("../../../io/write-nodes.js");
    await withOutput(output, options, (sink) =>
      writeNodes(sink, nodes, {
        ...writeOptionsFor(to, isLive),
        get props() {
          return propsToWrite(file, options);
        },
      }),
    );
  } else if (to === "json") {
    const { JsonRenderer } = await import("../../convert/json.js");
    const json = new JsonRenderer({
      dialect: file.dialect,
      log: file.log || undefined,
      props: knownProps,
    });
    const pieces = render(nodes, {
      render: (node, depth) => printableJson(json.render(node, depth)),
      finish: () => printableJson(json.finish(isLive ? propsToWrite(file, options) : undefined)),
    });
    await writeOutput(output, pieces, options);
  } else {
    const { TextRenderer } = await import("../../convert/text/to-text.js");
    const pieces = render(nodes, new TextRenderer(options, file.dialect), isLive);
    await writeOutput(output, pieces, options);
  }
}

/** Gives a piece of text for each batch of nodes. */
async function* render(
  nodes: NodeEntries,
  renderer: Pick<TextRenderer, "render" | "finish">,
  finishesAtPauses = false,
): AsyncGenerator<string> {
  const reader = readerOf(nodes);
  try {
    for (let more = Promise.resolve(true); await more;) {
      let piece = "";
      for (let entry; (entry = reader.take());) piece += renderer.render(entry.node, entry.depth);
      yield piece;
      more = reader.refill();
      if (!finishesAtPauses) continue;
      const pause = setTimeout(PAUSE_MS, "pause", { ref: false });
      if ((await Promise.race([more, pause])) === "pause") yield renderer.finish();
    }
    yield renderer.finish();
  } finally {
    await reader.close();
  }
}
