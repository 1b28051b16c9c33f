// What `#html-tokenizer` is in a user's bundle.

import { Tokenizer } from "htmlparser2";

export const tokenizerClass = (): typeof Tokenizer => Tokenizer;
