import type { z } from 'zod';
import type { ErrorEvent, Exception, Frame } from '../event/error-event.js';
import type { Features, MatchIndex } from './matcher.js';

/** A grouping strategy. Every hook is pure and synchronous, and returns its verdict. */
export interface Plugin<Options = unknown> {
  /** Lower case with dashes. It is part of each key that the plugin makes. */
  name: string;
  /** Raise it whenever the same error would get other parts. */
  version: number;
  description?: string;
  /** Validates a project's options, and fills in the defaults when given `{}`. */
  options?: z.ZodType<Options>;
  /** Runs for each error, in the project's order, until one plugin returns parts. */
  key?(error: ErrorEvent, context: PluginContext<Options>): KeyVerdict | Pass | null | undefined;
  /** Runs when a plugin asks for a message's template; the first to return one wins. */
  template?(exception: Exception, context: PluginContext<Options>): string | null | undefined;
  /** Runs once for each project and environment, to make the index that unknown keys are matched in. */
  matcher?(context: { options: Options }): MatchIndex;
}

export interface PluginContext<Options = unknown> {
  options: Options;
  /** The exception's message with its volatile text masked. */
  template(exception: Exception): string;
}

export interface KeyVerdict {
  /** Errors with equal parts have the same key. */
  parts: string[];
  /** Adds the parts to the key that the later plugins give, and so subdivides their groups. */
  refinesDefault?: boolean;
  /** By default, the error's type and template. */
  title?: string;
  /** Where the bug is. By default, the innermost application frame. */
  culprit?: string;
  /** One sentence on how the parts were chosen. */
  reason?: string;
  ignoredFrames?: IgnoredFrame[];
  /** Lets matchers attach the key to a similar one. Without it they leave the key alone. */
  features?: Features;
}

/** Leaves the error to the next plugin, as null does, but says why. */
export interface Pass {
  pass: string;
}

export interface IgnoredFrame {
  frame: Frame;
  reason: string;
}

/** Gives the hooks the type of the options schema. */
export function definePlugin<Options = unknown>(plugin: Plugin<Options>): Plugin<Options> {
  return plugin;
}
