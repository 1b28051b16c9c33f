const QUOTE_MARKS = /^>*/;
const SIGNATURE_LINE = "-- ";

/** Joins the lines of each paragraph of `format=flowed` text (RFC 3676), which has LF line ends. */
export function unwrapFlowed(text: string, deletesSpace: boolean): string {
  const paragraphs: string[] = [];
  /** The quote marks of the last line, if it goes on in this one. */
  let openMarks: string | undefined;
  const lines = text.split("\n");
  for (const [index, line] of lines.entries()) {
    const [marks] = QUOTE_MARKS.exec(line)!;
    const isStuffed = line[marks.length] === " ";
    let words = line.slice(marks.length + Number(isStuffed));
    const isSignature = words === SIGNATURE_LINE;
    const flows = words.endsWith(" ") && !isSignature;
    if (flows && deletesSpace) words = words.slice(0, -1);
    const isAfterEnd = line === "" && index === lines.length - 1;
    if (marks === openMarks && !isSignature && !isAfterEnd) {
      paragraphs[paragraphs.length - 1] += words;
    } else {
      paragraphs.push(marks !== "" && isStuffed ? `${marks} ${words}` : marks + words);
    }
    openMarks = flows ? marks : undefined;
  }
  return paragraphs.join("\n");
}
