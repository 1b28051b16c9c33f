// The shape that nearly all Content-Type fields have, read with no tokens, which is far faster.

const VALUE = /[\w.+-]+(?:\/[\w.+-]+)?/y;
const PARAMETER = /[ \t]*;[ \t]*(?:([a-z][\w-]*)=(?:"([^"\\\r\n]*)"|([\w.+-]+))|$)/iy;

/** Any other text gives `undefined` and is left to the full grammar, which agrees on these. */
export function readPlainParameters(
  text: string,
): { value: string; params: Record<string, string> } | undefined {
  VALUE.lastIndex = 0;
  if (!VALUE.test(text) || text.includes("=?")) return undefined;
  const params: Record<string, string> = {};
  for (PARAMETER.lastIndex = VALUE.lastIndex; PARAMETER.lastIndex < text.length;) {
    const found = PARAMETER.exec(text);
    if (!found) return undefined;
    if (found[1] === undefined) break;
    const name = found[1].toLowerCase();
    if (name in params) return undefined;
    params[name] = found[2] ?? found[3];
  }
  return { value: text.slice(0, VALUE.lastIndex).toLowerCase(), params };
}
