// Documents of one node each, where the fixed cost of a call is nearly all that counts.
import { compareCodecs } from "../codecs.js";
import { oneNodeDocuments } from "../inputs.js";

const documents = oneNodeDocuments(50_000);
const title = `${documents.length.toLocaleString("en-US")} documents`;
await compareCodecs("one-node", title, documents, { read: 1, write: 0.8 }, 11);
