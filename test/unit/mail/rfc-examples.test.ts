// The example headers in Appendix A of RFC 822 and of RFC 5322.
import { describe, expect, it } from "vitest";
import { parseAddressList, parseHeaders } from "../../../src/mail/index.js";
import { box, group, meaning, withProblems } from "../../support/mail.js";

const read = (...lines) => meaning(parseHeaders(`${lines.join("\r\n")}\r\n\r\n`));
const at = (moment, offsetMinutes) => ({ date: new Date(moment), offsetMinutes });

describe("RFC 822", () => {
  it.each([
    ["Alfred Neuman <Neuman@BBN-TENEXA>", [box("Neuman@BBN-TENEXA", "Alfred Neuman")]],
    ["Neuman@BBN-TENEXA", [box("Neuman@BBN-TENEXA")]],
    ['"George, Ted" <Shared@Group.Arpanet>', [box("Shared@Group.Arpanet", "George, Ted")]],
    ["Wilt . (the  Stilt) Chamberlain@NBA.US", [box("Wilt.Chamberlain@NBA.US")]],
    [
      `Gourmets:  Pompous Person <WhoZiWhatZit@Cordon-Bleu>,
         Childs@WGBH.Boston, Galloping Gourmet@
         ANT.Down-Under (Australian National Television),
         Cheapie@Discount-Liquors;,
       Cruisers:  Port@Portugal, Jones@SEA;,
         Another@Somewhere.SomeOrg`,
      [
        group(
          "Gourmets",
          box("WhoZiWhatZit@Cordon-Bleu", "Pompous Person"),
          box("Childs@WGBH.Boston"),
          box("Galloping Gourmet@ANT.Down-Under", "Australian National Television"),
          box("Cheapie@Discount-Liquors"),
        ),
        group("Cruisers", box("Port@Portugal"), box("Jones@SEA")),
        box("Another@Somewhere.SomeOrg"),
      ],
    ],
    ["George Jones <Jones@Group.Org>", [box("Jones@Group.Org", "George Jones")]],
    ["George Jones<Shared@Group.Org>", [box("Shared@Group.Org", "George Jones")]],
    ["Secy-Name <Secy@Registry>", [box("Secy@Registry", "Secy-Name")]],
    [
      "The Committee: Jones@Host.Net,\r\n  Smith@Other.Org,\r\n  Doe@Somewhere-Else;",
      [
        group(
          "The Committee",
          box("Jones@Host.Net"),
          box("Smith@Other.Org"),
          box("Doe@Somewhere-Else"),
        ),
      ],
    ],
    [
      "Jones@Host,\r\n  Smith@Other-Host,\r\n  Doe@Somewhere-Else",
      [box("Jones@Host"), box("Smith@Other-Host"), box("Doe@Somewhere-Else")],
    ],
  ])("A.1 and A.2: %s", (text, value) => {
    expect(withProblems(parseAddressList, text)).toEqual({ value, codes: [] });
  });

  it("A.2.6, whose last dot its own grammar forbids", () => {
    const expected = { replyTo: [box("Jones@Registry.")], problems: ["BAD_ADDRESS"] };
    expect(read("Reply-To: Jones@Registry.")).toMatchObject(expected);
  });

  it("A.3.1", () => {
    expect(
      read("Date:     26 Aug 76 1429 EDT", "From:     Jones@Registry.Org", "Bcc:"),
    ).toMatchObject({
      date: at("1976-08-26T18:29Z", -240),
      from: [box("Jones@Registry.Org")],
      bcc: [],
      problems: [],
    });
  });

  it("A.3.2", () => {
    const headers = read(
      "Date:     26 Aug 76 1430 EDT",
      "From:     George Jones<Group@Host>",
      "Sender:   Secy@SHOST",
      'To:       "Al Neuman"@Mad-Host,',
      "          Sam.Irving@Other-Host",
      "Message-ID:  <some.string@SHOST>",
    );
    expect(headers).toMatchObject({
      date: at("1976-08-26T18:30Z", -240),
      from: [box("Group@Host", "George Jones")],
      sender: [box("Secy@SHOST")],
      to: [box('"Al Neuman"@Mad-Host'), box("Sam.Irving@Other-Host")],
      messageId: "some.string@SHOST",
      problems: [],
    });
  });

  it("A.3.3, with its stray >", () => {
    const headers = read(
      "Date     :  27 Aug 76 0932 PDT",
      "From     :  Ken Davis <KDavis@This-Host.This-net>",
      "Subject  :  Re: The Syntax in the RFC",
      "Sender   :  KSecy@Other-Host",
      "Reply-To :  Sam.Irving@Reg.Organization",
      "To       :  George Jones <Group@Some-Reg.An-Org>,",
      "            Al.Neuman@MAD.Publisher",
      "cc       :  Important folk:",
      "              Tom Softwood <Balsa@Tree.Root>,",
      '              "Sam Irving"@Other-Host;,',
      "            Standard Distribution:",
      "              /main/davis/people/standard@Other-Host,",
      '              "<Jones>standard.dist.3"@Tops-20-Host>;',
      "In-Reply-To: <some.string@DBM.Group>, George's message",
      "Message-ID: <4231.629.XYzi-What@Other-Host>",
    );
    expect(headers).toMatchObject({
      date: at("1976-08-27T16:32Z", -420),
      from: [box("KDavis@This-Host.This-net", "Ken Davis")],
      subject: "Re: The Syntax in the RFC",
      sender: [box("KSecy@Other-Host")],
      replyTo: [box("Sam.Irving@Reg.Organization")],
      to: [box("Group@Some-Reg.An-Org", "George Jones"), box("Al.Neuman@MAD.Publisher")],
      cc: [
        group(
          "Important folk",
          box("Balsa@Tree.Root", "Tom Softwood"),
          box('"Sam Irving"@Other-Host'),
        ),
        group(
          "Standard Distribution",
          box("/main/davis/people/standard@Other-Host"),
          box('"<Jones>standard.dist.3"@Tops-20-Host'),
        ),
      ],
      inReplyTo: ["some.string@DBM.Group"],
      messageId: "4231.629.XYzi-What@Other-Host",
      problems: ["BAD_ADDRESS"],
    });
  });
});

describe("RFC 5322", () => {
  const john = box("jdoe@machine.example", "John Doe");
  const mary = box("mary@example.net", "Mary Smith");
  const joe = box("john.q.public@example.com", "Joe Q. Public");
  const hello = {
    from: [john],
    to: [mary],
    subject: "Saying Hello",
    date: at("1997-11-21T15:55:06Z", -360),
    messageId: "1234@local.machine.example",
  };
  const helloLines = [
    "From: John Doe <jdoe@machine.example>",
    "To: Mary Smith <mary@example.net>",
    "Subject: Saying Hello",
    "Date: Fri, 21 Nov 1997 09:55:06 -0600",
    "Message-ID: <1234@local.machine.example>",
  ];

  it.each([
    [
      "A.1.1",
      [...helloLines, "Sender: Michael Jones <mjones@machine.example>"],
      { ...hello, sender: [box("mjones@machine.example", "Michael Jones")] },
    ],
    [
      "A.1.2",
      [
        'From: "Joe Q. Public" <john.q.public@example.com>',
        "To: Mary Smith <mary@x.test>, jdoe@example.org, Who? <one@y.test>",
        'Cc: <boss@nil.test>, "Giant; \\"Big\\" Box" <sysservices@example.net>',
        "Date: Tue, 1 Jul 2003 10:52:37 +0200",
      ],
      {
        from: [joe],
        to: [box("mary@x.test", "Mary Smith"), box("jdoe@example.org"), box("one@y.test", "Who?")],
        cc: [box("boss@nil.test"), box("sysservices@example.net", 'Giant; "Big" Box')],
        date: at("2003-07-01T08:52:37Z", 120),
      },
    ],
    [
      "A.1.3",
      [
        "To: A Group:Ed Jones <c@a.test>,joe@where.test,John <jdoe@one.test>;",
        "Cc: Undisclosed recipients:;",
        "Date: Thu, 13 Feb 1969 23:32:54 -0330",
      ],
      {
        to: [
          group(
            "A Group",
            box("c@a.test", "Ed Jones"),
            box("joe@where.test"),
            box("jdoe@one.test", "John"),
          ),
        ],
        cc: [group("Undisclosed recipients")],
        date: at("1969-02-14T03:02:54Z", -210),
      },
    ],
    [
      "A.2",
      [
        'Reply-To: "Mary Smith: Personal Account" <smith@home.example>',
        "In-Reply-To: <3456@example.net>",
        "References: <1234@local.machine.example> <3456@example.net>",
      ],
      {
        replyTo: [box("smith@home.example", "Mary Smith: Personal Account")],
        inReplyTo: ["3456@example.net"],
        references: ["1234@local.machine.example", "3456@example.net"],
      },
    ],
    [
      "A.3",
      [
        "Resent-From: Mary Smith <mary@example.net>",
        "Resent-To: Jane Brown <j-brown@other.example>",
        "Resent-Date: Mon, 24 Nov 1997 14:22:01 -0800",
        "Resent-Message-ID: <78910@example.net>",
        ...helloLines,
      ],
      hello,
    ],
    [
      "A.4",
      [
        "Received: from x.y.test",
        "   by example.net",
        "   for <mary@example.net>;  21 Nov 1997 10:05:43 -0600",
        "Received: from node.example by x.y.test; 21 Nov 1997 10:01:22 -0600",
        ...helloLines,
      ],
      hello,
    ],
    [
      "A.5",
      [
        "From: Pete(A nice \\) chap) <pete(his account)@silly.test(his host)>",
        "To:A Group(Some people)",
        "     :Chris Jones <c@(Chris's host.)public.example>,",
        "         joe@example.org,",
        "  John <jdoe@one.test> (my dear friend); (the end of the group)",
        "Cc:(Empty list)(start)Hidden recipients  :(nobody(that I know))  ;",
        "Date: Thu,\r\n      13\r\n        Feb\r\n          1969\r\n      23:32",
        "               -0330 (Newfoundland Time)",
        "Message-ID:              <testabcd.1234@silly.test>",
      ],
      {
        from: [box("pete@silly.test", "Pete")],
        to: [
          group(
            "A Group",
            box("c@public.example", "Chris Jones"),
            box("joe@example.org"),
            box("jdoe@one.test", "John"),
          ),
        ],
        cc: [group("Hidden recipients")],
        date: at("1969-02-14T03:02Z", -210),
        messageId: "testabcd.1234@silly.test",
      },
    ],
    [
      "A.6.1",
      [
        "From: Joe Q. Public <john.q.public@example.com>",
        "To: Mary Smith <@node.test:mary@example.net>, , jdoe@test  . example",
      ],
      { from: [joe], to: [mary, box("jdoe@test.example")] },
    ],
    ["A.6.2", ["Date: 21 Nov 97 09:55:06 GMT"], { date: at("1997-11-21T09:55:06Z", 0) }],
    [
      "A.6.3",
      [
        "From  : John Doe <jdoe@machine(comment).  example>",
        "To    : Mary Smith\r\n  \r\n          <mary@example.net>",
        "Subject     : Saying Hello",
        "Date  : Fri, 21 Nov 1997 09(comment):   55  :  06 -0600",
        "Message-ID  : <1234   @   local(blah)  .machine .example>",
      ],
      hello,
    ],
  ])("%s", (_, lines, expected) => {
    expect(read(...lines)).toMatchObject({ ...expected, problems: [] });
  });
});
