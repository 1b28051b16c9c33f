import { expect } from "vitest";
import { READERS, syntaxOf } from "../../src/mail/fields/syntax.js";
import { editHeaders, formatField, parseHeaders } from "../../src/mail/index.js";

const meaningOf = (name, value) => READERS[syntaxOf(name)](value);
/** A user that would not read back is quoted, with `%` for a relay's `@`. It is the same user. */
const shown = (meaning) =>
  JSON.stringify(meaning, (key, value) =>
    key === "address" ? value.replace(/["\\]/g, "").replaceAll("%", "@") : value,
  );
const valueIn = (field) => parseHeaders(`${field}\r\n`).fields[0].value;

/** The faults of form in a field that we wrote. */
export function faultsOfForm(field) {
  const lines = field.split("\r\n").slice(0, -1);
  return lines.filter(
    (line, index) =>
      !/^[\t -~]{1,998}$/.test(line) ||
      (index > 0 && !/^[ \t]+\S/.test(line)) ||
      (line.length > 76 && /[ \t(]=\?utf-8\?[BQ]\?[^?]*\?=(?:[ \t)]|$)/.test(line)),
  );
}

/**
 * The law of writing: a field that is read, written and read again means the same, whether it is
 * written from its text or from what that means. Returns false if 7-bit mail cannot hold it.
 */
export function expectSameWhenWritten({ name, value, raw }) {
  const meaning = meaningOf(name, value);
  // A host or a URL that is not ASCII has another spelling that is.
  const isRespelled = (field) => /[^\t -~]/.test(value) && /xn--|<[^>]*%[0-9A-F]{2}/.test(field);
  const edited = editHeaders(`${name}: ${value}\r\n`, { [name]: value });
  if (isRespelled(edited)) return true;
  expect(shown(meaningOf(name, valueIn(edited))), raw).toBe(shown(meaning));
  if (/^[\t -~]*$/.test(value) && !value.includes("=?")) expect(valueIn(edited), raw).toBe(value);

  if (meaning === null || syntaxOf(name) === "tokens") return true;
  let field;
  try {
    field = formatField(name, meaning);
  } catch (error) {
    if (error.code === "BAD_ARGUMENT") return false;
    throw error;
  }
  if (isRespelled(field)) return true;
  expect(shown(meaningOf(name, valueIn(field))), raw).toBe(shown(meaning));
  // What looks like an encoded word inside an address or an id cannot be cut.
  const isGiven = (line) => value.includes(/=\?\S{70,}?\?=/.exec(line)?.[0] ?? "\n");
  const faults = [field, edited].flatMap(faultsOfForm);
  expect(
    faults.filter((line) => !(isGiven(line) && line.length < 999)),
    raw,
  ).toEqual([]);
  return true;
}
