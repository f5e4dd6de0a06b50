import type { SourceContext } from '../../engine/event/error-event.js';

/** Both count from 1, as in a frame. */
export interface Position {
  line: number;
  column: number;
}

/** Where a position of a built file came from. */
export interface Origin extends Position {
  file: string;
  /** The function that holds it: null for none or a nameless one, unset if the source cannot tell. */
  enclosing?: string | null;
  /** The identifier there. At a call, it is the callee's. */
  name?: string;
  /** The map lists its source as not the application's own. */
  isIgnored: boolean;
  /** A mapping starts at the very position. */
  isExact: boolean;
  source?: SourceContext;
}
