import { isDeepStrictEqual } from 'node:util';
import type { Frame, ReportedError, ReportedException } from '../event/error-event.js';
import type { JsonObject } from '../event/json.js';
import { scrubAddress, scrubJson, scrubProse } from './scrub.js';
import type { SecretNames } from './secret-names.js';
import { scrubUrls } from './urls.js';
import { secretsIn, withoutSecrets } from './variables.js';

/**
 * Scrubs an error that was cleaned before: by an older release, or without its project's own names.
 * What identifies it, such as its user or its fingerprint, stays.
 */
export function scrubAgain<Cleaned extends ReportedError>(
  error: Cleaned,
  names: SecretNames,
): Cleaned {
  const { symbols, logger, transaction, url } = error;
  return {
    ...scrubThrown(withoutSecrets(error, secretsIn(variablesOf(error), names), names), names),
    logger: logger && scrubProse(logger, names),
    transaction: transaction && scrubAddress(transaction, names),
    url: url && scrubAddress(url, names),
    tags: scrubData(error.tags, names),
    metadata: scrubData(error.metadata, names),
    breadcrumbs: error.breadcrumbs?.map((crumb) => ({
      ...crumb,
      message: crumb.message && scrubProse(crumb.message, names),
      data: crumb.data && scrubData(crumb.data, names),
    })),
    symbols: symbols && {
      ...symbols,
      stacks: symbols.stacks?.map((frames) => scrubFrames(frames, names)),
    },
  };
}

/** As `scrubAgain`, for only what a key is usually made of. */
export function scrubThrown<Cleaned extends ReportedError>(
  error: Cleaned,
  names: SecretNames,
): Cleaned {
  const messageTemplate = error.messageTemplate && scrubProse(error.messageTemplate, names);
  return { ...error, ...scrubException(error, names), messageTemplate };
}

function variablesOf({ variables, causes = [] }: ReportedException): unknown[] {
  return [variables, ...causes.flatMap(variablesOf)];
}

function scrubData<Fields extends JsonObject>(fields: Fields, names: SecretNames): Fields {
  // An object stays one, and a text stays text.
  return scrubJson(fields, { names, isInQuery: false }) as Fields;
}

function scrubException(exception: ReportedException, names: SecretNames): ReportedException {
  const { type, relation, message, stack, frames, variables, causes } = exception;
  return {
    type: type && scrubProse(type, names),
    relation,
    message: message && scrubProse(message, names),
    stack: stack && scrubProse(stack, names),
    frames: frames && scrubFrames(frames, names),
    variables: variables && scrubData(variables, names),
    causes: causes?.map((cause) => scrubException(cause, names)),
  };
}

/** A frame with no secret stays the same object, so that its trace is still known. */
export function scrubFrames(frames: Frame[], names: SecretNames): Frame[] {
  const line = (text: string) => scrubProse(text, names);
  return frames.map((frame) => {
    const { file, source } = frame;
    const scrubbed = {
      file: file && scrubUrls(file, names),
      source: source && {
        before: source.before.map(line),
        line: line(source.line),
        after: source.after.map(line),
      },
    };
    const isSame = scrubbed.file === file && isDeepStrictEqual(scrubbed.source, source);
    return isSame ? frame : { ...frame, ...scrubbed };
  });
}
