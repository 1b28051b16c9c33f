// Problems: how the parsers report malformed mail, in place of throwing.

/** The kinds of fault in mail. A code keeps its meaning in later releases, which may add others. */
export type MailProblemCode =
  // The header block
  | "NOT_A_FIELD"
  | "BAD_FIELD_NAME"
  | "BAD_FOLDING"
  | "NO_BLANK_LINE"
  | "DUPLICATE_FIELD"
  | "NOT_UTF8"
  // One field's value
  | "BAD_TOKEN"
  | "BAD_ADDRESS"
  | "BAD_DISPLAY_NAME"
  | "BAD_ADDRESS_LIST"
  | "BAD_DATE"
  | "UNKNOWN_ZONE"
  | "WRONG_WEEKDAY"
  | "BAD_MESSAGE_ID"
  | "BAD_MEDIA_TYPE"
  | "BAD_PARAMETER"
  | "BAD_ENCODING"
  | "UNKNOWN_CHARSET"
  | "WRONG_CHARSET"
  | "BAD_LIST_ID"
  | "BAD_AUTHENTICATION_RESULT"
  // A body
  | "BAD_BOUNDARY"
  | "UNKNOWN_ENCODING"
  | "BAD_TEXT"
  | "DEEP_HTML"
  // A mailbox
  | "BAD_STAMP"
  | "BAD_LENGTH"
  | "MORE_MESSAGES";

/** Something malformed that the parser repaired, kept raw or could not read. */
export interface MailProblem {
  /** The kind of fault. */
  code: MailProblemCode;
  /** What is wrong, for people. */
  message: string;
  /** The text at fault. */
  text: string;
  /** The name of the field that holds it, when it is in a header block's field. */
  field?: string;
  /** Where that field or line starts in the message: in bytes, or UTF-16 units of a string. */
  offset?: number;
}

/** Options for parsing one field's value. */
export interface ValueOptions {
  /** Called with each fault found. By default faults go unreported. */
  onProblem?: ((problem: MailProblem) => void) | undefined;
  /** @internal Takes the place of `onProblem` for callers inside the library. */
  report?: Report;
}

export type Report = (code: MailProblemCode, message: string, text: string) => void;

export const ignore: Report = () => {};

export function reporter(options?: ValueOptions): Report {
  const onProblem = options?.onProblem;
  return onProblem
    ? (code, message, text) => onProblem({ code, message, text })
    : (options?.report ?? ignore);
}
