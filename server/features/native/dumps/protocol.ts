import type { Frame } from '../../../engine/event/error-event.js';
import type { StoredFile } from '../../../store/artifacts/artifact-content.js';
import type { NamedArtifact } from '../../../store/artifacts/artifacts.js';
import type { Call } from '../symbols/module-symbols.js';

export interface Problem {
  problem: string;
}

/** A module whose symbols the walk asked for. */
export interface UsedModule {
  file: string;
  debugId: string;
  hasSymbols: boolean;
}

export interface Crash {
  reason?: string;
  frames: Frame[];
  modules: UsedModule[];
  /** Milliseconds since 1970. */
  time?: number;
  annotations: Record<string, string>;
  /** The system and the thread, as tags. */
  facts: Record<string, string | undefined>;
  details: Record<string, unknown>;
}

export type Walked = Crash | Problem;

export interface Inspected {
  debugId: string;
  file?: string;
  /** Files of one build and one form replace each other. */
  form: string;
}

export interface WalkTask {
  task: 'walk';
  file: StoredFile;
  threadId?: number;
  maxBytes: number;
}

/** An offset into a module, and the files of its symbols. */
export interface Place {
  files: StoredFile[];
  offset: number;
}

export type Task =
  WalkTask | { task: 'inspect'; file: StoredFile } | { task: 'name'; places: Place[] };
export type Result = Walked | Inspected | Call[][];

/** The worker has no database, so in the course of a task it asks for what it needs. */
export type FromWorker = { read: StoredFile } | { find: string[] } | { result: Result };
export type ToWorker = Task | { answer: Uint8Array | NamedArtifact[] };

export interface Store {
  read(file: StoredFile): Promise<Buffer>;
  find(names: string[]): Promise<NamedArtifact[]>;
}
