import { expect, it } from "vitest";
import * as mail from "../../../src/mail/index.js";
import { readAll } from "../../support/mail.js";
import cases from "./cases.json";
import moreCases from "./more-cases.json";

const parsers = {
  address: mail.parseAddressList,
  block: (text) => mail.parseHeaders(text).fields.map(({ name, value }) => [name, value]),
  date: (text) => mail.parseDate(text)?.date.toISOString() ?? null,
  ids: mail.parseMessageIds,
  mailbox: async (text) => (await readAll(text)).map(({ headers }) => headers.subject),
  params: mail.parseParameters,
  text: mail.decodeWords,
};

it.each([...cases, ...moreCases])("reads the $kind $input", async ({ kind, input, expected }) => {
  expect(await parsers[kind](input)).toStrictEqual(expected);
});
