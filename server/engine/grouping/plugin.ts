import type { z } from 'zod';
import type { ErrorEvent, Exception, Frame } from '../event/error-event.js';
import type { Embedder, EmbedderContext } from './embedder.js';
import type { Features, MatcherReads, MatchIndex } from './matcher.js';
import type { ProposalContext, Propose, Proposing, SeenGroup } from './proposer.js';

/** A grouping strategy. Every hook but `embedder` and `propose` is pure and synchronous. */
export interface Plugin<Options = unknown, Reads extends MatcherReads = MatcherReads> {
  /** Lower case with dashes. It is part of each key that the plugin makes. */
  name: string;
  /** Raise it whenever the same error would get other parts. */
  version: number;
  description?: string;
  /** Validates a project's options, and fills in the defaults when given `{}`. */
  options?: z.ZodType<Options>;
  /** Runs for each error before any `key`, in the project's order. It changes nothing that it is given. */
  shape?(error: ErrorEvent, context: PluginContext<Options>): Shaping | null | undefined;
  /** Runs for each error, in the project's order, until one plugin returns parts. */
  key?(
    error: ErrorEvent,
    context: PluginContext<Options>,
  ): KeyVerdict | Pass | Drop | null | undefined;
  /** Runs when a plugin asks for a message's template; the first to return one wins. */
  template?(exception: Exception, context: PluginContext<Options>): string | null | undefined;
  /** Runs when no verdict has a title. It words what follows the type; by default that is the template. */
  title?(exception: Exception, context: PluginContext<Options>): string | null | undefined;
  /** What `matcher` is given, as `values`, of each key's first error. Write it before `matcher`. */
  matcherReads?: Reads | ReadsHook<Options, Reads>;
  /** Runs once for each project and environment, to make the index that unknown keys are matched in. */
  matcher?(context: { options: Options }): MatchIndex<NoInfer<Reads>>;
  /** Runs once for the server, off the request path, when vectors are first needed. */
  embedder?(context: EmbedderContext): Promise<Embedder>;
  /** Runs for a stored group, off intake's path, and suggests groups to merge it with. */
  propose?(group: SeenGroup, context: ProposalContext<Options>): ReturnType<Propose>;
  proposing?: Proposing;
}

/** Taken from a method, so that a plugin with options is still a `Plugin`, as it is with its hooks. */
type ReadsHook<Options, Reads> = { hook(context: { options: Options }): Reads }['hook'];

export interface PluginContext<Options = unknown> {
  options: Options;
  /** The exception's message with its volatile text masked. */
  template(exception: Exception): string;
}

/** What a plugin notes of one error, whichever plugin keys it. */
export interface Marks {
  /** The error's URL with what varies replaced, to filter and count by. */
  groupedUrl?: string;
  /** Named pieces of the message or URL, which the occurrence keeps. */
  captures?: Record<string, string>;
  /** What called the code that failed, such as `profile (profile.js)`, to count and split by. */
  caller?: string;
  /** The rules that matched, for their hit counts. */
  ruleIds?: number[];
}

export interface Shaping extends Marks {
  /** A copy with other frames, for the later hooks to see. The stored error stays as it was sent. */
  error?: ErrorEvent;
  /** One sentence on what was changed. */
  reason?: string;
}

export interface KeyVerdict extends Marks {
  /** Errors with equal parts have the same key. */
  parts: string[];
  /** Adds the parts to the key that the later plugins give, and so subdivides their groups. */
  refinesDefault?: boolean;
  /** Stands in the key for the plugin's name, so that two plugins can give one key. */
  namespace?: string;
  /** The number of an existing group for the key to join, when it is new. */
  groupId?: number;
  /** By default, the error's type, and its message as the `title` hooks word it. */
  title?: string;
  /** The nested error that the default title names, where the key leaves its wrappers out. */
  titledBy?: Exception;
  /** Where the bug is. By default, the innermost application frame, of a cause if need be. */
  culprit?: string;
  /** One sentence on how the parts were chosen. */
  reason?: string;
  ignoredFrames?: IgnoredFrame[];
  /** Lets matchers attach the key to a similar one. Without it they leave the key alone. */
  features?: Features;
}

/** Leaves the error to the next plugin, as null does, but says why. */
export interface Pass extends Marks {
  pass: string;
}

/** Keeps the error from being stored, and says why. It is still counted as dropped. */
export interface Drop extends Marks {
  drop: string;
}

export interface IgnoredFrame {
  frame: Frame;
  reason: string;
}

/** Gives the hooks the type of the options schema, and a matcher that of its values. */
export function definePlugin<Options = unknown, const Reads extends MatcherReads = MatcherReads>(
  plugin: Plugin<Options, Reads>,
): Plugin<Options> {
  // Sheaf gives each matcher the values that it declares, which the wider type cannot say.
  return plugin as Plugin<Options>;
}
