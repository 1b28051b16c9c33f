/**
 * The lines of a comment node as Mesa comments. Mesa ends a comment at the next `--` as well as
 * at the line's end, so dashes within the text must not let the rest out as code.
 */
export function asMesaComment(text: string): string {
  if (!text.includes("\n")) return commentLine(text);
  return text.split("\n").map(commentLine).join("\n");
}

function commentLine(line: string): string {
  const body = line.trimStart();
  if (body === "") return "";
  const indent = line.slice(0, line.length - body.length);
  if (!body.includes("--")) return `${indent}-- ${body}`;
  const marked = (body.startsWith("--") ? body : `-- ${body}`).trimEnd();
  // The indentation is repeated only while it is short, which keeps the output linear.
  const nextLine = `\n${indent.slice(0, 32)}--`;
  const safe = marked.replace(/ ?(-{2,})/g, (found, dashes: string, at: number) => {
    if (at > 0 && dashes.length === 2) {
      return at + found.length === marked.length ? found : nextLine;
    }
    // In a rule of dashes, each four close the comment and open it again.
    const extra = (dashes.length - (at === 0 ? 2 : 0)) % 4;
    return extra < 2 ? found : found + "-".repeat(4 - extra);
  });
  return indent + safe;
}
