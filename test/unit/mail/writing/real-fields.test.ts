import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parseMessage } from "../../../../src/mail/index.js";
import { expectSameWhenWritten } from "../../../support/mail-fields.js";
import { readAll } from "../../../support/mail.js";
import { describeWith } from "../../../support/real-files.js";

const NOT_MAIL = /LICENSE$|README|\.json$|\.xml$|summary\.txt$/;

const fieldsIn = (part) => [
  ...part.headers.fields,
  ...[...part.parts, ...(part.message ? [part.message.root] : [])].flatMap(fieldsIn),
];

async function distinctFields(folder) {
  const fields = new Map();
  for (const name of readdirSync(folder, { recursive: true }).map(String).sort()) {
    const path = join(folder, name);
    if (NOT_MAIL.test(name) || !statSync(path).isFile()) continue;
    for (const message of await readAll(readFileSync(path))) {
      for (const field of fieldsIn(parseMessage(message).root)) fields.set(field.raw, field);
    }
  }
  return [...fields.values()].filter(({ name }) => !name.includes(" "));
}

for (const [variable, unwritable] of [
  // Users' names that are not ASCII.
  ["TIOGA_MAIL", ["From", "To"]],
  ["TIOGA_MAIL_ARCHIVES", []],
  ["TIOGA_MAIL_THREADS", []],
]) {
  describeWith(variable, `the fields in ${variable}`, (folder) => {
    it("mean the same when they are written again", async () => {
      const fields = await distinctFields(folder);
      const refused = fields.filter((field) => !expectSameWhenWritten(field));
      expect(fields.length).toBeGreaterThan(500);
      expect(
        refused.map(({ name }) => name),
        JSON.stringify(refused),
      ).toEqual(unwritable);
    });
  });
}
