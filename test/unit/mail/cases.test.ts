import { expect, it } from "vitest";
import * as mail from "../../../src/mail/index.js";
import cases from "./cases.json";

const parsers = {
  address: mail.parseAddressList,
  block: (text) => mail.parseHeaders(text).fields.map(({ name, value }) => [name, value]),
  date: (text) => mail.parseDate(text)?.date.toISOString() ?? null,
  ids: mail.parseMessageIds,
  params: mail.parseParameters,
  text: mail.decodeWords,
};

it.each(cases)("reads the $kind $input", ({ kind, input, expected }) => {
  expect(parsers[kind](input)).toStrictEqual(expected);
});
