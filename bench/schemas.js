// A document as an Avro type and as a Protocol Buffers message. Values are strings: see inputs.js.
import avro from "avsc";
import protobuf from "protobufjs";

const optional = (name, type) => ({ name, type: ["null", type], default: null });
const list = (items) => ({ type: "array", items });
const record = (name, fields) => ({ type: "record", name, fields });
const field = (name, type) => ({ name, type });

const property = record("Property", [field("name", "string"), field("value", "string")]);
const run = record("Run", [field("length", "int"), field("looks", "string")]);
const charProps = record("CharProps", [field("length", "int"), field("props", list("Property"))]);
const node = record("Node", [
  field("text", "string"),
  optional("format", "string"),
  optional("comment", "boolean"),
  optional("runs", list(run)),
  optional("props", list(property)),
  optional("charProps", list(charProps)),
  optional("children", list("Node")),
]);

export const avroDocument = avro.Type.forSchema(record("Document", [field("root", node)]));

export const protobufDocument = protobuf
  .parse(
    `syntax = "proto3";
    message Property { string name = 1; string value = 2; }
    message Run { uint32 length = 1; string looks = 2; }
    message CharProps { uint32 length = 1; repeated Property props = 2; }
    message Node {
      string text = 1;
      string format = 2;
      bool comment = 3;
      repeated Run runs = 4;
      repeated Property props = 5;
      repeated CharProps charProps = 6;
      repeated Node children = 7;
    }
    message Document { Node root = 1; }`,
  )
  .root.lookupType("Document");
