// `sheaf/plugin`: all that a plugin may import from Sheaf. The built-in plugins get nothing more.
export { z } from 'zod';
export type { Cause, ErrorEvent, Exception, Frame, Relation } from './engine/event/error-event.js';
export type { Json, JsonObject } from './engine/event/json.js';
export type { Level } from './engine/event/level.js';
export { logMessageOf, readTag } from './engine/event/sentry-tags.js';
export {
  embeddingOptions,
  type Embedder,
  type EmbedderContext,
} from './engine/grouping/embedder.js';
export { errorCodesIn } from './engine/grouping/error-codes.js';
export type {
  Candidate,
  Features,
  IndexedKey,
  Match,
  MatcherReads,
  MatchIndex,
  Probe,
  Site,
  Values,
} from './engine/grouping/matcher.js';
export {
  definePlugin,
  type Drop,
  type IgnoredFrame,
  type KeyVerdict,
  type Marks,
  type Pass,
  type Plugin,
  type PluginContext,
  type Shaping,
} from './engine/grouping/plugin.js';
export type {
  Proposal,
  ProposalContext,
  Proposing,
  RelatedGroup,
  SeenGroup,
  SeenProject,
} from './engine/grouping/proposer.js';
export {
  expandVariables,
  isFingerprintVariable,
  resolveFingerprint,
} from './engine/grouping/variables.js';
export { perTrace } from './engine/interning/derivation.js';
export { compileRegex, type SafeRegex } from './engine/patterns/safe-regex.js';
