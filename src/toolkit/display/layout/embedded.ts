// The documents that `CenteredDisplay` nodes hold in a property.

import { unlessRefused } from "../../../document/error.js";
import { getProp, type TiogaNode } from "../../../document/node.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { readOrdinaryFile } from "../../../reader/whole-file.js";

/** For all of a document. Many nodes can share one value, so this is not bounded by its size. */
const MAX_BYTES = 1_000_000;
const LIMITS = { maxNodes: 10_000, maxDepth: 10 };

/** Opens the documents that a document's `CenteredDisplay` nodes hold. */
export class EmbeddedDocuments {
  private bytesLeft = MAX_BYTES;

  /** An empty root over the nodes to show. Undefined when `node` holds none that can be read. */
  rootIn(node: TiogaNode): TiogaNode | undefined {
    if (getProp(node, "Artwork") !== "CenteredDisplay") return undefined;
    const file = getProp(node, "CenteredDisplayRope");
    if (file === undefined || (this.bytesLeft -= file.length) < 0) return undefined;
    const bytes = typeof file === "string" ? encodeUtf8(file) : file;
    const { root, dialect } = unlessRefused(() => readOrdinaryFile(bytes, LIMITS)) ?? {};
    // The root's own text is the placeholder that Cedar showed with pictures turned off.
    return dialect !== "plain" && root?.children ? { ...root, text: "" } : undefined;
  }
}
