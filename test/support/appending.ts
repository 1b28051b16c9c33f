// Logs on disk whose nodes are known by their texts.

import fs from "node:fs";
import { onTestFinished, vi } from "vitest";
import { readDocument, writeDocument } from "../../src/index.js";
import { appendDocument, followNodes } from "../../src/node/index.js";

/** A whole log with a segment for each node. */
export const logOf = (texts, props?) =>
  writeDocument(
    { root: { text: "root", children: texts.map((text) => ({ text })) }, props },
    { log: { segmentBytes: 1 } },
  );

export function textsIn(path, options?) {
  const { root } = readDocument(fs.readFileSync(path), options);
  return (root.children ?? []).map(({ text }) => text);
}

/** Adds the nodes in one session, and gives its warnings. */
export async function append(path, texts, options?) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const writer = await appendDocument(path, { fsync: false, onWarning, ...options });
  for (const text of texts) writer.addNode({ text });
  await writer.close();
  return warnings;
}

/** Follows a log for the length of the test. `ended` gives the error that stops it. */
export function follow(path, options?) {
  const stop = new AbortController();
  const texts = [];
  let failure;
  const ended = (async () => {
    for await (const { node, depth } of followNodes(path, { signal: stop.signal, ...options })) {
      if (depth > 0) texts.push(node.text);
    }
  })().catch((error) => (failure = error));
  onTestFinished(() => stop.abort());
  async function sees(text) {
    await vi.waitUntil(() => failure ?? texts.includes(text), { timeout: 60_000, interval: 5 });
    if (failure) throw failure;
  }
  return { texts, ended, sees, stop: (reason?) => (stop.abort(reason), ended) };
}
