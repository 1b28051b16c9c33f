import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseHeaders, threadMessages } from "../../../src/mail/index.js";
import { baseSubject } from "../../../src/mail/threads/subjects.js";
import { Slot } from "../../../src/mail/threads/links.js";
import "../../support/fast-check.js";

/** Threads as `0(1 2) _(3 4)`, where a number is a message's place and `_` a missing one. */
function threadedWith(options, blocks) {
  const items = blocks.map((block, index) => ({ headers: parseHeaders(block), index }));
  const spell = (threads) =>
    threads
      .map(
        ({ message, replies }) =>
          (message?.index ?? "_") + (replies.length ? `(${spell(replies)})` : ""),
      )
      .join(" ");
  return spell(threadMessages(items, options));
}
const threaded = (...blocks) => threadedWith({}, blocks);

const ids = (names) => [...names].map((name) => `<${name}@x>`).join(" ");
const mail = (id, references = "") => `Message-ID: ${ids(id)}\nReferences: ${ids(references)}\n`;
const about = (subject) => `Subject: ${subject}\n`;
const at = (time, from = "ann@x") => `Date: 5 Apr 83 ${time}\nFrom: ${from}\n`;
const answer = (phrase) => `Date: 1 Jan 90 00:00 GMT\nIn-Reply-To: ${phrase}\n`;

describe("threadMessages, by RFC 5256", () => {
  it.each([
    ["replies before their parents", [mail("c", "ab"), mail("b", "a"), mail("a")], "2(1(0))"],
    ["the first id of In-Reply-To", [mail("a"), mail("b"), `In-Reply-To: ${ids("ba")}`], "0 1(2)"],
    [
      "References before In-Reply-To",
      [mail("a"), mail("b"), `${mail("c", "a")}In-Reply-To: <b@x>`],
      "0(2) 1",
    ],
    [
      "quoted ids, and their case",
      ['Message-ID: <"a"@x>', mail("b", "a"), mail("c", "A")],
      "0(1) 2",
    ],
    ["a repeated id", [mail("a"), mail("a"), mail("b", "a")], "0(2) 1"],
    ["loops", [mail("a", "b"), mail("b", "a"), mail("c", "c")], "1(0) 2"],
    ["1A: a link stays", [mail("a"), mail("b"), mail("d", "ac"), mail("e", "bc")], "0(2 3) 1"],
    [
      "1B: a message knows its parent",
      [mail("a"), mail("b"), mail("d", "ac"), mail("c", "b")],
      "0 1(3(2))",
    ],
    ["1B: or that it has none", [mail("a"), mail("d", "ac"), mail("c")], "0 2(1)"],
    [
      "3: a missing parent stays only over several",
      [mail("a", "xy"), mail("b", "xz"), mail("c", "w")],
      "_(0 1) 2",
    ],
    [
      "5: a reply joins its subject",
      [about("Re: a"), about("A"), about(""), about("Re:")],
      "1(0) 2 3",
    ],
    [
      "5: equals get a missing parent",
      [about("a"), about("Re: a"), about("a"), about("Re: a")],
      "_(0(1) 2 3)",
    ],
    ["5: so do replies", [about("Re: a"), about("a (fwd)")], "_(0 1)"],
    [
      "5: missing parents merge",
      [about("s"), ...["x", "x", "y", "y"].map((id) => `References: <${id}@x>\n${about("s")}`)],
      "_(0 1 2 3 4)",
    ],
    [
      "6: dates as instants",
      [at("12:00 PST"), at("14:00 EST"), about("undated"), at("19:00 GMT")],
      "2 1 3 0",
    ],
  ])("follows %s", (_, blocks, expected) => {
    expect(threadedWith({ algorithm: "rfc5256" }, blocks)).toBe(expected);
  });

  it.each([
    ["  re :Re[2]: [list] FWD:\ta   b (fwd) ", "A B", true],
    ["[list] a", "A", false],
    ["[a] [b]", "[B]", false],
    ["[Fwd: Re: [x] a]", "A", true],
    ["Reply: a", "REPLY: A", false],
    ["é", "E\u0301", false],
  ])("finds the base of %j", (subject, key, isReply) => {
    expect(baseSubject(subject)).toMatchObject({ key, isReply });
  });

  it("dates a message by its arrival if need be", () => {
    const late = { headers: parseHeaders("To: a"), arrival: new Date(1e12) };
    const [, { message }] = threadMessages([late, { headers: parseHeaders(at("11:41 PST")) }]);
    expect(message).toBe(late);
  });

  it("shows every message once, whatever they refer to", () => {
    const id = fc.constantFrom(..."abcde");
    const block = fc
      .tuple(
        id,
        fc.array(id, { maxLength: 3 }),
        fc.constantFrom("", "s", "Re: s"),
        fc.nat(2),
        fc.nat(2),
      )
      .map(
        ([own, others, subject, minute, named]) =>
          `${mail(own, others.join(""))}${about(subject)}${at(`11:0${minute} PST`)}In-Reply-To: Msg of 5 Apr 83 11:0${named}`,
      );
    fc.assert(
      fc.property(fc.array(block, { maxLength: 9 }), (blocks) => {
        expect((threaded(...blocks).match(/\d/g) ?? []).sort().map(Number)).toEqual([
          ...blocks.keys(),
        ]);
      }),
    );
  });

  it("refuses just the links that would make a loop", () => {
    const steps = fc.array(fc.tuple(fc.nat(11), fc.nat(11)), { minLength: 60, maxLength: 100 });
    fc.assert(
      fc.property(steps, (links) => {
        const nodes = Array.from({ length: 12 }, () => new Slot());
        for (const [child, parent] of links.map((pair) => pair.map((index) => nodes[index]))) {
          child.detach();
          let root = parent;
          while (root.parent) root = root.parent;
          if (child.attachTo(parent) !== (root !== child)) return false;
        }
        return true;
      }),
    );
  });
});

describe("threadMessages, by default", () => {
  const on = (day, subject, more = "") =>
    `Date: ${new Date(Date.UTC(2024, 0, day)).toUTCString()}\nSubject: ${subject}\n${more}`;

  it.each([
    ["equal subjects apart", [on(1, "a"), on(2, "a")], "0 1"],
    ["a forward apart", [on(1, "a"), on(2, "Fwd: a"), on(3, "WG: Re: a")], "0 1 2"],
    ["a reply away from a later message", [on(1, "Re: a"), on(2, "a")], "0 1"],
    ["a reply away after 90 days", [on(1, "a"), on(92, "Re: a")], "0 1"],
    ["replies under the opener", [on(1, "a"), on(2, "Re: a"), on(91, "Re: Re: A")], "0(1 2)"],
    ["a reply under the latest opener", [on(1, "a"), on(2, "a"), on(3, "Re: a")], "0 1(2)"],
    ["a long conversation whole", [on(1, "a"), on(80, "Re: a"), on(160, "Re: a")], "0(1(2))"],
    ["replies with no opener together", [on(1, "Re: a"), on(2, "Re: a")], "0(1)"],
    [
      "a reply with ids where they lead",
      [on(1, "a"), on(2, "b", mail("b")), on(3, "Re: a", mail("c", "b"))],
      "0 1(2)",
    ],
    ["a reply whose ids lead nowhere", [on(1, "a"), on(2, "Re: a", mail("c", "x"))], "0(1)"],
    [
      "replies to a missing message side by side",
      [on(1, "Re: a", mail("b", "x")), on(2, "Re: a", mail("c", "x"))],
      "_(0 1)",
    ],
    ["a reply under its grandparent", [mail("a"), mail("c", "ab")], "0(1)"],
    [
      "a parent above its reply, whatever others say",
      [mail("d", "ba"), mail("a"), `${mail("b")}In-Reply-To: <a@x>`],
      "1(0 2)",
    ],
    [
      "old mail with no ids together",
      ["ABR 04/05/78 11:41:35 Re: a", "BD 04/06/78 11:41:35 Re: a"],
      "0(1)",
    ],
  ])("keeps %s", (_, blocks, expected) => {
    expect(threaded(...blocks)).toBe(expected);
  });

  it.each([
    "AW: a",
    "[list] Sv: a",
    "Re[2]: a",
    "Re^3: a",
    "RE : a",
    "回复：a",
    "Отв: a",
    "답장: a",
  ])("takes %s for a reply", (subject) =>
    expect(threaded(on(1, "a"), on(2, subject))).toBe("0(1)"),
  );

  it("refuses an unknown algorithm", () => {
    expect(() => threadMessages([], { algorithm: "jwz" })).toThrow(/"rfc5256"/);
  });
});

describe("a reply that names a date", () => {
  it.each([
    "Your message of 5 Apr 83 11:41:35 PST",
    "Ann Roe's message of Tue, 5 Apr 83 11:41 PST",
    "Msg of 5 Apr 1983  14:41-EST from ABR at MIT-MC",
    "Msg of 5 Apr 1983 11:41-EST from Ann <ABR at MIT-10>",
    "Msg of Tue5 Apr 83 11:41 PST (Tue) from Ann",
    'Message from "Ann <a@b.c>" of Tue 5 Apr 83 11:41:35-PST',
    "Your message of 5-Apr-83 1141-PST.",
    "Your message of Tuesday, April 5, 1983 11:41AM-PST",
    'Your message of "Tue, 05 Apr 1983 11:41:35 PST."',
    "Msg of 04/05/83 11:41:35 from ABR2 at MIT-ML",
    "ABR2's note (5 Apr 83 11:41)",
    "Your message of 5 Apr 83 11:41 PST <lost@x>",
    "<lost@x>; from Ann Roe on Apr 5, 83 11:41 am",
    'Ann Roe\'s message of 5 Apr 1983 11:41-PST, "Lunch"',
    "Your letter of 5 Apr 83 at 11:41 PST",
  ])("goes under the message of that minute: %s", (phrase) => {
    expect(threaded(at("11:40 PST"), at("11:41:35 PST"), answer(phrase))).toBe("0 1(2)");
  });

  it.each([
    ["the seconds", answer("Msg of 5 Apr 83 11:41:20 PST"), "0 1(3) 2"],
    ["the user", answer("Msg of 5 Apr 83 11:41 PST from Ann Doe <CY at AI>"), "0 1 2(3)"],
    ["the surname", answer("Ann Roe's message of 5 Apr 83 11:41 PST"), "0 1(3) 2"],
    ["the recipient", `${answer("Your message of 5 Apr 83 11:41 PST")}To: cy@y`, "0 1 2(3)"],
  ])("has a tie settled by %s", (_, reply, expected) => {
    const others = [
      at("11:41:10 PST", "Ann Poe <al@x>"),
      at("11:41:20 PST", "Ann Roe <bo@x>"),
      at("11:41:30 PST", "cy@x"),
    ];
    expect(threaded(...others, reply)).toBe(expected);
  });

  it("yields to an id, and is never its own parent", () => {
    const phrase = "In-Reply-To: Msg of 5 Apr 83 11:41 PST";
    expect(threaded(mail("a"), at("11:41 PST"), `${phrase} <a@x>`)).toBe("0(2) 1");
    expect(threaded(`${phrase} <a@x>`, mail("b") + at("11:41 PST"))).toBe("0 1");
    expect(threaded(at("11:41 PST") + phrase)).toBe("0");
  });
});
