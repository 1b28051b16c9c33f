import { TiogaError } from "../../../document/error.js";
import { getProp, type TiogaDocument } from "../../../document/node.js";
import { parsePath } from "../../../document/path.js";
import { walk } from "../../../document/tree.js";
import { drawSvg } from "../../convert/svg.js";

const MOST_NAMED = 20;

/** The root as SVG if it is a picture, or else the only picture under it. `rootPath` is for messages. */
export function onePicture({ root }: TiogaDocument, rootPath = ""): string {
  const found = [];
  for (const entry of walk(root)) {
    if (getProp(entry.node, "Artwork") === undefined) continue;
    found.push(entry);
    if (entry.depth === 0) break;
  }
  if (found.length === 0) {
    throw new TiogaError("BAD_ARGUMENT", "There is no picture to write as SVG");
  }
  if (found.length > 1) {
    const paths = found
      .slice(0, MOST_NAMED)
      .map(({ path }) => [...parsePath(rootPath), path].join("/"));
    if (found.length > MOST_NAMED) paths.push("…");
    const message = `There are ${found.length} pictures; choose one with --node: ${paths.join(", ")}`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  const { svg, fault = "only Interpress pictures and rules are drawn" } = drawSvg(found[0].node);
  if (svg !== undefined) return svg;
  throw new TiogaError("BAD_ARGUMENT", `The picture can't be drawn: ${fault}`);
}
