import type { ErrorEvent, Exception, Frame } from 'sheaf/plugin';

export interface RuledFrame extends Frame {
  /** A label that one stack-trace rule gives and later ones match. */
  category?: string;
}

/** Something about an error that a rule can test. */
export interface Field {
  /** Fields with one name read the same values. */
  name: string;
  scope: 'error' | 'exception' | 'frame';
  /** Each way to spell the value; none if it is missing. */
  read(error: ErrorEvent, exception: Exception, frame: RuledFrame): string[];
  /** Cheaper to read, and holds all that lies between the dots, colons and slashes of these values. */
  derivedFrom?: Field;
}

export interface Pattern {
  test(text: string): boolean;
  /** Every match holds at least one of these, apart from case. Empty if that is not known. */
  literals: string[];
}

export interface Condition {
  field: Field;
  pattern: Pattern;
  isNegated?: boolean;
  /** Tests the frame's caller (1) or its callee (-1). */
  neighbour?: 1 | -1;
}

export interface Rewrite extends Pattern {
  /** What every match is rewritten to. */
  text: string;
  capture(text: string): Record<string, string> | undefined;
}

export type FrameAction =
  | { set: 'inApp' | 'inKey'; to: boolean; range: 'self' | 'callees' | 'callers' }
  | { set: 'category'; to: string }
  | { set: 'maxFrames' | 'minFrames'; to: number };

export type Effect =
  | { kind: 'fingerprint'; values: string[]; title?: string; isTitledByName?: boolean }
  | { kind: 'message' | 'url'; field: Field; rewrite: Rewrite }
  | { kind: 'frames'; actions: FrameAction[] };

/** What a rule of any format compiles to. All its conditions must hold. */
export interface Logic {
  conditions: Condition[];
  effect: Effect;
}
