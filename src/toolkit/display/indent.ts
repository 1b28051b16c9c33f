/** Deeper levels are indented no further, so that output stays linear in the input. */
export const MAX_LEVEL = 40;

const INDENTS = Array.from({ length: MAX_LEVEL + 1 }, (_, level) => "  ".repeat(level));

export function indentation(level: number): string {
  return INDENTS[Math.max(0, Math.min(level, MAX_LEVEL))];
}

/** Indents each line that is not empty. */
export function indentLines(text: string, level: number): string {
  const indent = indentation(level);
  if (indent === "" || text === "") return text;
  return text.includes("\n") ? text.replace(/^(?=[^\n])/gm, indent) : indent + text;
}
