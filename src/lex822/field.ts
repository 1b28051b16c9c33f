import type { CharStream } from "./char-stream.js";
import { charClass, DELETE, isBlank, SPACE } from "./characters.js";

const COLON = 0x3a;
const NAME = /* @__PURE__ */ charClass((code) => code > SPACE && code < DELETE && code !== COLON);

/** The result of `lexFieldName`. */
export interface FieldName {
  /** The name as written; `""` when there is none. */
  name: string;
  /** Whether a name and its colon were there. */
  ok: boolean;
}

/**
 * Takes a field's name, any blanks after it and the colon. When there is no such thing, `ok` is
 * false and the stream has not moved.
 */
export function lexFieldName(stream: CharStream): FieldName {
  const from = stream.tell();
  const to = stream.runEnd(NAME, from);
  let colon = to;
  while (isBlank(stream.codeAt(colon))) colon++;
  if (to === from || stream.codeAt(colon) !== COLON) return { name: "", ok: false };
  const name = stream.takeTo(to);
  stream.seek(colon + 1);
  return { name, ok: true };
}

/**
 * Returns the text up to a newline that no blank follows, as written, folds included. Takes that
 * newline too. At the end of the stream the text is `""`.
 */
export function lexText(stream: CharStream): string {
  let to;
  let next = stream.tell();
  do {
    to = stream.lineEnd(next);
    next = stream.afterNewline(to);
  } while (isBlank(stream.codeAt(next)));
  const text = stream.takeTo(to);
  stream.seek(next);
  return text;
}
