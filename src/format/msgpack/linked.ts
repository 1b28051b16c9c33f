// What `#msgpack` is in a user's bundle, which keeps only the classes that are used.

import { Decoder, Encoder, ExtData } from "@msgpack/msgpack";

export const decoderClass = (): typeof Decoder => Decoder;
export const encoderClass = (): typeof Encoder => Encoder;
export const extDataClass = (): typeof ExtData => ExtData;
