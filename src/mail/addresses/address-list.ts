import { checkValue } from "../folding.js";
import { splitList } from "./list-items.js";
import { type Mailbox, readMailboxes, readPhrase } from "./named-address.js";
import { hidePeriodNames } from "./period-names.js";
import { readPlainList } from "./plain-list.js";
import { type Report, reporter, type ValueOptions } from "../problem.js";
import { asWritten, type FieldToken, tokenize } from "../tokens.js";

/** A named list of recipients, which may be empty. */
export interface Group {
  /** The group's name, decoded. */
  group: string;
  /** Its mailboxes, with those of any group inside it. */
  members: Mailbox[];
}

/** An entry of an address list. `"group" in entry` tells the two apart. */
export type Address = Mailbox | Group;

// Relays added their name to anything: `Editors: ;@SU-SCORE`.
const HOST_ALONE = /^(?:@ ?|at )[\w.-]+$/;

/**
 * Reads the value of a field such as From or To, in the syntax of RFC 5322, 822 or 733, or of
 * Grapevine or XNS. An address that it cannot read is kept as written.
 *
 * An unquoted comma may belong to a name, as in `Roe, Ann <ann@example.org>`. But old mail has
 * recipients with no host, so `Doe, Ann Roe <ROE at MIT-MC>` and `root, Ann Roe <ann@example.org>`
 * are each two. The members of a group inside a group go to the outer one, TENEX's `LISP USERS:` is
 * an empty group, and ITS's comment `(Sent by BD)` is no name. Encoded words are never an address.
 */
export function parseAddressList(text: string, options?: ValueOptions): Address[] {
  const report = reporter(options);
  const plain = readPlainList(checkValue(text), report);
  return plain ?? readAnyList(tokenize(text, report, { hide: hidePeriodNames }), report);
}

function readAnyList(all: FieldToken[], report: Report): Address[] {
  const list: Address[] = [];
  let members: Address[] = list;
  // RFC 733 lets groups nest. This counts the open ones that a semicolon will close.
  let depth = 0;
  let followsGroup = false;

  for (const { tokens, end, unclosed } of splitList(all)) {
    const isGroupHost = followsGroup && HOST_ALONE.test(asWritten(tokens));
    followsGroup = end === ";";
    if (end === ":") {
      if (unclosed) report("BAD_ADDRESS_LIST", "A group has no closing ;", asWritten(tokens));
      if (depth === 0) {
        const group: Group = { group: readPhrase(tokens, report), members: [] };
        list.push(group);
        members = group.members;
      }
      if (!unclosed) depth++;
      continue;
    }
    if (isGroupHost) report("BAD_ADDRESS_LIST", "A host follows a group", asWritten(tokens));
    else for (const mailbox of readMailboxes(tokens, report)) members.push(mailbox);
    if (end !== ";") continue;
    if (depth === 0) report("BAD_ADDRESS_LIST", "A ; closes no group", `${asWritten(tokens)};`);
    else if (--depth === 0) members = list;
  }
  return list;
}
