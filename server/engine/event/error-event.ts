import type { JsonObject } from './json.js';
import type { Level } from './level.js';

/** The line of a frame, and the lines around it. */
export interface SourceContext {
  before: string[];
  line: string;
  after: string[];
}

/** How a stack walker found a frame. Only `scan` is a guess. */
export const TRUSTS = ['context', 'cfi', 'frame_pointer', 'signal', 'inline', 'scan'] as const;
export type Trust = (typeof TRUSTS)[number];

export interface Frame {
  function?: string;
  module?: string;
  package?: string;
  file?: string;
  line?: number;
  column?: number;
  /** Whether this is the application's own code. */
  inApp?: boolean;
  /** Set by a plugin: `inApp` was chosen and not guessed, so no later guess may overrule it. */
  isInAppChosen?: boolean;
  /** Set by a plugin, to keep the frame in the key or out of it whatever else is true of it. */
  inKey?: boolean;
  source?: SourceContext;
  /** Set for the frames of a minidump. */
  trust?: Trust;
  /** How far into `package` its instruction is, wherever that was loaded. */
  moduleOffset?: number;
}

/**
 * How a nested exception relates to the one that holds it: it caused it, it is one member of an
 * aggregate, or it was suppressed during clean-up.
 */
export type Relation = 'cause' | 'member' | 'suppressed';

/** One thrown thing: the reported error itself, or one nested in it. */
export interface Exception {
  type?: string;
  message?: string;
  /** Where it is known, the message's template is made from this. */
  messageTemplate?: string;
  /** Innermost first. */
  frames: Frame[];
  /** Set by a plugin: how many frames go into the key. 0 means all. */
  maxFrames?: number;
  causes: Cause[];
}

export interface Cause extends Exception {
  relation: Relation;
}

/** The local variables of frames, by their depth. */
export type FrameVariables = Record<number, JsonObject>;

/** An exception as its sender described it, before any printed trace is parsed. */
export interface ReportedException {
  type?: string;
  message?: string;
  stack?: string;
  frames?: Frame[];
  /** Apart from the frames, which the errors of a bug share. */
  variables?: FrameVariables;
  causes?: ReportedException[];
  relation?: Relation;
}

/** Something that happened before the error. */
export interface Breadcrumb {
  /** Milliseconds since 1970. */
  timestamp?: number;
  category?: string;
  level?: Level;
  message?: string;
  data?: JsonObject;
}

/** Everything about an error other than what was thrown. */
export interface Circumstances {
  /** The sender's id. */
  id?: string;
  platform?: string;
  fingerprint?: string[];
  groupKey?: string;
  /** The format string that a logger made the message from. */
  messageTemplate?: string;
  timestamp: Date;
  level: Level;
  logger?: string;
  transaction?: string;
  url?: string;
  app?: string;
  release?: string;
  environment?: string;
  userId?: string;
  tags: Record<string, string>;
  metadata: JsonObject;
  /** Oldest first. */
  breadcrumbs?: Breadcrumb[];
  /** For each file of the frames, the id that its source map or its symbols also have. */
  debugIds?: Record<string, string>;
  /** Faro's name for a build, under which its source maps are uploaded. */
  bundleId?: string;
}

/** A value that Sheaf had to cut or replace in order to store the error. */
export interface Adjustment {
  field: string;
  reason: string;
}

/** An uploaded file that an error's frames depend on. */
export interface Need {
  kind: string;
  /** The built file, as the frames name it. */
  file: string;
  /** What the artifact may be called. */
  names: string[];
  isMet: boolean;
}

/** What a project's artifacts made of an error. It is kept beside what was sent. */
export interface Symbols {
  needs: Need[];
  /** The frames of the error itself, then those of each nested error, depth first. */
  stacks?: Frame[][];
  /** The real names of types that were obfuscated. */
  types?: Record<string, string>;
}

/** An error after limits and scrubbing. This is what is stored, and what regrouping starts from. */
export interface ReportedError extends ReportedException, Circumstances {
  adjustments: Adjustment[];
  symbols?: Symbols;
}

/** An error with its trace parsed. This is what plugins see. */
export interface ErrorEvent extends Exception, Circumstances {
  /** The trace as the runtime printed it. */
  stack?: string;
}
