/**
 * Generators for fast-check, which must be installed beside this package.
 *
 * @module tioga-io/arbitraries
 */
export { documentArbitrary, type DocumentArbitraryOptions } from "./documents.js";
export {
  encodedFileArbitrary,
  type EncodedFile,
  type EncodedFileArbitraryOptions,
  damagedFileArbitrary,
  type DamagedFile,
  type DamagedFileArbitraryOptions,
  type DamageKind,
} from "./files.js";
export { ropeArbitrary, type RopeArbitraryOptions, type RopeWithBytes } from "./ropes.js";
export {
  headerBlockArbitrary,
  type HeaderBlockArbitraryOptions,
  type HeaderBlockSample,
} from "./headers.js";
export { tokensArbitrary, type TokensSample } from "./tokens.js";
export {
  messageArbitrary,
  type MessageArbitraryOptions,
  type MessageSample,
} from "./messages/message-arbitrary.js";
export {
  mailboxArbitrary,
  type MailboxArbitraryOptions,
  type MailboxSample,
} from "./mailboxes/mailbox-arbitrary.js";
