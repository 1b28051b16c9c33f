// The shapes of pandoc's JSON. An element's fields are those of its constructor in pandoc-types.

/** A value that is spelled already, which takes a fraction of the memory of its objects. */
export class Json {
  constructor(readonly text: string) {}
}

/** An id, classes and pairs. */
export type Attributes = [string, string[], [string, string][]];

/** Joining copies, which is worth it only for short texts. Engines add long ones without a copy. */
const MAX_COPIED = 4096;

export const NO_ATTRIBUTES = new Json('["",[],[]]');

/** A lone field stands for itself, and several make a list. */
export function element(t: string, ...fields: unknown[]): Json {
  if (fields.length === 0) return new Json(`{"t":"${t}"}`);
  return new Json(
    joined([`{"t":"${t}"`, `"c":${spell(fields.length === 1 ? fields[0] : fields)}}`]),
  );
}

/** As `JSON.stringify`, but with no lone surrogate, which pandoc refuses. */
export function spell(value: unknown): string {
  if (value instanceof Json) return value.text;
  if (Array.isArray(value)) return `[${joined(value.map(spell))}]`;
  if (typeof value !== "object" || value === null) {
    return JSON.stringify(typeof value === "string" ? value.toWellFormed() : value);
  }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${joined(fields.map(([name, field]) => `"${name}":${spell(field)}`))}}`;
}

function joined(texts: string[]): string {
  if (texts.every(({ length }) => length <= MAX_COPIED)) return texts.join(",");
  return texts.reduce((all, text) => `${all},${text}`);
}
