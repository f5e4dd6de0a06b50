import protobuf from 'protobufjs/minimal.js';
import { enforceLimit } from '../../../lib/limits.js';
import { messageOf, Refusal } from '../../../lib/refusal.js';
import type { Fields } from '../loose.js';

type Scalar = 'string' | 'bool' | 'int' | 'double' | 'time' | 'id';
type Field = [name: string, type: Scalar | MessageName, isRepeated?: true];
type MessageName =
  | 'logs'
  | 'resourceLogs'
  | 'scopeLogs'
  | 'logRecord'
  | 'traces'
  | 'resourceSpans'
  | 'scopeSpans'
  | 'span'
  | 'event'
  | 'resource'
  | 'scope'
  | 'keyValue'
  | 'value'
  | 'array'
  | 'keyValues';

/** The fields that Sheaf reads, by number, under the names that they have in OTLP's JSON. */
const MESSAGES: Record<MessageName, Record<number, Field>> = {
  logs: { 1: ['resourceLogs', 'resourceLogs', true] },
  resourceLogs: { 1: ['resource', 'resource'], 2: ['scopeLogs', 'scopeLogs', true] },
  scopeLogs: { 1: ['scope', 'scope'], 2: ['logRecords', 'logRecord', true] },
  logRecord: {
    1: ['timeUnixNano', 'time'],
    2: ['severityNumber', 'int'],
    3: ['severityText', 'string'],
    5: ['body', 'value'],
    6: ['attributes', 'keyValue', true],
    9: ['traceId', 'id'],
    10: ['spanId', 'id'],
    11: ['observedTimeUnixNano', 'time'],
  },
  traces: { 1: ['resourceSpans', 'resourceSpans', true] },
  resourceSpans: { 1: ['resource', 'resource'], 2: ['scopeSpans', 'scopeSpans', true] },
  scopeSpans: { 1: ['scope', 'scope'], 2: ['spans', 'span', true] },
  span: {
    1: ['traceId', 'id'],
    2: ['spanId', 'id'],
    4: ['parentSpanId', 'id'],
    5: ['name', 'string'],
    9: ['attributes', 'keyValue', true],
    11: ['events', 'event', true],
  },
  event: {
    1: ['timeUnixNano', 'time'],
    2: ['name', 'string'],
    3: ['attributes', 'keyValue', true],
  },
  resource: { 1: ['attributes', 'keyValue', true] },
  scope: { 1: ['name', 'string'] },
  keyValue: { 1: ['key', 'string'], 2: ['value', 'value'] },
  value: {
    1: ['stringValue', 'string'],
    2: ['boolValue', 'bool'],
    3: ['intValue', 'int'],
    4: ['doubleValue', 'double'],
    5: ['arrayValue', 'array'],
    6: ['kvlistValue', 'keyValues'],
  },
  array: { 1: ['values', 'value', true] },
  keyValues: { 1: ['values', 'keyValue', true] },
};

const VARINT = 0;
const FIXED_64 = 1;
const DELIMITED = 2;

const SCALARS: Record<Scalar, [wireType: number, read: (reader: protobuf.Reader) => unknown]> = {
  string: [DELIMITED, (reader) => Buffer.from(reader.bytes()).toString()],
  id: [DELIMITED, (reader) => Buffer.from(reader.bytes()).toString('hex')],
  bool: [VARINT, (reader) => reader.bool()],
  int: [VARINT, (reader) => String(reader.int64() as unknown)],
  double: [FIXED_64, (reader) => reader.double()],
  time: [FIXED_64, (reader) => reader.fixed32() + reader.fixed32() * 2 ** 32],
};

function isScalar(type: Field[1]): type is Scalar {
  return type in SCALARS;
}

/** An empty message takes two bytes to send and far more to hold, so a generated decoder is not safe here. */
export function decodeRequest(body: Buffer, signal: 'logs' | 'traces'): Fields {
  const reader = protobuf.Reader.create(body);
  let messages = 0;

  function decode(type: MessageName, end: number, depth: number): Fields {
    enforceLimit('nesting', depth, 'The body is nested too deeply');
    enforceLimit('protobufMessages', (messages += 1), 'The body has too many messages');
    const message: Record<string, unknown> = {};
    while (reader.pos < end) {
      const tag = reader.uint32();
      const [name, kind, isRepeated] = MESSAGES[type][tag >>> 3] ?? [];
      if (!name || !kind || (tag & 7) !== (isScalar(kind) ? SCALARS[kind][0] : DELIMITED)) {
        reader.skipType(tag & 7);
        continue;
      }
      const value = isScalar(kind)
        ? SCALARS[kind][1](reader)
        : decode(kind, reader.uint32() + reader.pos, depth + 1);
      const earlier = message[name];
      if (Array.isArray(earlier)) earlier.push(value);
      else message[name] = isRepeated ? [value] : value;
    }
    if (reader.pos > end) throw new Error('a field runs past the end of its message');
    return message;
  }

  try {
    return decode(signal, body.length, 0);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal('BAD_INPUT', `The body is not valid protobuf: ${messageOf(error)}.`);
  }
}

/** An export response whose `partial_success` has this count and message. */
export function encodePartialSuccess(rejected: number, message: string): Uint8Array {
  const writer = protobuf.Writer.create()
    .uint32((1 << 3) | DELIMITED)
    .fork();
  writer
    .uint32((1 << 3) | VARINT)
    .uint32(rejected)
    .uint32((2 << 3) | DELIMITED)
    .string(message);
  return writer.ldelim().finish();
}

/** A `google.rpc.Status`. OTLP does not use its code. */
export function encodeStatus(message: string): Uint8Array {
  return protobuf.Writer.create()
    .uint32((2 << 3) | DELIMITED)
    .string(message)
    .finish();
}
