import { ANCHOR_PROPERTY } from "../../../document/known-properties.js";

/** The properties of the nodes that `fromMail` makes. All have strings for values. */
export const MAIL_PROPS = {
  /** On each message's heading. It is unique in the document, and comes from the message alone. */
  anchor: ANCHOR_PROPERTY,
  subject: "Subject",
  /** The authors' names and addresses. */
  from: "From",
  /** The first author's address, or else their name. */
  sender: "Sender",
  /** As `1983-04-05`, on the writer's clock. Absent if unknown. */
  day: "Day",
  /** In the form of ISO 8601, in UTC. Absent if unknown. */
  date: "Date",
  /** On the note that says where a message came from, if that is known. */
  file: "File",
  offset: "Offset",
} as const;
