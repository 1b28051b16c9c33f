import { type Address, parseAddressList } from "../addresses/address-list.js";
import type { Mailbox } from "../addresses/named-address.js";
import { reporter } from "../problem.js";
import { joinTight, tokenize } from "../tokens.js";
import { isModernAddress, modernAddress, NO_HOST } from "./address-words.js";

/** A source route, or an empty entry. */
const OBSOLETE_LIST = /<[@,]|^,|,,|,$/;

/** Whether each address stands in the text just as it was read, and each group is closed. */
export function isModernList(text: string, list: Address[]): boolean {
  const tokens = tokenize(text, reporter());
  const tight = joinTight(tokens);
  const groups = list.filter((entry) => "group" in entry).length;
  const count = (kind: string): number => tokens.filter((token) => token.kind === kind).length;
  if (count(":") !== groups || count(";") !== groups || OBSOLETE_LIST.test(tight)) return false;
  const mailboxes = list.flatMap((entry) => ("group" in entry ? entry.members : entry));
  // A dot outside the addresses is in a name that lacks its quotes.
  const dots = mailboxes.reduce((sum, { address }) => sum + address.split(".").length - 1, 0);
  // Python's parser fails on a comment after a group.
  const endsInComment = tokens.some(({ kind, after }) => kind === ";" && after.includes("("));
  if (count(".") > dots || endsInComment) return false;
  const standsIn = (written: string): boolean => {
    let at = 0;
    return mailboxes.every(({ address }) => (at = written.indexOf(address, at)) >= 0);
  };
  const areModern = mailboxes.every(({ address }) => isModernAddress(address));
  return areModern && count("@") === mailboxes.length && standsIn(text) && standsIn(tight);
}

/** The list in today's syntax, in which a name with no address can only be an empty group. */
export function modernList(list: Address[]): Address[] {
  return list.flatMap((entry): Address[] => {
    if ("group" in entry) return [{ ...entry, members: entry.members.flatMap(modernMailboxes) }];
    return modernMailboxes(entry).map((mailbox) =>
      mailbox.address === "" && mailbox.name !== ""
        ? { group: mailbox.name, members: [] }
        : mailbox,
    );
  });
}

function modernMailboxes({ name, address }: Mailbox): Mailbox[] {
  if (address === "") return addressesIn(name) ?? [{ name, address }];
  const modern = modernAddress(address);
  return [{ name, address: isModernAddress(modern) ? modern : `${modern}@${NO_HOST}` }];
}

/** Some mailers encode a whole field, which leaves its addresses inside what reads as a name. */
function addressesIn(name: string): Mailbox[] | undefined {
  const list = parseAddressList(name).flatMap((entry) =>
    "group" in entry ? entry.members : entry,
  );
  return list.length > 0 && list.every(({ address }) => isModernAddress(address))
    ? list
    : undefined;
}
