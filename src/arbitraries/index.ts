/**
 * Generators for fast-check, which must be installed beside this package.
 *
 * @module tioga-io/arbitraries
 */
export { documentArbitrary, type DocumentArbitraryOptions } from "./documents.js";
