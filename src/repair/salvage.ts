// Makes one document of what is left, and says what that cost.

import type { TiogaError } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import { TreeBuilder } from "../document/tree.js";
import { readDocument } from "../io/read-document.js";
import { attempt } from "./damage/attempt.js";
import type { Examination } from "./examine-container.js";
import { describeStray, type Contents } from "./joined/contents.js";
import { linesIn } from "./leftover-text.js";
import { salvageLog } from "./log/salvage-log.js";
import { salvageNodes, type Parts, type Salvage } from "./salvage-nodes.js";

/** The first document, with each other and then each stray text as a further subtree. */
export function salvageAll({ documents, strays }: Contents, limits: Required<Limits>): Salvage {
  const all = documents.map((found) => readWhole(found, limits) ?? salvage(found, limits));
  const { document, losses } = all.length === 1 ? all[0] : join(all);
  for (const stray of strays) {
    if (stray.text === undefined) {
      losses.push(describeStray(stray));
    } else {
      const children = Array.from(linesIn(stray.text), (text) => ({ text }));
      (document.root.children ??= []).push({ text: "", children });
      losses.push(describeStray(stray, "were put at the end as lines of text"));
    }
  }
  return { document, losses };
}

function join(all: readonly Salvage[]): Salvage {
  const [{ document }, ...others] = all;
  const { root } = document;
  root.children = [...(root.children ?? []), ...others.map((other) => other.document.root)];

  for (const { document, losses } of others) {
    const names = Object.keys(document.props ?? {});
    if (names.length > 0) losses.push(`Its file properties are lost: ${names.join(", ")}`);
  }
  const losses = [
    `The file held ${all.length} documents, and all but the first are now subtrees at its end`,
    ...all.flatMap(({ losses }, index) => losses.map((loss) => `Document ${index + 1}: ${loss}`)),
  ];
  return { document, losses };
}

function readWhole(found: Examination, limits: Required<Limits>): Salvage | undefined {
  if (found.damage.length > 0 && !found.proven) return undefined;
  const document = attempt(
    () => readDocument(found.bytes, limits),
    (fault) => {
      if (fault.code === "LIMIT_EXCEEDED") throw fault;
    },
  );
  return document && { document, losses: [] };
}

function salvage(found: Examination, limits: Required<Limits>): Salvage {
  if (found.parts) return salvageFile(found.parts, [...found.damage, ...found.faults], limits);
  const { document, losses } = salvageLog(found.stretches!, limits);
  const others = losses.length > 0 ? [] : [...found.damage, ...found.faults];
  return {
    document,
    losses: [...losses, ...others.map(({ message }) => `${message}, but each segment is sound`)],
  };
}

function salvageFile(parts: Parts, known: TiogaError[], limits: Required<Limits>): Salvage {
  const { scan, entries, lines, tail, faults } = salvageNodes(parts, limits);
  const tree = new TreeBuilder();
  for (const { node, depth } of entries) tree.add(node, depth);
  if (entries.length === 0) tree.add({ text: "" }, 0);
  for (const line of lines) tree.add(line, 1);

  const losses: string[] = [];
  if (!scan.complete) {
    losses.push(`The tree, formats and looks are lost after ${entries.length} nodes`);
  }
  if (lines.length > 0) {
    losses.push(`${lines.length} lines of text have no structure, and were put at the end`);
  }
  const { dialect, comments, control } = parts.container;
  const size = parts.bytes.length;
  if (control.from >= size) {
    const part = comments.from >= size ? "text and comments" : "comments";
    losses.push(`Any ${part} past the cut are lost`);
  } else if (dialect === "tioga2" && !scan.complete) {
    losses.push("Comments among the lost ops may be missing");
  }
  const unread = scan.unread.control;
  if (unread.from < unread.to) {
    losses.push(`${unread.to - unread.from} bytes after the last sound op were left out`);
  }
  if (!tail) losses.push("The file properties, if there were any, are lost");

  const all = [...known, ...faults];
  if (losses.length === 0 || all.length === 0 || all.some(({ code }) => code !== "TRUNCATED")) {
    losses.push("What was kept is not proven: text, formats or looks may have changed");
  }
  return { document: { root: tree.finish(), dialect, props: tail?.props }, losses };
}
