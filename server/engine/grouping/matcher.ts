/** What matchers know of a key. It is stored with the key, so indexes are rebuilt without errors. */
export interface Features {
  type: string;
  /** The message with its volatile text masked. */
  template: string;
  /**
   * Innermost first, each as text with nothing volatile left in it. Some have a prefix:
   * - `?`: an anonymous or minified function, then its file if known.
   * - `??`: a native frame with no symbol, then its binary if known.
   * - `calls: `: the library function that failed, where no message says what went wrong.
   * - `cause: `: a frame of a nested error.
   *
   * The last two follow the error's own frames, and must be equal for stacks to match.
   */
  frames: string[];
  /** The nested errors that count, outermost first. */
  causes: { type: string; template: string }[];
  /** Set where the key has just the code to blame, and not its callers. */
  site?: Site;
  /** Sheaf sets it where it has cut long texts. It stands for the rest of them. */
  digest?: string;
}

/** What an error says of its place within a function. */
export interface Site {
  /** Those of the key's frames that are to blame. Two sites match only if these are equal. */
  frames: string[];
  /** By name, such as `property`. Each engine gives its own few, and a missing one is no difference. */
  clues: Record<string, string>;
  /** The names that an obfuscator made up for the frames. */
  madeUpNames?: string;
  /** Those names, lines and columns say something only within one release. */
  release?: string;
  line?: number;
  column?: number;
}

/** What a matcher asks to see of each key's first error. */
export interface MatcherReads {
  tags?: readonly string[];
  release?: boolean;
  /** Names, or paths with dots such as `customer.plan`. */
  metadata?: readonly string[];
}

type Named<Names> = Record<
  Names extends readonly (infer Name extends string)[] ? Name : never,
  string | undefined
>;

/** What a matcher has asked for, as text. A value that the key's first error lacked is undefined. */
export interface Values<Reads extends MatcherReads = MatcherReads> {
  tags: Named<Reads['tags']>;
  release: string | undefined;
  metadata: Named<Reads['metadata']>;
}

/** Only a matcher that asks is given `values`. */
type WithValues<Reads extends MatcherReads> = MatcherReads extends Reads
  ? { values?: Values }
  : { values: Values<Reads> };

/** A key to find matches for. */
export interface Probe {
  features: Features;
  /** Only keys of the same kind may match. It differs where error types or error codes do. */
  kind: string;
}

export interface IndexedKey extends Probe {
  id: number;
  /** The earlier key that a matcher attached this one to. */
  matchedId?: number;
}

export interface Candidate {
  /** The id of an indexed key. */
  id: number;
  /** From 0 to 1. */
  score: number;
  /** One sentence on what is alike and what differs. */
  reason: string;
}

export interface Match extends Candidate {
  /** A title that fits both keys, for the group to take. */
  title?: string;
}

/** The keys of one project and environment. Only `add` may change it. */
export interface MatchIndex<Reads extends MatcherReads = MatcherReads> {
  /** Runs for every key in the order of their ids, and again for all of them after a restart. */
  add(key: IndexedKey & WithValues<Reads>): void;
  /** Runs for an unknown key, before it is added. A match puts it in that key's group. */
  match(probe: Probe & WithValues<Reads>): Match | null | undefined;
  /** Runs when someone asks for similar groups. Keys of any kind may be given, best first. */
  near?(probe: Probe & WithValues<Reads>, limit: number): Candidate[];
}
