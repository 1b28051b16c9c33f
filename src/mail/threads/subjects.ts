// Subjects, without the marks that replies, forwards and mailing lists add to them.

import type { MailHeaders } from "../headers.js";

interface BaseSubject {
  /** In one case and one normal form, for comparing. */
  key: string;
  /** Whether it was marked as a reply or a forward. */
  isReply: boolean;
  /** The first such mark before it, such as `RE:`. */
  firstMark?: string | undefined;
}

const BLOB = String.raw`\[[^[\]]*\] ?`;
const RFC_LEADER = new RegExp(`^(?: |(${BLOB})|((?:RE|FWD?) ?(?:${BLOB})?:))`);
// What mail programs write in other languages.
const REPLY =
  "RE|AW|SV|VS|ANTW|ANTWORT|ODP|RES|RIF|R|YNT|VÁ|BLS|ATB|ΑΠ|ΣΧΕΤ|ОТВ|ОТВЕТ|השב|رد|回复|回覆|答复|答覆|返信|답장|회신".normalize(
    "NFKD",
  );
const FORWARD = "FWD?|WG|TR|RV|ENC|VB|DOORST|转发|轉寄|転送";
// A count may follow the mark: `Re[2]:`, `Re^2:`, `Re(2):`.
const COUNT = String.raw` ?(?:${BLOB}|\^?\d+|\(\d+\))?:`;
const ANY_LEADER = new RegExp(`^(?: |(${BLOB})|((?:${REPLY}|${FORWARD})${COUNT}))`);
const REPLY_MARK = new RegExp(`^(?:${REPLY})${COUNT}`);
const FIRST_MODERN_YEAR = 1990;
const FORWARD_TRAILER = "(FWD)";
const FORWARD_OPENER = "[FWD:";

/** The base subject of a message in any language. Here a forward is no reply. */
export function subjectOf(headers: MailHeaders): BaseSubject {
  const { key, firstMark = "" } = baseSubject(headers.subject ?? "", ANY_LEADER);
  // On the ARPANET a reply often just repeated the subject, and had no ids to cite.
  const isOld = !!headers.date && headers.date.date.getUTCFullYear() < FIRST_MODERN_YEAR;
  const isOldReply = isOld && (headers.messageId === null || !!headers.get("in-reply-to"));
  return { key, isReply: REPLY_MARK.test(firstMark) || isOldReply };
}

/** The base subject of RFC 5256, section 2.1. */
export function baseSubject(subject: string, leaders = RFC_LEADER): BaseSubject {
  let key = subject
    .normalize("NFKD")
    .toUpperCase()
    .replace(/[ \t\r\n]+/g, " ");
  let isReply = false;
  let firstMark: string | undefined;
  for (;;) {
    for (key = key.trimEnd(); key.endsWith(FORWARD_TRAILER); isReply = true) {
      key = key.slice(0, -FORWARD_TRAILER.length).trimEnd();
    }
    for (let found; (found = leaders.exec(key));) {
      const [leader, blob, mark] = found;
      if (blob === key) break;
      isReply ||= mark !== undefined;
      firstMark ??= mark;
      key = key.slice(leader.length);
    }
    if (!key.startsWith(FORWARD_OPENER) || !key.endsWith("]")) return { key, isReply, firstMark };
    key = key.slice(FORWARD_OPENER.length, -1);
    isReply = true;
  }
}
