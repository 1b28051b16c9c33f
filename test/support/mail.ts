import { readMailbox } from "../../src/mail/index.js";

/** A mailbox: `box("a@b")` or `box("a@b", "Ann")`. */
export const box = (address, name = "") => ({ name, address });
export const group = (name, ...members) => ({ group: name, members });

/** What `parse` gives for the text, and the codes of the problems that it reports. */
export function withProblems(parse, text) {
  const codes = [];
  return { value: parse(text, { onProblem: ({ code }) => codes.push(code) }), codes };
}

/** What a header says, without anything that depends on how it was saved. */
export function meaning(headers) {
  const { fields, problems, ...decoded } = headers.toJSON();
  return {
    ...decoded,
    fields: fields.map(({ name, value }) => [name, value]),
    problems: problems.map(({ code }) => code),
  };
}

export async function readAll(source, options?) {
  const messages = [];
  for await (const message of readMailbox(source, options)) messages.push(message);
  return messages;
}

/** A message of a Laurel file. `text` must be ASCII. */
export function stamped(text, flags = "US ") {
  return `*start*\r${String(text.length + 24).padStart(5, "0")} 00024 ${flags}\r${text}`;
}
