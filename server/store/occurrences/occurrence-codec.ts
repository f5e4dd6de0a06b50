import { hash } from 'node:crypto';
import type {
  Circumstances,
  ErrorEvent,
  Frame,
  ReportedError,
  ReportedException,
} from '../../engine/event/error-event.js';
import { levelAt, rankOf } from '../../engine/event/level.js';
import { searchWordsOf } from '../../engine/event/search-words.js';
import { Derivation } from '../../engine/interning/derivation.js';
import { cutAround } from '../../engine/interning/sources.js';
import { interner } from '../../engine/interning/trace-interner.js';
import type { Occurrence } from '../generated/sqlite/client.js';
import { pack, unpack, type Packed } from './packing.js';
import { decodeMarks, encodeMarks, type StoredMarks } from './stored-marks.js';

/** An error as it was reported, and what the plugins noted of it. */
export type StoredError = ReportedError & StoredMarks;

/** The part of an exception that the other occurrences of its bug are likely to have too. */
interface Shared {
  /** Cut where it repeats the message, which varies. */
  stack?: string[];
  frames?: Frame[];
  causes?: Shared[];
}

/** Every occurrence from one build, or one logging call, has the same of these. */
type SharedByError = Pick<ReportedError, 'messageTemplate' | 'debugIds' | 'bundleId' | 'symbols'>;

type Own = Omit<ReportedException, keyof Shared> & { causes?: Own[] };

export type Columns = Packed &
  Omit<Occurrence, 'id' | 'projectId' | 'keyId' | 'traceId' | 'receivedAt' | keyof Packed>;

export interface Trace {
  content: string;
  hash: string;
}

export interface EncodedError {
  columns: Columns;
  trace: Trace | null;
}

/** A stack comes from many builds. Its text is kept once, and a hash for each build. */
const stackTexts = new Derivation<string>();
const hashes = new Derivation<string>();

/** Its words come from `event`, which only an error that is to be stored needs. */
export function encodeError(error: StoredError, event?: ErrorEvent): EncodedError {
  const { metadata, adjustments } = error;
  const { type, message, relation, variables, causes } = ownPart(error);
  const { details, deflated } = pack(
    JSON.stringify({
      type,
      message,
      relation,
      causes,
      platform: error.platform,
      fingerprint: error.fingerprint,
      groupKey: error.groupKey,
      logger: error.logger,
      transaction: error.transaction,
      url: error.url,
      metadata: Object.keys(metadata).length > 0 ? metadata : undefined,
      breadcrumbs: error.breadcrumbs,
      variables,
      adjustments: adjustments.length > 0 ? adjustments : undefined,
    }),
  );
  const { groupedUrl, captures } = encodeMarks(error);
  return {
    columns: {
      senderId: error.id ?? null,
      timestamp: error.timestamp,
      level: rankOf(error.level),
      app: error.app ?? null,
      release: error.release ?? null,
      environment: error.environment ?? null,
      userId: error.userId ?? null,
      groupedUrl,
      captures,
      tags: JSON.stringify(error.tags),
      words: event ? JSON.stringify(searchWordsOf(event)) : null,
      details,
      deflated,
    },
    trace: encodeTrace(error),
  };
}

export function encodeTrace(error: StoredError): Trace | null {
  const { stack, frames, causes } = sharedPart(error);
  const { messageTemplate, debugIds, bundleId, symbols } = error;
  const own = frames ? interner.traceOf(frames) : stack && interner.find(stack);
  const inputs: unknown[] = [];
  const trace = own && spellOut(frames ? { stack, causes } : { causes }, inputs) ? own : undefined;
  const ofStack = stackTexts.of(trace, inputs, () => fieldsOf({ stack, frames, causes }));
  const ofBuild = fieldsOf({ messageTemplate, debugIds, bundleId, symbols });
  if (!ofStack && !ofBuild) return null;
  const content = `{${ofStack}${ofStack && ofBuild && ','}${ofBuild}}`;
  const digest = () => hash('sha256', content, 'base64url').slice(0, 22);
  // Mapped frames are as long as the stack.
  return {
    content,
    hash: symbols?.stacks ? digest() : hashes.of(trace, [ofBuild, ...inputs], digest),
  };
}

function fieldsOf(part: Shared | SharedByError): string {
  return JSON.stringify(part).slice(1, -1);
}

/** Adds all that is in `shared` to `inputs`. Gives false if some of its frames have no trace. */
function spellOut({ stack, frames, causes }: Shared, inputs: unknown[]): boolean {
  const trace = frames && interner.traceOf(frames);
  if (frames && !trace) return false;
  inputs.push(stack?.[0], stack?.[1], trace, causes?.length);
  return causes?.every((cause) => spellOut(cause, inputs)) ?? true;
}

export function decodeError(
  columns: Omit<Columns, 'words'>,
  trace: string | undefined | null,
): StoredError {
  // Only encodeError writes these columns.
  const details = JSON.parse(unpack(columns)) as Own & Partial<ReportedError>;
  const shared = JSON.parse(trace ?? '{}') as Shared & SharedByError;
  return {
    metadata: {},
    adjustments: [],
    ...details,
    ...rejoin(details, shared),
    messageTemplate: shared.messageTemplate,
    debugIds: shared.debugIds,
    bundleId: shared.bundleId,
    symbols: shared.symbols,
    id: columns.senderId ?? undefined,
    ...decodePlainColumns(columns),
  };
}

/** What tallies count of an error. Breadcrumbs are most of its details, and are not parsed. */
export function decodeCircumstances(
  columns: Omit<Columns, 'senderId' | 'words'>,
): Circumstances & StoredMarks {
  const { transaction, metadata = {} } = parseUpToBreadcrumbs(unpack(columns));
  return { transaction, metadata, ...decodePlainColumns(columns) };
}

function parseUpToBreadcrumbs(details: string): Partial<ReportedError> {
  const end = details.indexOf(',"breadcrumbs":[');
  try {
    return JSON.parse(end < 0 ? details : `${details.slice(0, end)}}`) as Partial<ReportedError>;
  } catch {
    // Something in the metadata has that name.
    return JSON.parse(details) as Partial<ReportedError>;
  }
}

function decodePlainColumns(columns: Omit<Columns, 'senderId' | 'words'>) {
  const { groupedUrl, captures, caller } = decodeMarks(columns);
  return {
    timestamp: columns.timestamp,
    level: levelAt(columns.level),
    app: columns.app ?? undefined,
    release: columns.release ?? undefined,
    environment: columns.environment ?? undefined,
    userId: columns.userId ?? undefined,
    groupedUrl,
    captures,
    caller,
    tags: JSON.parse(columns.tags) as Record<string, string>,
  };
}

/** Each name that a trace needs an artifact by, once. */
export function needsOfTrace(trace: string): { kind: string; name: string; isMet: boolean }[] {
  // They come last, and are a small part of a trace with source lines.
  const start = trace.lastIndexOf('"symbols":{');
  if (start < 0) return [];
  const { symbols } = JSON.parse(`{${trace.slice(start)}`) as SharedByError;
  const all = (symbols?.needs ?? []).flatMap(({ kind, names, isMet }) =>
    names.map((name) => [`${isMet} ${kind} ${name}`, { kind, name, isMet }] as const),
  );
  return [...new Map(all).values()];
}

function ownPart({ type, message, relation, variables, causes }: ReportedException): Own {
  return { type, message, relation, variables, causes: causes?.map(ownPart) };
}

function sharedPart({ message, stack, frames, causes }: ReportedException): Shared {
  return {
    stack: stack ? cutAround(stack, message) : undefined,
    frames,
    causes: causes?.map(sharedPart),
  };
}

function rejoin(own: Own, shared: Shared): ReportedException {
  return {
    type: own.type,
    message: own.message,
    relation: own.relation,
    stack: shared.stack?.join(own.message),
    frames: shared.frames,
    variables: own.variables,
    causes: own.causes?.map((cause, index) => rejoin(cause, shared.causes?.[index] ?? {})),
  };
}
