import type { Address } from "../addresses/address-list.js";
import type { Mailbox } from "../addresses/named-address.js";

/** The mailboxes of an address list in order, with each group replaced by its members. */
export function flattenAddresses(list: readonly Address[]): Mailbox[] {
  return list.flatMap((entry) => ("group" in entry ? entry.members : entry));
}
