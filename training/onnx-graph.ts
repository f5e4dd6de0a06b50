import protobuf from 'protobufjs';

/** The fields of ONNX's messages that a small graph needs, under their numbers in the standard. */
const { root } = protobuf.parse(`
  syntax = "proto2";
  message Model { optional int64 irVersion = 1; optional Graph graph = 7; repeated Opset opsets = 8; }
  message Opset { optional int64 version = 2; }
  message Graph {
    repeated Node nodes = 1; optional string name = 2; repeated Tensor constants = 5;
    repeated Port inputs = 11; repeated Port outputs = 12;
  }
  message Node {
    repeated string inputs = 1; repeated string outputs = 2; optional string operator = 4;
    repeated Attribute attributes = 5;
  }
  message Attribute { optional string name = 1; optional int64 integer = 3; optional int32 kind = 20; }
  message Tensor {
    repeated int64 dims = 1; optional int32 element = 2; optional string name = 8; optional bytes bytes = 9;
  }
  message Port { optional string name = 1; optional Type type = 2; }
  message Type { optional TensorType tensor = 1; }
  message TensorType { optional int32 element = 1; optional Shape shape = 2; }
  message Shape { repeated Dimension dims = 1; }
  message Dimension { optional int64 size = 1; optional string name = 2; }
`);

export const ELEMENT = { float: 1, int8: 3, int32: 6, int64: 7 };
const INTEGER_ATTRIBUTE = 2;

interface Port {
  name: string;
  element: number;
  /** A name stands for a size that varies. */
  dims: (number | string)[];
}

export interface Graph {
  inputs: Port[];
  outputs: Port[];
  constants: { name: string; element: number; dims: number[]; values: ArrayBufferView }[];
  nodes: {
    operator: string;
    inputs: string[];
    outputs: string[];
    attributes?: Record<string, number>;
  }[];
}

function describePort({ name, element, dims }: Port) {
  const shape = {
    dims: dims.map((dim) => (typeof dim === 'string' ? { name: dim } : { size: dim })),
  };
  return { name, type: { tensor: { element, shape } } };
}

/** Gives the bytes of an ONNX file, with operator set 13. */
export function encodeGraph({ inputs, outputs, constants, nodes }: Graph): Uint8Array {
  const graph = {
    name: 'encoder',
    inputs: inputs.map(describePort),
    outputs: outputs.map(describePort),
    constants: constants.map(({ values, ...tensor }) => ({
      ...tensor,
      bytes: new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
    })),
    nodes: nodes.map(({ attributes = {}, ...node }) => ({
      ...node,
      attributes: Object.entries(attributes).map(([name, integer]) => ({
        name,
        integer,
        kind: INTEGER_ATTRIBUTE,
      })),
    })),
  };
  return root
    .lookupType('Model')
    .encode({ irVersion: 7, opsets: [{ version: 13 }], graph })
    .finish();
}
