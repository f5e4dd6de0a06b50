import { scrubProse } from '../secrets/scrub.js';
import type { SourceContext } from './error-event.js';
import type { SourceInput } from './error-input.js';
import { SIZES } from './sizes.js';
import { storableText, truncate } from './text.js';

/** Context is an excerpt to begin with, so a cut to it is not recorded as an adjustment. */
export function cleanSource({ before, line, after }: SourceInput): SourceContext {
  return {
    before: before?.slice(-SIZES.sourceLines).map(cleanLine) ?? [],
    line: cleanLine(line),
    after: after?.slice(0, SIZES.sourceLines).map(cleanLine) ?? [],
  };
}

function cleanLine(line: string): string {
  // A minified line may be megabytes long. The margin lets the scrubber see a secret at the cut whole.
  const start = line.slice(0, SIZES.sourceLine * 5);
  return truncate(scrubProse(storableText(start)), SIZES.sourceLine, '…');
}
