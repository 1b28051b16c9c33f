// Other projects' samples. Each difference from their results is named here with its reason.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import PostalMime from "postal-mime";
import { expect, it } from "vitest";
import * as mail from "../../../src/mail/index.js";
import { box, group, readAll, withProblems } from "../../support/mail.js";
import { describeWith } from "../../support/real-files.js";

const NOT_MAIL = /LICENSE$|\.json$|\.xml$|summary\.txt$/;

function mailFiles(folder) {
  const names = readdirSync(folder, { recursive: true }).map(String).sort();
  return names.filter((name) => !NOT_MAIL.test(name) && statSync(join(folder, name)).isFile());
}

describeWith("TIOGA_MAIL", "public mail", (folder) => {
  const read = (name) => readFileSync(join(folder, name));

  it("finds every message and its fields", async () => {
    const counts = {};
    const headless = [];
    for (const name of mailFiles(folder)) {
      const messages = await readAll(read(name));
      if (messages.length !== 1) counts[name] = messages.length;
      if (messages.some(({ headers }) => headers.toJSON().fields.length === 0)) headless.push(name);
    }
    expect(counts).toEqual({
      "mimekit/mbox/issue1189.mbox.txt": 4,
      "mimekit/mbox/simple.mbox.txt": 3,
      "mimekit/mbox/unmunged.mbox.txt": 2,
      "xerox-mit/Laurel/Tutorial.mail": 17,
    });
    expect(headless).toEqual(["cpython/msg_19.txt"]);
  });

  it("reads each address that is_email accepts as one, with no problem", () => {
    const entities = { lt: "<", gt: ">", quot: '"', amp: "&" };
    // The files show a control character by its picture, from U+2400.
    const character = (code) => String.fromCodePoint(code >> 5 === 0x120 ? code & 31 : code);
    const unescape = (text) =>
      text.replace(
        /&(?:#x(\w+)|(\w+));/g,
        (_, hex, name) => entities[name] ?? character(parseInt(hex, 16)),
      );
    const xml = `${read("isemail/tests.xml")}${read("isemail/tests-original.xml")}`;
    const accepted = [...xml.matchAll(/<address>([^<]*)<\/address>[^]*?<category>(\w+)/g)]
      .filter(([, , category]) => category !== "ISEMAIL_ERR")
      .map(([, address]) => unescape(address));
    expect(accepted.length).toBeGreaterThan(250);
    for (const address of accepted) {
      const { value, codes } = withProblems(mail.parseAddressList, address);
      expect([value.length, codes], address).toEqual([1, []]);
      const { to, problems } = mail.parseHeaders(`To: ${address}\r\n\r\n`);
      expect([to, problems], address).toEqual([value, []]);
    }
  });

  it("differs from postal-mime only for known reasons", async () => {
    // It takes an address with no host for a name, and drops a name that repeats the address.
    const likeTheirs = (entry) => {
      if ("group" in entry) return group(entry.group, ...entry.members.map(likeTheirs));
      if (!entry.address.includes("@") && !entry.name) return box("", entry.address);
      return entry.name === entry.address ? box(entry.address) : entry;
    };
    const convert = (entry) =>
      entry.group ? group(entry.name, ...entry.group.map(convert)) : box(entry.address, entry.name);
    const differing = new Set();
    for (const name of mailFiles(folder)) {
      for (const { headers } of await readAll(read(name))) {
        const theirs = await PostalMime.parse(
          `${headers.fields.map(({ raw }) => raw).join("\n")}\n\n`,
        );
        const pairs = [
          ...["from", "sender", "to", "cc", "bcc", "replyTo"].map((key) => [
            headers[key].map(likeTheirs),
            [theirs[key] ?? []].flat().map(convert),
          ]),
          [headers.subject || undefined, theirs.subject || undefined],
          [headers.date?.date.toISOString(), theirs.date],
          [headers.messageId ?? undefined, theirs.messageId?.replace(/^<|>$/g, "")],
        ];
        if (pairs.some(([a, b]) => !isDeepStrictEqual(a, b))) differing.add(name.split("/").at(-1));
      }
    }
    const reasons = {
      "it makes a recipient of a comment": [
        "example10.eml",
        "delivery-status.txt",
        "delivery-status-no-blank-line.txt",
      ],
      "it lacks the obsolete syntax": ["example11.eml", "example13.eml"],
      "it loses the fields after a bad one": ["raw_email_incorrect_header.eml"],
      "it makes a name of a second address": ["raw_email_multiple_from.eml"],
      "it keeps only the first author": ["raw_email_with_at_display_name.eml"],
      "it gives an unreadable date as text": ["raw_email_with_bad_date.eml"],
    };
    expect([...differing].sort()).toEqual(Object.values(reasons).flat().sort());
  });

  const mailbox = ({ address, name }) => box(address ?? "", name ?? "");
  const stalwart = {
    address: {
      parse: mail.parseAddressList,
      convert: (expected) =>
        expected?.List?.map(mailbox) ??
        (expected?.Group ?? []).flatMap(({ name, addresses }) =>
          name ? [group(name, ...addresses.map(mailbox))] : addresses.map(mailbox),
        ),
      reasons: {
        "a comment is no part of a name": [8, 9, 10, 11, 14, 22, 40, 45, 56],
        "a route and blanks are no part of an address": [13],
      },
    },
    date: {
      parse: (text) => mail.parseDate(text)?.date.getTime() ?? null,
      convert: (date) => {
        if (!date) return null;
        const offset = (date.tz_before_gmt ? -1 : 1) * (date.tz_hour * 60 + date.tz_minute);
        return Date.UTC(
          date.year,
          date.month - 1,
          date.day,
          date.hour,
          date.minute - offset,
          date.second,
        );
      },
      reasons: { "this is not a date": [10, 12, 28], "EST5EDT gives no one offset": [30] },
    },
    id: {
      parse: mail.parseMessageIds,
      convert: (ids) => ids ?? [],
      reasons: { "comments and blanks are no part of an id": [6], "a lone word is no id": [10] },
    },
    unstructured: {
      parse: mail.decodeWords,
      convert: (text) => text ?? "",
      reasons: {
        "unfolding keeps the blanks": [2, 3, 4, 19, 24, 25, 26],
        "decoding adds no blank": [21, 22, 27, 28],
      },
    },
    content_type: {
      parse: mail.parseParameters,
      convert: (type) => ({
        value: [type?.c_type, type?.c_subtype].filter(Boolean).join("/"),
        params: Object.fromEntries(
          (type?.attributes ?? [])
            .map((pair) => (Array.isArray(pair) ? pair : [pair.name, pair.value]))
            .filter(([name]) => !name.endsWith("-language")),
        ),
      }),
      reasons: {
        "only the first section names a charset": [31],
        "blanks between encoded words are dropped": [34],
        "a malformed type stays as written": [
          39, 40, 41, 43, 62, 63, 64, 65, 66, 67, 68, 69, 70, 71, 72,
        ],
        "so does a malformed parameter": [49, 55, 56, 59, 61],
      },
    },
  };

  it.each(Object.keys(stalwart))(
    "differs from Stalwart's %s cases only for known reasons",
    (kind) => {
      const { parse, convert, reasons } = stalwart[kind];
      const differing = JSON.parse(String(read(`stalwart/${kind}.json`))).flatMap(
        ({ header, expected }, index) => {
          const ours = parse(mail.parseHeaders(`X:${header}`).get("x"));
          return isDeepStrictEqual(ours, convert(expected)) ? [] : [index];
        },
      );
      expect(differing).toEqual(
        Object.values(reasons)
          .flat()
          .sort((a, b) => a - b),
      );
    },
  );
});
