declare module "#html-tokenizer" {
  import type { Tokenizer } from "htmlparser2";
  export function tokenizerClass(): typeof Tokenizer;
}
