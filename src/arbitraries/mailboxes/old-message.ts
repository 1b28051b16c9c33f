// Messages from before MIME, with bodies that look like the separators of each mailbox format.

import fc, { type Arbitrary } from "fast-check";
import { fromByteString } from "../../mail/byte-strings.js";
import type { MessageSample } from "../messages/message-arbitrary.js";
import { FROM_LINE, MMDF_DELIMITER, plist, stamp, tenexLeader } from "./framing.js";

const QUOTED = ["From: bo@example.org", "Date: 4 Apr 83 0900-PST", "Subject: Quoted", "", "Hi"];

const PASSAGES = [
  ["At noon?"],
  [""],
  ["From here on, it is prose."],
  [">From an older mbox"],
  [FROM_LINE, ...QUOTED],
  [FROM_LINE, "", ...QUOTED],
  [`>${FROM_LINE}`, ...QUOTED],
  [`no newline${FROM_LINE}`, ...QUOTED],
  [`\f${FROM_LINE}`, ...QUOTED],
  [...stamp(80, 0).split("\r", 2), ...QUOTED],
  [tenexLeader(80, 1), ...QUOTED],
  ["\x1f"],
  ["\x1f", ...QUOTED, "\x1f"],
  ["In Emacs \x1f is a key."],
  ["\x04", ...QUOTED],
  ["BABYL OPTIONS:", "Version: 5"],
  ["\x1f\f", "1,,", "*** EOOH ***", ...QUOTED],
  ["*** EOOH ***", ...QUOTED],
  [MMDF_DELIMITER, ...QUOTED, MMDF_DELIMITER],
  [...plist(1), "80", ...QUOTED],
  ["BD@SU-AI 04/04/78 09:00:00 Re: Quoted", "Hi"],
  QUOTED,
  ["\f"],
];

const SENDERS = [
  ...["ann@example.org", "ABR at MIT-MC (Ann Roe)", "Ann Roe at CMU-10A", "Roe.pa"],
  ...["Ann Roe:Lab:Example", "ROE@MIT-OZ@MIT-MC", "alpha!beta!roe", '"Roe, Ann" <ABR@MIT-MC>'],
];
const DATES = [
  "Tue, 5 Apr 1983 11:41:35 -0800",
  "5 APR 1983 1141-PST",
  "April 6, 1983 3:41 pm EST",
];
const IDS = ["<1@example.org>", "<[MIT-MC].123456.830405.ABR>", "<4231.629.XYzi at Other-Host>"];

const header: Arbitrary<string[]> = fc.oneof(
  { withCrossShrink: true },
  fc
    .tuple(
      fc.constantFrom(...SENDERS),
      fc.constantFrom(...DATES),
      fc.constantFrom(...IDS),
      fc.nat(99),
    )
    .map(([from, date, id, number]) => [
      `From: ${from}`,
      `Date: ${date}`,
      `Message-ID: ${id}`,
      `Subject: Lunch ${number}`,
      "",
    ]),
  fc
    .nat(99)
    .map((number) => [`ABR@MIT-AI 04/05/78 11:41:35 Re: Lunch ${number}`, "To: BD at SU-AI"]),
);

/** Only passages that `canHold` allows are used. */
export function oldMessage(canHold: (text: string) => boolean): Arbitrary<MessageSample> {
  const passage = fc.constantFrom(...PASSAGES.filter((lines) => canHold(`${lines.join("\n")}\n`)));
  return fc
    .tuple(header, fc.array(passage, { maxLength: 5 }), fc.constantFrom("\n", "\r\n", "\r"))
    .map(([fields, passages, newline]) => {
      const body = ["Hello,", ...passages.flat(), ""];
      return {
        bytes: fromByteString([...fields, ...body].join(newline)),
        expected: { text: body.join("\n"), html: null, attachments: [] },
      };
    });
}
