import type { Exception, IgnoredFrame, PluginContext } from 'sheaf/plugin';
import { describeException, type Description } from './describe-exception.js';
import type { Options } from './options.js';
import type { Runtime } from './runtime.js';

export interface Nested extends Pick<Description, 'type' | 'template' | 'frames'> {
  parts: string[];
}

/**
 * The distinct causes and members under an exception, outermost first. Neither the order of members
 * nor how often one occurs changes the result. Frames that do not count are added to `ignored`.
 */
export function nestedErrors(
  exception: Exception,
  outer: Description,
  scope: { runtime: Runtime; context: PluginContext<Options>; ignored: IgnoredFrame[] },
): Nested[] {
  if (exception.causes.length === 0) return [];
  const outerParts = new Set(outer.selection.telling.map(({ part }) => part));
  const branches = exception.causes.flatMap((cause) => {
    if (cause.relation === 'suppressed') {
      const reason = 'belongs to a suppressed error';
      for (const frame of cause.frames) scope.ignored.push({ frame, reason });
      return [];
    }
    const description = describeException(cause, scope.runtime, scope.context);
    const { type, template, call, selection } = description;
    scope.ignored.push(...selection.ignored);
    // Printed traces leave out the frames that a cause shares with its wrapper, and SDKs do not.
    const frames = selection.used.flatMap(({ frame, part }, depth) => {
      if (depth === 0 || !outerParts.has(part)) return [part];
      scope.ignored.push({ frame, reason: 'shared with the error that wraps it' });
      return [];
    });
    if (call) frames.unshift(call);
    const parts = [`caused by ${type}`, template, ...frames];
    const branch = [{ type, template, frames, parts }, ...nestedErrors(cause, description, scope)];
    return [{ branch, order: branch.map(identityOf).join('\0') }];
  });
  const sorted = branches
    .toSorted((a, b) => (a.order < b.order ? -1 : 1))
    .flatMap(({ branch }) => branch);
  return [...new Map(sorted.map((nested) => [identityOf(nested), nested])).values()];
}

function identityOf({ parts }: Nested): string {
  return parts.join('\0');
}
