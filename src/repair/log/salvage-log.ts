import { limitExceeded, type Limits } from "../../document/limits.js";
import { nameNode } from "../../document/path.js";
import type { FileProps } from "../../format/file-props.js";
import { salvageNodes, type Remains, type Salvage } from "../salvage-nodes.js";
import { examineBody, type Body, type Stretch } from "./examine-log.js";
import { LogTree } from "./log-tree.js";

/** Every sound segment, and what is left of the others. */
export function salvageLog(stretches: readonly Stretch[], limits: Required<Limits>): Salvage {
  const tree = new LogTree();
  const losses: string[] = [];
  let props: FileProps | undefined;
  let count = 0;
  let wasSound = true;
  for (const stretch of inLogOrder(stretches)) {
    const { head, body, fault } = stretch;
    if (!body) {
      losses.push(describeGap(stretch));
      continue;
    }
    if (fault && wasSound) tree.remember();
    wasSound = !fault;
    const remains = salvageNodes(examineBody(body, fault), limits);
    const kept = graft(tree, stretch, body, remains);
    if ((count += kept) > limits.maxNodes) throw limitExceeded("maxNodes", limits.maxNodes);
    if (head?.closes && remains.tail) props = remains.tail.props;
    else props = remains.tail?.props ?? props;
    if (fault || remains.faults.length > 0) losses.push(describeDamage(stretch, remains, kept));
  }
  if (tree.standIns > 0) losses.push(`${tree.standIns} lost ancestors have an empty stand-in`);
  return { document: { root: tree.root, dialect: "tioga2", props }, losses };
}

/** Segments may have changed places. A stretch with no head stays behind the one before it. */
function inLogOrder(stretches: readonly Stretch[]): Stretch[] {
  let offset = 0;
  return stretches
    .map((stretch) => ({ stretch, offset: (offset = stretch.head?.offset ?? offset) }))
    .sort((a, b) => a.offset - b.offset)
    .map(({ stretch }) => stretch);
}

/** Returns how many nodes and lines there were. */
function graft(tree: LogTree, { head }: Stretch, { standIns }: Body, remains: Remains): number {
  const entries = remains.entries.filter(
    ({ node, depth }, index) => index >= standIns || depth !== index || node.text !== "",
  );
  const count = entries.length + remains.lines.length;
  if (head && count > 0) tree.moveTo(head.path);
  const top = Math.min(standIns, 1);
  for (const { node, depth } of entries) tree.add(node, Math.max(depth, top));
  const depth = Math.max(entries.at(-1)?.depth ?? standIns, 1);
  for (const line of remains.lines) tree.addLine(line, depth);
  return count;
}

function describeGap({ from, to, fault }: Stretch): string {
  if (from < to) {
    return `${to - from} bytes at byte ${from} are no segment of this log, and were left out`;
  }
  if (fault?.code !== "TRUNCATED") return `${fault?.message}, and the nodes in them are lost`;
  return `The log has no closing segment: all its nodes were kept, but any that were to follow byte ${to} are lost`;
}

function describeDamage({ from, head, fault }: Stretch, remains: Remains, kept: number): string {
  const { lines, scan, tail } = remains;
  const start = head ? `, which starts with ${nameNode(head.path)},` : "";
  const state = fault?.code === "TRUNCATED" ? "is cut short, and ends the log" : "is damaged";
  const loose = lines.length > 0 ? ` and ${lines.length} lines of text with no structure` : "";
  const saved = `${kept - lines.length} nodes${loose} were kept, but are not proven`;
  const rest = scan.complete ? "" : "; the rest is lost";
  const props = head?.closes && !tail ? "; its file properties, if it had any, are lost" : "";
  return `The segment at byte ${from}${start} ${state}: ${kept > 0 ? saved + rest : "no node of it was kept"}${props}`;
}
