// Many whole documents to and from bytes, against general codecs given the same trees.
import { compareCodecs } from "../codecs.js";
import { sampleRoots } from "../inputs.js";

const { roots, title } = sampleRoots();
const documents = roots.map((root) => ({ root }));
await compareCodecs("codecs", title, documents, { read: 1.5, write: 1.7 }, 9);
