// The shapes of pandoc's JSON. An element's fields are those of its constructor in pandoc-types.

export interface Element {
  t: string;
  c?: unknown;
}

/** An id, classes and pairs. */
export type Attributes = [string, string[], [string, string][]];

export const NO_ATTRIBUTES: Attributes = ["", [], []];

/** A lone field stands for itself, and several make a list. */
export function element(t: string, ...fields: unknown[]): Element {
  return fields.length === 0 ? { t } : { t, c: fields.length === 1 ? fields[0] : fields };
}
