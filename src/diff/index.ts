/**
 * Comparing and merging documents. Runs in Node and in browsers.
 *
 * @module tioga-io/diff
 */

export { describeDifferences, type Difference } from "./describe.js";
export { diffDocuments } from "./diff-documents.js";
export { markConflicts, mergeDocuments, type Conflict, type Merge } from "./merge-documents.js";
