import type { ErrorInput } from '../../../engine/event/error-input.js';
import { readLevel, type Level } from '../../../engine/event/level.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { enforceLimit } from '../../../lib/limits.js';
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
import { attributesIn, valueIn } from './attributes.js';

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
  /** The part of it that each error keeps. */
  details: Fields;
  logger: string | undefined;
}

/** The more errors share a resource or a span, the less of it each keeps. So they are counted first. */
export function translateOtlp(request: Fields): ErrorInput[] {
  const errors = errorsIn(request, 1);
  return errors.length > FEW_ERRORS ? errorsIn(request, errors.length) : errors;
}

function errorsIn(request: Fields, copies: number): ErrorInput[] {
  const errors: ErrorInput[] = [];
  // Each error gets a copy of its resource and span, so the count is checked as it grows.
  const add = (error: ErrorInput) =>
    enforceLimit('batchSize', errors.push(error), 'The request has too many errors');

  for (const [span, origin] of itemsOf(request.resourceSpans, 'scopeSpans', 'spans', copies)) {
    const events = listIn(span.events)
      .map(fieldsIn)
      .filter(({ name }) => name === 'exception');
    if (events.length === 0) continue;
    const { traceId, spanId, name } = span;
    const shared = sharedContext(
      {
        traceId,
        spanId,
        name,
        attributes: attributesIn(span.attributes),
      },
      events.length > 1 ? copies : 1,
    );
    for (const [index, event] of events.entries()) add(spanError(shared, event, index, origin));
  }
  for (const [record, origin] of itemsOf(request.resourceLogs, 'scopeLogs', 'logRecords', copies)) {
    const error = logError(record, origin);
    if (error) add(error);
  }
  return errors;
}

function* itemsOf(
  groups: unknown,
  scopes: string,
  items: string,
  copies: number,
): Generator<[Fields, Origin]> {
  for (const group of listIn(groups).map(fieldsIn)) {
    const resource = sharedContext(attributesIn(fieldsIn(group.resource).attributes));
    const details = sharedContext(metadataOf(resource), copies);
    for (const scope of listIn(group[scopes]).map(fieldsIn)) {
      const origin = {
        resource,
        details,
        logger: textIn(fieldsIn(scope.scope).name)?.slice(0, SIZES.name),
      };
      for (const item of listIn(scope[items])) yield [fieldsIn(item), origin];
    }
  }
}

function spanError(span: Fields, event: Fields, index: number, origin: Origin): ErrorInput {
  const attributes = { ...fieldsIn(span.attributes), ...attributesIn(event.attributes) };
  const [traceId, spanId] = [textIn(span.traceId), textIn(span.spanId)];
  return {
    ...errorOf({ ...attributes, traceId, spanId }, origin, 'span'),
    // So that a span which is exported again is stored once.
    id: traceId && spanId && `${traceId}:${spanId}:${index}`,
    timestamp: numberIn(event.timeUnixNano) || undefined,
    transaction: textIn(span.name),
  };
}

function logError(record: Fields, origin: Origin): ErrorInput | undefined {
  const attributes = attributesIn(record.attributes);
  const level = levelOf(record);
  const hasException = ['type', 'message', 'stacktrace'].some(
    (name) => attributes[`exception.${name}`],
  );
  if (!hasException && level !== 'error' && level !== 'fatal') return undefined;

  const body = valueIn(record.body);
  const text =
    textIn(body) ?? textIn(fieldsIn(body).message ?? fieldsIn(body).msg) ?? fieldsAsText(body);
  const { traceId, spanId } = record;
  const logMessage = hasException || typeof body === 'object' ? body : undefined;
  return {
    ...errorOf({ ...attributes, traceId, spanId, logMessage }, origin, 'log'),
    ...(!hasException && { message: text }),
    level,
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
  { resource, details, logger }: Origin,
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
    url: first('url.full', 'http.url'),
    app: first('service.name'),
    release: first('service.version'),
    environment: first('deployment.environment.name', 'deployment.environment'),
    userId: first('user.id', 'enduser.id'),
    tags: {
      sdk: first('telemetry.sdk.name') ?? 'opentelemetry',
      mechanism,
      server_name: first('host.name'),
    },
    metadata: withoutEmpty({ ...details, ...metadataOf(own), code: isCode ? type : own.code }),
  };
}

function metadataOf(attributes: Fields): Fields {
  return Object.fromEntries(
    Object.entries(attributes).filter(([name]) => !NOT_METADATA.test(name)),
  );
}
