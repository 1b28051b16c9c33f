import {
  headLength,
  partsOf,
  propsLink,
  sealOf,
  writeHead,
  type Head,
  type Link,
} from "../../format/log-header.js";

/** A segment whose body is written, behind room for its head. */
export interface Headless {
  bytes: Uint8Array<ArrayBuffer>;
  path: readonly number[];
}

/** Writes each head of a log, with its links to those before. */
export class HeadChain {
  /** The latest head last, and before each the one that it jumps to. */
  private readonly jumps: Head[];

  constructor(jumps: readonly Head[] = []) {
    this.jumps = [...jumps];
  }

  get last(): Head | undefined {
    return this.jumps.at(-1);
  }

  /** Fills in the head, which makes the segment the log's next. */
  add({ bytes, path }: Headless, closes: boolean): Uint8Array<ArrayBuffer> {
    const { last } = this;
    const none: Link = { offset: 0, crc: 0 };
    const body = bytes.subarray(headLength(path.length));
    const { data, control } = partsOf(body, path.length);
    const head = writeHead(bytes, {
      closes,
      offset: last?.end ?? 0,
      number: last ? last.number + 1 : 0,
      bodyLength: body.length,
      seal: sealOf(body),
      dataTotal: (last?.dataTotal ?? 0) + data,
      controlTotal: (last?.controlTotal ?? 0) + control,
      previous: linkTo(last ?? none),
      jump: linkTo(this.takeJump() ?? none),
      props: last ? propsLink(last) : none,
      path,
    });
    this.jumps.push(head);
    return bytes;
  }

  /** Skew binary: two jumps of one length, and the step to them, make the next longer jump. */
  private takeJump(): Head | undefined {
    const { jumps } = this;
    const [far, middle, near] = jumps.slice(-3);
    if (near && near.number - middle.number === middle.number - far.number) jumps.length -= 2;
    return jumps.at(-1);
  }
}

/** A head that held the one before would keep them all in memory. */
function linkTo({ offset, crc }: Link): Link {
  return { offset, crc };
}
