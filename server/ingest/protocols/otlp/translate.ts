import type { ErrorInput } from '../../../engine/event/error-input.js';
import { readLevel, type Level } from '../../../engine/event/level.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { LIMITS } from '../../../lib/limits.js';
import {
  fieldsAsText,
  fieldsIn,
  listIn,
  numberIn,
  textIn,
  withoutEmpty,
  type Fields,
} from '../loose.js';
import { sharedContext } from '../shared-context.js';
import { attributesIn, hasException, labelIn, urlIn, valueIn } from './attributes.js';
import { logPassage, spanPassage, type Passage } from './passages.js';
import { stackToGroupBy, thrownIn, type Span, type Thrown } from './span-errors.js';

/** Severity numbers run from 1 to 24, four to a name; the first four are "trace". */
const LEVELS: Level[] = ['debug', 'debug', 'info', 'warning', 'error', 'fatal'];
/** Those that have a field of their own, and those that are long and the same for every error. */
const NOT_METADATA =
  /^(?:exception\.(?:type|message|stacktrace)$|service\.(?:name|version)$|deployment\.environment|telemetry\.|process\.(?:command|executable))/;
/** JavaScript's SDK sends an error's `code`, such as ENOENT, in place of its class. */
const ERROR_CODE = /^(?:[A-Z][A-Z\d_]+|-?\d+)$/;

/** Each of so many keeps all that one alone would. */
const FEW_ERRORS = 30;

/** Where a span or a log record came from. */
interface Origin {
  resource: Fields;
  logger: string | undefined;
}

/** Gives the part of a resource or a span that each of its errors keeps. */
type Share = (owner: unknown, read: () => Fields, isShared?: boolean) => Fields;

export interface Translation {
  errors: ErrorInput[];
  /** One for each error. */
  passages: (Passage | undefined)[];
  /** How many were past `most`. */
  leftOut: number;
}

export function translateOtlp(request: Fields, most: number = LIMITS.batchSize): Translation {
  const thrown = thrownIn([...itemsOf(request.resourceSpans, 'scopeSpans', 'spans')]);
  const records = [...itemsOf(request.resourceLogs, 'scopeLogs', 'logRecords')].filter(isError);
  const fromSpans = thrown.slice(0, most);
  const fromLogs = records.slice(0, most - fromSpans.length);
  const kept = fromSpans.length + fromLogs.length;
  // The more errors share a resource or a span, the less of it each keeps.
  const copies = kept > FEW_ERRORS ? kept : 1;
  const shares = new Map<unknown, Fields>();
  const share: Share = (owner, read, isShared = true) => {
    const known = shares.get(owner) ?? sharedContext(read(), isShared ? copies : 1);
    shares.set(owner, known);
    return known;
  };
  return {
    errors: [
      ...fromSpans.map((one) => spanError(one, share)),
      ...fromLogs.map((one) => logError(one, share)),
    ],
    passages: [
      ...fromSpans.map(spanPassage),
      ...fromLogs.map(({ fields }, at) => logPassage(fields, at)),
    ],
    leftOut: thrown.length + records.length - kept,
  };
}

function* itemsOf(groups: unknown, scopes: string, items: string): Generator<Span<Origin>> {
  for (const group of listIn(groups).map(fieldsIn)) {
    const resource = sharedContext(attributesIn(fieldsIn(group.resource).attributes));
    for (const scope of listIn(group[scopes]).map(fieldsIn)) {
      const origin = { resource, logger: textIn(fieldsIn(scope.scope).name)?.slice(0, SIZES.name) };
      for (const item of listIn(scope[items])) yield { fields: fieldsIn(item), origin };
    }
  }
}

function spanError(thrown: Thrown<Origin>, share: Share): ErrorInput {
  const { fields, origin, inner, ancestors, index } = thrown;
  const attributesOf = (span: Span<Origin>) =>
    share(
      span.fields,
      () => attributesIn(span.fields.attributes),
      listIn(span.fields.events).length > 1,
    );
  const [traceId, spanId] = [labelIn(fields.traceId), labelIn(fields.spanId)];
  const innermost = inner.at(-1);
  const attributes = {
    ...(innermost && attributesOf(innermost)),
    ...attributesOf(thrown),
    ...thrown.attributes,
  };
  const [stack, whole] = [stackToGroupBy(thrown), thrown.attributes['exception.stacktrace']];
  const stacks = stack !== textIn(whole) && { 'exception.stacktrace': stack, wholeStack: whole };
  const error = errorOf({ ...attributes, ...stacks, traceId, spanId }, origin, share, 'span');
  return {
    ...error,
    // So that a span which is exported again is stored once.
    id: traceId && spanId && `${traceId}:${spanId}:${index}`,
    timestamp: numberIn(thrown.timeUnixNano) || undefined,
    transaction: labelIn(fields.name),
    url:
      urlIn(attributesOf(thrown)) ??
      error.url ??
      ancestors.map((span) => urlIn(attributesOf(span))).find(Boolean),
  };
}

function isError({ fields }: Span<Origin>): boolean {
  const level = levelOf(fields);
  return level === 'error' || level === 'fatal' || hasException(attributesIn(fields.attributes));
}

function logError({ fields: record, origin }: Span<Origin>, share: Share): ErrorInput {
  const attributes = attributesIn(record.attributes);
  const isThrown = hasException(attributes);
  const body = valueIn(record.body);
  const text =
    textIn(body) ?? textIn(fieldsIn(body).message ?? fieldsIn(body).msg) ?? fieldsAsText(body);
  const { traceId, spanId } = record;
  const logMessage = isThrown || typeof body === 'object' ? body : undefined;
  return {
    ...errorOf({ ...attributes, traceId, spanId, logMessage }, origin, share, 'log'),
    ...(!isThrown && { message: text }),
    level: levelOf(record),
    timestamp: numberIn(record.timeUnixNano) || numberIn(record.observedTimeUnixNano) || undefined,
  };
}

function levelOf({ severityNumber, severityText }: Fields): Level | undefined {
  // Protobuf's own JSON writers give the number by its name.
  const named = /^SEVERITY_NUMBER_(TRACE|DEBUG|INFO|WARN|ERROR|FATAL)/.exec(
    textIn(severityNumber) ?? '',
  )?.[1];
  return (
    LEVELS[Math.ceil((numberIn(severityNumber) ?? 0) / 4) - 1] ??
    readLevel(named ?? textIn(severityText) ?? '')
  );
}

function errorOf(
  own: Fields,
  { resource, logger }: Origin,
  share: Share,
  mechanism: string,
): ErrorInput {
  const first = (...names: string[]) =>
    names.map((name) => textIn(own[name] ?? resource[name])).find(Boolean);
  const stack = textIn(own['exception.stacktrace']);
  const type = first('exception.type');
  const isCode = type !== undefined && ERROR_CODE.test(type) && stack?.includes('\n    at ');
  // Python's SDK has sent the bare class where its trace prints the module too.
  const isPrintedBetter =
    isCode || (type !== undefined && stack?.includes(`.${type.slice(0, 200)}: `));
  const language = first('telemetry.sdk.language');
  return {
    type: isPrintedBetter ? undefined : type,
    message: textIn(own['exception.message']),
    stack,
    platform: language === 'webjs' ? 'javascript' : language,
    logger,
    url: urlIn(own) ?? urlIn(resource),
    app: first('service.name'),
    release: first('service.version'),
    environment: first('deployment.environment.name', 'deployment.environment'),
    userId: first('user.id', 'enduser.id'),
    tags: {
      sdk: first('telemetry.sdk.name') ?? 'opentelemetry',
      mechanism,
      server_name: first('host.name'),
    },
    metadata: withoutEmpty({
      ...share(resource, () => metadataOf(resource)),
      ...metadataOf(own),
      code: isCode ? type : own.code,
    }),
  };
}

function metadataOf(attributes: Fields): Fields {
  return Object.fromEntries(
    Object.entries(attributes).filter(([name]) => !NOT_METADATA.test(name)),
  );
}
