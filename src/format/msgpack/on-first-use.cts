// What `#msgpack` is on Node. Few documents have file properties, and loading the library would
// take a third of the time that importing this package takes.

import type * as msgpack from "@msgpack/msgpack";

let library: typeof msgpack | undefined;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- nothing else loads synchronously
const load = (): typeof msgpack => (library ??= require("@msgpack/msgpack") as typeof msgpack);

const decoderClass = (): typeof msgpack.Decoder => load().Decoder;
const encoderClass = (): typeof msgpack.Encoder => load().Encoder;
const extDataClass = (): typeof msgpack.ExtData => load().ExtData;

export = { decoderClass, encoderClass, extDataClass };
