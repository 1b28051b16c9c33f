export interface BaseSubject {
  /** In one case and one normal form, for comparing. */
  key: string;
  /** Whether it was marked as a reply or a forward. */
  isReply: boolean;
}

const BLOB = String.raw`\[[^[\]]*\] ?`;
const LEADER = new RegExp(`^(?: |(${BLOB})|((?:RE|FWD?) ?(?:${BLOB})?:))`);
const FORWARD_TRAILER = "(FWD)";
const FORWARD_OPENER = "[FWD:";

/** The base subject of RFC 5256, section 2.1. */
export function baseSubject(subject: string): BaseSubject {
  let key = subject
    .normalize("NFKD")
    .toUpperCase()
    .replace(/[ \t\r\n]+/g, " ");
  let isReply = false;
  for (;;) {
    for (key = key.trimEnd(); key.endsWith(FORWARD_TRAILER); isReply = true) {
      key = key.slice(0, -FORWARD_TRAILER.length).trimEnd();
    }
    for (let found; (found = LEADER.exec(key));) {
      const [leader, blob, mark] = found;
      if (blob === key) break;
      isReply ||= mark !== undefined;
      key = key.slice(leader.length);
    }
    if (!key.startsWith(FORWARD_OPENER) || !key.endsWith("]")) return { key, isReply };
    key = key.slice(FORWARD_OPENER.length, -1);
    isReply = true;
  }
}
