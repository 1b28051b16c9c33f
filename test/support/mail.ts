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

export const FROM_LINE = "From ann@example.org Tue Apr  5 11:41:00 1983\n";

/** A message of a TENEX file. Its length counts each newline as two. */
export function led(text, length = text.replace(/\r\n?|\n/g, "..").length) {
  return ` 5-Apr-83 11:41:35-PST,${length};000000000001\n${text}`;
}

const each = (frame) => (messages) => messages.map(frame).join("");

/** For each format that holds several messages, a file of these byte strings. */
export const MAILBOXES = {
  mbox: each((text) => `${FROM_LINE}${text}\n`),
  laurel: each((text) => stamped(text)),
  its: each((text) => `${text}\x1f\n`),
  tymshare: each((text) => `${text}\x04`),
  babyl: (messages) =>
    `BABYL OPTIONS:\nVersion:5\n\x1f${each((text) => `\f\n0,,\n*** EOOH ***\n${text}\x1f`)(messages)}`,
  tenex: each((text) => led(text)),
  mmdf: each((text) => `\x01\x01\x01\x01\n${text}\x01\x01\x01\x01\n`),
};

export function* inChunks(bytes, lengths) {
  for (let from = 0, turn = 0; from < bytes.length; turn++) {
    yield bytes.subarray(from, (from += lengths[turn % lengths.length]));
  }
}
