// A generator of header blocks, each with what it means.

import fc, { type Arbitrary } from "fast-check";
import type { HeaderField } from "../mail/header-block.js";
import type { DecodedHeaders } from "../mail/headers.js";
import { combine, mostly, upTo } from "./choices.js";
import * as values from "./header-values.js";

/** Options of {@link headerBlockArbitrary}. */
export interface HeaderBlockArbitraryOptions {
  /**
   * Also write the dates and addresses of ARPANET and Xerox mail, and end lines with a bare CR.
   * Default true. Without them, a block has only forms that are in use today.
   */
  historical?: boolean | undefined;
}

/** A well-formed header block, and what it means. */
export interface HeaderBlockSample {
  /** The block, with the blank line that ends it. */
  text: string;
  /** Its fields, in order. */
  fields: HeaderField[];
  /** What `parseHeaders` should decode. A field that the block lacks has no entry. */
  expected: Partial<DecodedHeaders>;
}

/**
 * Header blocks paired with their meaning, which is built alongside the text and owes nothing to
 * the parser. They shrink towards one short field on one line.
 */
export function headerBlockArbitrary(
  options: HeaderBlockArbitraryOptions = {},
): Arbitrary<HeaderBlockSample> {
  const { historical = true } = options;
  const fields = fc.uniqueArray(fc.tuple(anyField(historical), upTo(3, fc.nat(12))), {
    minLength: 1,
    maxLength: 10,
    selector: ([{ name }]) => name,
  });
  return combine([fields, newlineArbitrary(historical)], (all, newline) => {
    const sample: HeaderBlockSample = { text: "", fields: [], expected: {} };
    for (const [{ name, text, value }, places] of all) {
      const raw = `${name}: ${fold(text, places, newline)}`;
      sample.text += raw + newline;
      sample.fields.push({ name, value: text, raw });
      if (!name.startsWith("X-")) Object.assign(sample.expected, { [keyOf(name)]: value });
    }
    sample.text += newline;
    return sample;
  });
}

export function newlineArbitrary(historical: boolean): Arbitrary<string> {
  return fc.constantFrom("\r\n", "\n", ...(historical ? ["\r"] : []));
}

function anyField(historical: boolean): Arbitrary<values.Written<unknown> & { name: string }> {
  const addresses = values.addressList(historical);
  const [subject, ...others] = Object.entries<Arbitrary<values.Written<unknown>>>({
    Subject: values.subject,
    From: values.mailboxList(historical),
    To: addresses,
    Cc: addresses,
    Bcc: addresses,
    "Reply-To": addresses,
    Date: values.date(historical),
    "Message-ID": values.messageId,
    "In-Reply-To": values.messageIds,
    References: values.messageIds,
    "Content-Type": values.contentType,
  }).map(([name, written]) => written.map((it) => ({ name, ...it })));
  const unknown = combine([values.word, values.plainText], (name, text) => {
    return { name: `X-${name}`, text, value: text };
  });
  return mostly(subject, 1, ...others, unknown);
}

/** Such as `inReplyTo` for `In-Reply-To`. */
function keyOf(name: string): string {
  return name.toLowerCase().replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Starts a new line at each of the text's spaces whose number is in `places`. */
function fold(text: string, places: number[], newline: string): string {
  let place = 0;
  return text.replaceAll(" ", () => (places.includes(place++) ? `${newline} ` : " "));
}
